/* The queries about one level of a texture. */
#include "proto/state/handlers.h"
#include "proto/state/names.h"
#include "proto/state/textures.h"

/* Finds the level that a call's first two arguments name, or gives their error. */
static GLenum find_level(const struct machine *machine, const struct call *call,
                         struct image_target *image, const struct level **level)
{
    static const struct level undefined;
    *image = image_target_of(call->args[0].u);
    if (image->target == TARGET_COUNT)
        return GL_INVALID_ENUM;
    if (call->args[1].u >= target_level_count(image->target))
        return GL_INVALID_VALUE;
    const struct texture *texture =
        image->proxy ? machine->proxies[image->target]
                     : machine->bound[machine_active_unit(machine)][image->target];
    *level = texture ? &texture->level[image->face][call->args[1].u] : &undefined;
    return GL_NO_ERROR;
}

static GLenum describe_channel(const struct internal_format *format, const struct call *call)
{
    static const GLenum sizes[CHANNEL_COUNT] = {
        GL_TEXTURE_RED_SIZE,   GL_TEXTURE_GREEN_SIZE,     GL_TEXTURE_BLUE_SIZE,
        GL_TEXTURE_ALPHA_SIZE, GL_TEXTURE_LUMINANCE_SIZE, GL_TEXTURE_INTENSITY_SIZE,
        GL_TEXTURE_DEPTH_SIZE, GL_TEXTURE_STENCIL_SIZE,
    };
    enum format_channel channel = name_position(sizes, CHANNEL_COUNT, call->args[2].u);
    if (channel < CHANNEL_COUNT)
        return answer_int(call, format ? format->bits[channel] : 0);
    channel = call->args[2].u - GL_TEXTURE_RED_TYPE_ARB;
    if (channel > CHANNEL_DEPTH)
        return GL_INVALID_ENUM;
    if (!format || !format->bits[channel])
        return answer_int(call, GL_NONE);
    return answer_int(call, format->floating ? GL_FLOAT : GL_UNSIGNED_NORMALIZED);
}

static GLenum reported_format(const struct level *level)
{
    if (!level->format)
        return GL_RGBA;
    return internal_is_generic_compressed(level->internal) ? level->format->base : level->internal;
}

static GLenum describe_level(const struct machine *machine, const struct call *call)
{
    struct image_target image;
    const struct level *level;
    GLenum error = find_level(machine, call, &image, &level);
    if (error)
        return error;
    bool compressed = level->format && level->format->block_size;
    switch (call->args[2].u) {
    case GL_TEXTURE_WIDTH:
        return answer_int(call, level->width + 2 * level->border);
    case GL_TEXTURE_HEIGHT:
        return answer_int(call,
                          level->height + (image.target != TARGET_1D ? 2 * level->border : 0));
    case GL_TEXTURE_DEPTH:
        return answer_int(call, level->depth + (image.target == TARGET_3D ? 2 * level->border : 0));
    case GL_TEXTURE_BORDER:
        return answer_int(call, level->border);
    case GL_TEXTURE_INTERNAL_FORMAT:
        return answer_int(call, (GLint)reported_format(level));
    case GL_TEXTURE_COMPRESSED:
        return answer_int(call, compressed);
    case GL_TEXTURE_COMPRESSED_IMAGE_SIZE:
        if (!compressed || image.proxy)
            return GL_INVALID_OPERATION;
        return answer_int(
            call, (GLint)format_compressed_size(level->format, level->width, level->height));
    default:
        return describe_channel(level->format, call);
    }
}

static bool can_give(const struct internal_format *stored, GLenum format)
{
    if (format == GL_DEPTH_STENCIL)
        return stored->base == GL_DEPTH_STENCIL;
    return (format == GL_DEPTH_COMPONENT) != format_is_color(stored);
}

GLenum texture_image_layout(const struct machine *machine, const struct call *call,
                            struct image_layout *layout)
{
    struct image_target image;
    const struct level *level;
    GLenum error = find_level(machine, call, &image, &level);
    if (error || image.proxy)
        return image.proxy ? GL_INVALID_ENUM : error;
    if (call->opcode == OP_GetCompressedTexImage) {
        if (!level->format || !level->format->block_size)
            return GL_INVALID_OPERATION;
        GLint size = (GLint)format_compressed_size(level->format, level->width, level->height);
        return image_describe(layout, (GLint[]){size, 1, 1}, GL_RED, GL_UNSIGNED_BYTE);
    }
    GLenum format = call->args[2].u, type = call->args[3].u;
    if (format == GL_COLOR_INDEX || format == GL_STENCIL_INDEX)
        return GL_INVALID_ENUM;
    error = check_pixel_format(machine, format, type);
    if (error)
        return error;
    if (level->format && !can_give(level->format, format))
        return GL_INVALID_OPERATION;
    error =
        image_describe(layout, (GLint[]){level->width, level->height, level->depth}, format, type);
    layout->solid = image.target == TARGET_3D;
    return error;
}

GLenum apply_texture_query(struct machine *machine, const struct call *call)
{
    if (call->opcode == OP_GetTexLevelParameterfv || call->opcode == OP_GetTexLevelParameteriv)
        return describe_level(machine, call);
    if (call->opcode != OP_GetTexImage && call->opcode != OP_GetCompressedTexImage)
        return OUTCOME_FOREIGN;
    struct image_layout layout;
    GLenum error = texture_image_layout(machine, call, &layout);
    return error || !image_size(&layout) ? error : OUTCOME_SHARED;
}
