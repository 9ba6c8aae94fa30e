/* Whether a texture can be sampled, and whether a framebuffer object can be drawn on. */
#include "proto/state/textures.h"

static bool has_texels(const struct level *level)
{
    return level->format && level->width && level->height && level->depth;
}

struct level level_halved(const struct level *level, unsigned times)
{
    return (struct level){
        .format = level->format,
        .internal = level->internal,
        .width = MAX(level->width >> times, 1),
        .height = MAX(level->height >> times, 1),
        .depth = MAX(level->depth >> times, 1),
    };
}

/* Whether every face has levels from the base to `last` that follow from the first face's base. */
static bool has_levels(const struct texture *texture, unsigned last)
{
    unsigned base = (unsigned)texture->sampler.base_level;
    for (unsigned at = base; at <= last; at++) {
        struct level due = level_halved(&texture->level[0][base], at - base);
        for (unsigned face = 0; face < texture_face_count(texture); face++) {
            const struct level *level = &texture->level[face][at];
            if (level->internal != due.internal || level->width != due.width ||
                level->height != due.height || level->depth != due.depth)
                return false;
        }
    }
    return true;
}

bool texture_has_base(const struct texture *texture)
{
    unsigned base = (unsigned)texture->sampler.base_level;
    return base < TEXTURE_LEVELS && has_levels(texture, base);
}

unsigned texture_last_mipmap(const struct texture *texture)
{
    unsigned base = (unsigned)texture->sampler.base_level;
    unsigned last =
        MIN((unsigned)texture->sampler.max_level, target_level_count(texture->target) - 1);
    bool found = false;
    for (unsigned face = 0; base <= last && face < texture_face_count(texture); face++) {
        const struct level *level = &texture->level[face][base];
        if (!has_texels(level))
            continue;
        unsigned side = (unsigned)MAX(MAX(level->width, level->height), level->depth);
        last = MIN(last, base + 31 - (unsigned)__builtin_clz(side));
        found = true;
    }
    return found ? last : 0;
}

bool texture_has_mipmaps(const struct texture *texture)
{
    return texture_has_base(texture) && texture->sampler.base_level <= texture->sampler.max_level &&
           has_levels(texture, texture_last_mipmap(texture));
}

unsigned texture_level_count(const struct texture *texture)
{
    const struct sampler *sampler = &texture->sampler;
    if (sampler->min_filter == GL_NEAREST || sampler->min_filter == GL_LINEAR)
        return texture_has_base(texture);
    return texture_has_mipmaps(texture)
               ? texture_last_mipmap(texture) - (unsigned)sampler->base_level + 1
               : 0;
}

struct level *attachment_level(const struct attachment *attachment)
{
    if (attachment->texture)
        return &attachment->texture->level[attachment->face][attachment->level];
    return attachment->renderbuffer ? &attachment->renderbuffer->level : NULL;
}

static bool attachment_is_complete(const struct attachment *attachment, unsigned point)
{
    const struct level *level = attachment_level(attachment);
    const struct texture *texture = attachment->texture;
    if (!has_texels(level) || attachment->layer >= level->depth)
        return false;
    if (texture && attachment->level > texture->sampler.base_level && !texture_has_mipmaps(texture))
        return false;
    if (point < MAX_COLOR_ATTACHMENTS)
        return format_is_color(level->format) && !level->format->block_size;
    return level->format->bits[point == ATTACHMENT_DEPTH ? CHANNEL_DEPTH : CHANNEL_STENCIL];
}

/* As on llvmpipe and in later versions of GL, a draw or read buffer needs no attachment. */
GLenum framebuffer_status(struct framebuffer *framebuffer)
{
    const struct level *first = NULL;
    bool supported = true;
    for (unsigned i = 0; i < ATTACHMENT_COUNT; i++) {
        /* The first fault decides, and depth and stencil come before the colours. */
        unsigned point = (ATTACHMENT_DEPTH + i) % ATTACHMENT_COUNT;
        const struct level *level = attachment_level(&framebuffer->attachment[point]);
        if (!level)
            continue;
        if (!attachment_is_complete(&framebuffer->attachment[point], point))
            return GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT;
        first = first ? first : level;
        if (level->samples != first->samples)
            return GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE;
        if ((point == ATTACHMENT_STENCIL && level != first) ||
            (level->format->srgb && level->format->bits[CHANNEL_LUMINANCE]))
            supported = false;
    }
    if (!first)
        return GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT;
    return supported ? GL_FRAMEBUFFER_COMPLETE : GL_FRAMEBUFFER_UNSUPPORTED;
}

void framebuffer_area(const struct framebuffer *framebuffer, GLint sides[2])
{
    sides[0] = sides[1] = MAX_TEXTURE_SIDE;
    for (unsigned point = 0; point < ATTACHMENT_COUNT; point++) {
        const struct level *level = attachment_level(&framebuffer->attachment[point]);
        if (level) {
            sides[0] = MIN(sides[0], level->width);
            sides[1] = MIN(sides[1], level->height);
        }
    }
}

GLenum machine_draw_error(struct machine *machine)
{
    struct framebuffer *framebuffer = machine->draw_framebuffer;
    bool complete = !framebuffer || framebuffer_status(framebuffer) == GL_FRAMEBUFFER_COMPLETE;
    return complete ? GL_NO_ERROR : GL_INVALID_FRAMEBUFFER_OPERATION;
}
