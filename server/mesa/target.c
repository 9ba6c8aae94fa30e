#include "server/mesa/target.h"

#include <stdlib.h>

#include "server/mesa/functions.h"

/* Planes keep their top row first, as windows do, because Mesa breaks ties in lines by that. */
#define FRAMEBUFFER_FLIP_Y 0x8bbb

static GLenum format_of(enum plane plane)
{
    return plane == PLANE_DEPTH_STENCIL ? GL_DEPTH_STENCIL : GL_RGBA;
}

static GLenum type_of(enum plane plane)
{
    return plane == PLANE_DEPTH_STENCIL ? GL_UNSIGNED_INT_24_8 : GL_UNSIGNED_BYTE;
}

static GLuint texture_of(const struct mesa_target *target, enum plane plane)
{
    return target->planes & BIT(plane) ? target->first_name + plane : 0;
}

void mesa_target_clear(struct mesa_target *target)
{
    if (!target->group)
        return;
    if (mesa_use_group(target->group)) {
        FOR_EACH_BIT (plane, target->planes)
            gl.DeleteTextures(1, (GLuint[]){texture_of(target, plane)});
    }
    map_take(&target->group->targets, target->first_name);
    mesa_group_release(target->group);
    target->group = NULL;
    target->planes = 0;
}

static bool make_plane(struct mesa_target *target, enum plane plane)
{
    static uint64_t last_storage;
    if (target->planes & BIT(plane))
        return true;
    if (!mesa_use_group(target->group))
        return false;
    GLint color = target->visual.opaque ? GL_RGB8 : GL_RGBA8;
    gl.TextureImage2DEXT(target->first_name + plane, GL_TEXTURE_2D, 0,
                         plane == PLANE_DEPTH_STENCIL ? GL_DEPTH24_STENCIL8 : color, target->width,
                         target->height, 0, format_of(plane), type_of(plane), NULL);
    target->planes |= BIT(plane);
    target->storage = ++last_storage;
    return gl.GetError() == GL_NO_ERROR;
}

/* The servant does it, because a client's pixel transfer would change the values. */
static bool fill_plane(struct mesa_target *target, enum plane plane, const GLint box[4],
                       const uint32_t *pixels)
{
    if (!mesa_use(&target->group->servant) || !make_plane(target, plane))
        return false;
    for (GLint y = box[1]; y < box[1] + box[3]; y++, pixels += box[2])
        gl.TextureSubImage2DEXT(texture_of(target, plane), GL_TEXTURE_2D, 0, box[0],
                                target->height - 1 - y, box[2], 1, format_of(plane), type_of(plane),
                                pixels);
    return gl.GetError() == GL_NO_ERROR;
}

static bool join(struct mesa_target *target, struct mesa_group *group)
{
    target->first_name = NAME_TARGET_TEXTURES;
    while (map_get(&group->targets, target->first_name))
        target->first_name += PLANE_COUNT;
    if (!map_put(&group->targets, target->first_name, target))
        return false;
    target->group = group;
    group->holders++;
    return true;
}

/* Contexts that share nothing can still draw on one surface, so its planes follow them. */
static bool move_to(struct mesa_target *target, struct mesa_group *group)
{
    if (target->group == group)
        return true;
    const GLint whole[4] = {0, 0, target->width, target->height};
    unsigned planes = target->planes;
    size_t area = (size_t)target->width * (size_t)target->height;
    uint32_t *pixels = planes ? malloc(PLANE_COUNT * area * sizeof *pixels) : NULL;
    bool moved = pixels || !planes;
    FOR_EACH_BIT (plane, planes)
        moved = moved && mesa_target_read(target, plane, whole, pixels + plane * area);
    mesa_target_clear(target);
    moved = moved && join(target, group);
    FOR_EACH_BIT (plane, planes)
        moved = moved && fill_plane(target, plane, whole, pixels + plane * area);
    free(pixels);
    return moved;
}

bool mesa_target_write(struct mesa_target *target, struct mesa_group *group, enum plane plane,
                       const GLint box[4], const uint32_t *pixels)
{
    return move_to(target, group) && fill_plane(target, plane, box, pixels);
}

bool mesa_target_read(struct mesa_target *target, enum plane plane, const GLint box[4],
                      uint32_t *pixels)
{
    if (!target->group || !mesa_use_group(target->group))
        return false;
    for (GLint y = box[1]; y < box[1] + box[3]; y++, pixels += box[2])
        gl.GetTextureSubImage(texture_of(target, plane), 0, box[0], target->height - 1 - y, 0,
                              box[2], 1, 1, format_of(plane), type_of(plane), box[2] * 4, pixels);
    return gl.GetError() == GL_NO_ERROR;
}

/* Gives a framebuffer object the target's planes, of which the `colors` must exist. */
static bool attach(struct mesa_context *context, struct attached *attached,
                   struct mesa_target *target, unsigned colors)
{
    bool depth = target->visual.depth;
    bool stencil = target->visual.stencil;
    if (!move_to(target, context->group) || !mesa_use(context))
        return false;
    unsigned needed = colors | BIT(PLANE_MAIN) | (depth || stencil ? BIT(PLANE_DEPTH_STENCIL) : 0);
    FOR_EACH_BIT (plane, needed & ~target->planes)
        if (!make_plane(target, plane))
            return false;
    if (attached->storage == target->storage)
        return true;

    GLuint framebuffer = attached->framebuffer;
    *attached = (struct attached){framebuffer, target->storage, ATTACHMENT_UNKNOWN};
    const GLenum points[] = {GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1, GL_DEPTH_ATTACHMENT,
                             GL_STENCIL_ATTACHMENT};
    GLuint packed = texture_of(target, PLANE_DEPTH_STENCIL);
    const GLuint textures[] = {texture_of(target, PLANE_MAIN), texture_of(target, PLANE_FRONT),
                               depth ? packed : 0, stencil ? packed : 0};
    for (size_t i = 0; i < COUNT_OF(points); i++)
        gl.NamedFramebufferTexture2DEXT(framebuffer, points[i], GL_TEXTURE_2D, textures[i], 0);
    gl.NamedFramebufferParameteriEXT(framebuffer, FRAMEBUFFER_FLIP_Y, GL_TRUE);
    return gl.GetError() == GL_NO_ERROR;
}

bool mesa_attach_draw(struct mesa_context *context, struct mesa_target *target, GLenum buffer)
{
    unsigned colors = planes_named(&target->visual, buffer);
    if (!attach(context, &context->draw, target, colors))
        return false;
    if (context->draw.buffer != buffer) {
        GLenum buffers[PLANE_COUNT];
        GLsizei count = 0;
        FOR_EACH_BIT (plane, colors)
            buffers[count++] = GL_COLOR_ATTACHMENT0 + (GLenum)plane;
        gl.FramebufferDrawBuffersEXT(context->draw.framebuffer, count, buffers);
        context->draw.buffer = buffer;
    }
    return true;
}

bool mesa_attach_read(struct mesa_context *context, struct mesa_target *target, GLenum buffer)
{
    unsigned colors = planes_named(&target->visual, buffer);
    if (!attach(context, &context->read, target, colors))
        return false;
    if (context->read.buffer != buffer) {
        GLenum point = colors & BIT(PLANE_FRONT) ? GL_COLOR_ATTACHMENT1 : GL_COLOR_ATTACHMENT0;
        gl.FramebufferReadBufferEXT(context->read.framebuffer, colors ? point : GL_NONE);
        context->read.buffer = buffer;
    }
    return true;
}
