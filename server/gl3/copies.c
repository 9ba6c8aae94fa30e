/* Copies of pixels that Mesa would get wrong. Where source and destination overlap in one image, it
 * hands their rows to memcpy, and reads some after it has written them. */
#include <math.h>
#include <stdlib.h>

#include "proto/state/formats.h"
#include "server/gl3/context.h"

/* Each member has x and then y. */
struct copy {
    int64_t from[2];
    int64_t to[2];
    int64_t size[2];
};

static int64_t distance(const struct copy *copy, size_t axis)
{
    return llabs(copy->to[axis] - copy->from[axis]);
}

/* A rectangle that is copied onto itself comes to no harm. */
static bool overlaps(const struct copy *copy)
{
    return (distance(copy, 0) || distance(copy, 1)) && distance(copy, 0) < copy->size[0] &&
           distance(copy, 1) < copy->size[1];
}

static GLint attached(GLenum binding, GLenum point, GLenum pname)
{
    GLint value = GL_NONE;
    if (point)
        gl.GetFramebufferAttachmentParameteriv(binding, point, pname, &value);
    return value;
}

static bool has_object(GLenum binding, GLenum point, GLint type, GLint name)
{
    return type && attached(binding, point, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) == type &&
           attached(binding, point, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME) == name;
}

static bool share_object(GLenum read, GLenum draw)
{
    return has_object(GL_DRAW_FRAMEBUFFER, draw,
                      attached(GL_READ_FRAMEBUFFER, read, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE),
                      attached(GL_READ_FRAMEBUFFER, read, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME));
}

static bool draws_on_what_is_read(void)
{
    for (GLenum i = 0; i < MAX_DRAW_BUFFERS; i++)
        if (share_object((GLenum)get_integer(GL_READ_BUFFER),
                         (GLenum)get_integer(GL_DRAW_BUFFER0 + i)))
            return true;
    return share_object(GL_DEPTH_ATTACHMENT, GL_DEPTH_ATTACHMENT) ||
           share_object(GL_STENCIL_ATTACHMENT, GL_STENCIL_ATTACHMENT);
}

/* Mesa looks for an overlap only within one framebuffer object, and a window has two. Under a zoom
 * it always copies the source first, and the least zoom moves no pixel. */
static GLenum copy_pixels(const union arg *args)
{
    GLfloat raster[4] = {0}, zoom[2] = {0};
    gl.GetFloatv(GL_CURRENT_RASTER_POSITION, raster);
    gl.GetFloatv(GL_ZOOM_X, &zoom[0]);
    gl.GetFloatv(GL_ZOOM_Y, &zoom[1]);
    const struct copy copy = {{args[0].i, args[1].i},
                              {value_round(raster[0]), value_round(raster[1])},
                              {args[2].i, args[3].i}};
    if (zoom[0] != 1 || !overlaps(&copy) || !draws_on_what_is_read())
        return OUTCOME_FOREIGN;
    gl.PixelZoom(nextafterf(1, 2), zoom[1]);
    mesa_invoke(OP_CopyPixels, args);
    gl.PixelZoom(1, zoom[1]);
    return gl.GetError();
}

/* False if the blit stretches or mirrors. It leaves out what lies outside every image. */
static bool describe_blit(const union arg *args, struct copy *copy)
{
    for (size_t axis = 0; axis < 2; axis++) {
        const int64_t start = args[axis].i, end = args[2 + axis].i;
        const int64_t shift = args[4 + axis].i - start;
        if (args[6 + axis].i != end + shift)
            return false;
        copy->from[axis] = MAX(MIN(start, end), 0);
        copy->to[axis] = copy->from[axis] + shift;
        copy->size[axis] = MIN(MAX(start, end), MAX_TEXTURE_SIDE) - copy->from[axis];
    }
    return true;
}

/* GL leaves the result open, but programs scroll this way. So it goes in strips, each as thick as
 * the move is long, from the side that the picture moves to. */
