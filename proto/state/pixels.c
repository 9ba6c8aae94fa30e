/* The checks of the calls that clear, draw, read and copy rectangles of pixels. */
#include <stdlib.h>

#include "proto/state/framebuffers.h"
#include "proto/state/handlers.h"

#define BLITTED_BUFFERS (GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT)

const struct internal_format *machine_format(const struct machine *machine, GLenum internal)
{
    bool later = internal == GL_DEPTH_COMPONENT32F || internal == GL_DEPTH32F_STENCIL8;
    return later && !machine->later_extensions ? NULL : internal_format_of(internal);
}

GLenum check_pixel_format(const struct machine *machine, GLenum format, GLenum type)
{
    struct image_layout image;
    /* The first release had no stencil bitmaps either. */
    bool later = type == GL_FLOAT_32_UNSIGNED_INT_24_8_REV ||
                 (type == GL_BITMAP && format == GL_STENCIL_INDEX);
    if (later && !machine->later_extensions)
        return GL_INVALID_ENUM;
    return image_describe(&image, (GLint[]){0, 0, 0}, format, type);
}

/* Whether the depth and stencil buffers are there for pixels of a format, or of a type to copy. */
static bool has_depth_and_stencil(const struct buffer_formats *formats, GLenum format)
{
    bool depth = format == GL_DEPTH_STENCIL || format == GL_DEPTH_COMPONENT || format == GL_DEPTH;
    bool stencil = format == GL_DEPTH_STENCIL || format == GL_STENCIL_INDEX || format == GL_STENCIL;
    return (!depth || formats->depth) && (!stencil || formats->stencil);
}

GLenum check_reading(const struct machine *machine, GLenum format)
{
    struct buffer_formats formats = read_formats(machine);
    if (!formats.complete)
        return GL_INVALID_FRAMEBUFFER_OPERATION;
    bool is_color = has_depth_and_stencil(&(struct buffer_formats){0}, format);
    bool present = is_color ? formats.color && format != GL_COLOR_INDEX
                            : has_depth_and_stencil(&formats, format);
    bool resolved = !machine->read_framebuffer || !formats.samples;
    return resolved && (present || format == GL_NONE) ? GL_NO_ERROR : GL_INVALID_OPERATION;
}

static GLenum check_drawing(const struct machine *machine, GLenum format)
{
    struct buffer_formats formats = draw_formats(machine);
    if (!formats.complete)
        return GL_INVALID_FRAMEBUFFER_OPERATION;
    return has_depth_and_stencil(&formats, format) ? GL_NO_ERROR : GL_INVALID_OPERATION;
}

/* The arguments are the width, the height, the format and the type. */
static GLenum check_rectangle(const struct machine *machine, const union arg *args, bool reading)
{
    if (args[0].i < 0 || args[1].i < 0)
        return GL_INVALID_VALUE;
    GLenum error = check_pixel_format(machine, args[2].u, args[3].u);
    return error ? error : (reading ? check_reading : check_drawing)(machine, args[2].u);
}

static GLenum check_copy(struct machine *machine, const union arg *args)
{
    GLenum type = args[4].u;
    if (args[2].i < 0 || args[3].i < 0)
        return GL_INVALID_VALUE;
    if ((type < GL_COLOR || type > GL_STENCIL) && type != GL_DEPTH_STENCIL)
        return GL_INVALID_ENUM;
    GLenum error = machine_draw_error(machine);
    if (!error)
        error = check_reading(machine, type);
    return error ? error : check_drawing(machine, type);
}

/* Stencil always has 8 bits, so two formats can differ only in their depth. */
static bool depths_differ(const struct internal_format *from, const struct internal_format *to)
{
    return from && to && from->bits[CHANNEL_DEPTH] && to->bits[CHANNEL_DEPTH] &&
           from->floating != to->floating;
}

static GLenum check_blit(const struct machine *machine, const union arg *args)
{
    struct buffer_formats from = read_formats(machine), to = draw_formats(machine);
    GLbitfield buffers = args[8].u;
    GLenum filter = args[9].u;
    if (!from.complete || !to.complete)
        return GL_INVALID_FRAMEBUFFER_OPERATION;
    if (filter != GL_NEAREST && filter != GL_LINEAR)
        return GL_INVALID_ENUM;
    if (buffers & ~BLITTED_BUFFERS)
        return GL_INVALID_VALUE;
    if ((buffers & ~GL_COLOR_BUFFER_BIT) && filter != GL_NEAREST)
        return GL_INVALID_OPERATION;
    for (unsigned i = 0; (from.samples || to.samples) && i < 2; i++)
        if (llabs((int64_t)args[2 + i].i - args[i].i) !=
            llabs((int64_t)args[6 + i].i - args[4 + i].i))
            return GL_INVALID_OPERATION;
    if (((buffers & GL_DEPTH_BUFFER_BIT) && depths_differ(from.depth, to.depth)) ||
        ((buffers & GL_STENCIL_BUFFER_BIT) && depths_differ(from.stencil, to.stencil)))
        return GL_INVALID_OPERATION;
    return GL_NO_ERROR;
}

static GLenum check_clear(struct machine *machine, GLbitfield buffers)
{
    return buffers & ~(BLITTED_BUFFERS | GL_ACCUM_BUFFER_BIT) ? GL_INVALID_VALUE
                                                              : machine_draw_error(machine);
}

static GLenum check_accum(const struct machine *machine, GLenum op)
{
    if (op < GL_ACCUM || op > GL_ADD)
        return GL_INVALID_ENUM;
    bool on_surface = !machine->draw_framebuffer && !machine->read_framebuffer;
    return machine->visual.accum && on_surface ? GL_NO_ERROR : GL_INVALID_OPERATION;
}

static GLenum check(struct machine *machine, const struct call *call)
{
    const union arg *args = call->args;
    switch (call->opcode) {
    case OP_Clear:
        return check_clear(machine, args[0].u);
    case OP_Accum:
        return check_accum(machine, args[0].u);
    case OP_DrawPixels:
        return check_rectangle(machine, args, false);
    case OP_ReadPixels:
        return check_rectangle(machine, args + 2, true);
    case OP_CopyPixels:
        return check_copy(machine, args);
    case OP_BlitFramebuffer:
        return check_blit(machine, args);
    default:
        return OUTCOME_FOREIGN;
    }
}

GLenum apply_pixels(struct machine *machine, const struct call *call)
{
    GLenum outcome = check(machine, call);
    return outcome == GL_NO_ERROR ? OUTCOME_SHARED : outcome;
}
