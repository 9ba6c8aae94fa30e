/* The state machine's textures, as each engine samples them. */
#pragma once

#include "server/engines/resource.h"

/* The storage of a level, which is made at first need. NULL if it has no pixels, or if memory ran
 * out. */
struct resource *texture_resource(struct engines *engines, struct texture *texture, unsigned face,
                                  unsigned level);

/* The same for whatever is attached. */
struct resource *attachment_resource(struct engines *engines, const struct attachment *attachment);

/* `texture` may be NULL. */
bool texture_is_complete(struct engines *engines, struct texture *texture);

/* The complete texture that a fixed-function unit applies, or NULL. */
struct texture *unit_texture(struct engines *engines, const struct machine *machine, unsigned unit);

/* The view of a complete texture, with its images up to date. */
struct texture_view *texture_pull(struct texture *texture);

/* The next two need Mesa's context in use. This gives Mesa a texture's sampler and levels, with or
 * without their pixels. */
void texture_define(struct engines *engines, struct texture *texture, bool with_pixels);

/* Binds a texture, which may be NULL or incomplete, to a unit in Mesa. */
void texture_bind(struct engines *engines, unsigned unit, enum texture_target target,
                  struct texture *texture);

/* Changes whenever sampling the texture could give something else. */
static inline uint64_t texture_version(const struct texture *texture)
{
    return texture->revision + ((const struct texture_store *)texture->storage)->edits;
}