static GLenum blit(const union arg *args)
{
    struct copy whole;
    if (!describe_blit(args, &whole) || !overlaps(&whole) || !draws_on_what_is_read())
        return OUTCOME_FOREIGN;
    const size_t axis = distance(&whole, 1) != 0;
    const int64_t thickness = distance(&whole, axis);
    for (int64_t left = whole.size[axis]; left > 0; left -= thickness) {
        struct copy strip = whole;
        strip.size[axis] = MIN(thickness, left);
        int64_t offset =
            whole.to[axis] > whole.from[axis] ? left - strip.size[axis] : whole.size[axis] - left;
        strip.from[axis] += offset;
        strip.to[axis] += offset;
        union arg part[10] = {[8] = args[8], [9] = args[9]};
        for (size_t i = 0; i < 8; i++)
            part[i].i = (GLint)((i < 4 ? strip.from : strip.to)[i % 2] +
                                (i % 4 < 2 ? 0 : strip.size[i % 2]));
        mesa_invoke(OP_BlitFramebuffer, part);
    }
    return gl.GetError();
}

static GLint bound_texture(GLenum target)
{
    switch (target) {
    case GL_TEXTURE_1D:
        return get_integer(GL_TEXTURE_BINDING_1D);
    case GL_TEXTURE_2D:
        return get_integer(GL_TEXTURE_BINDING_2D);
    case GL_TEXTURE_3D:
        return get_integer(GL_TEXTURE_BINDING_3D);
    case GL_TEXTURE_RECTANGLE:
        return get_integer(GL_TEXTURE_BINDING_RECTANGLE);
    case GL_TEXTURE_1D_ARRAY:
        return get_integer(GL_TEXTURE_BINDING_1D_ARRAY);
    case GL_TEXTURE_2D_ARRAY:
        return get_integer(GL_TEXTURE_BINDING_2D_ARRAY);
    default:
        return get_integer(GL_TEXTURE_BINDING_CUBE_MAP);
    }
}

/* GL gives such a copy no meaning, so it is an error, as in WebGL. */
static GLenum copy_to_texture(const union arg *args, GLint layer, struct copy copy)
{
    const GLenum read = GL_READ_FRAMEBUFFER, target = args[0].u;
    const GLenum points[] = {(GLenum)get_integer(GL_READ_BUFFER), GL_DEPTH_ATTACHMENT};
    const GLint name = bound_texture(target);
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        if (!has_object(read, points[i], GL_TEXTURE, name))
            continue;
        GLint face = attached(read, points[i], GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE);
        GLint its_layer = attached(read, points[i], GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER);
        /* The layers of this kind are its rows. */
        if (target == GL_TEXTURE_1D_ARRAY)
            copy.from[1] += layer = its_layer;
        if (overlaps(&copy) && layer == its_layer && (!face || (GLenum)face == target) &&
            attached(read, points[i], GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL) == args[1].i)
            return GL_INVALID_OPERATION;
    }
    return OUTCOME_FOREIGN;
}

/* Mesa would look for the colours at attachment -1. */
static GLenum copy_to_new_texture(const union arg *args, GLsizei height)
{
    const struct internal_format *format = internal_format_of(args[2].u);
    if (!get_integer(GL_READ_BUFFER) && (!format || format_is_color(format)))
        return GL_INVALID_OPERATION;
    return copy_to_texture(args, 0,
                           (struct copy){{args[3].i, args[4].i}, {0, 0}, {args[5].i, height}});
}

GLenum copies_apply(const struct call *call)
{
    const union arg *a = call->args;
    switch (call->opcode) {
    case OP_CopyPixels:
        return copy_pixels(a);
    case OP_BlitFramebuffer:
        return blit(a);
    case OP_CopyTexImage1D:
        return copy_to_new_texture(a, 1);
    case OP_CopyTexImage2D:
        return copy_to_new_texture(a, a[6].i);
    case OP_CopyTexSubImage1D:
        return copy_to_texture(a, 0, (struct copy){{a[3].i, a[4].i}, {a[2].i, 0}, {a[5].i, 1}});
    case OP_CopyTexSubImage2D:
        return copy_to_texture(a, 0,
                               (struct copy){{a[4].i, a[5].i}, {a[2].i, a[3].i}, {a[6].i, a[7].i}});
    case OP_CopyTexSubImage3D:
        return copy_to_texture(a, a[4].i,
                               (struct copy){{a[5].i, a[6].i}, {a[2].i, a[3].i}, {a[7].i, a[8].i}});
    default:
        return OUTCOME_FOREIGN;
    }
}
