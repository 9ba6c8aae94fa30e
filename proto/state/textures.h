/* What the machine's files about textures share. */
#pragma once

#include "proto/state/objects.h"

/* What the target of a call about one image names. */
struct image_target {
    enum texture_target target; /* TARGET_COUNT if the enum names no image. */
    unsigned face;
    bool proxy;
};

struct image_target image_target_of(GLenum name);

static inline GLsizei target_max_side(enum texture_target target)
{
    return target == TARGET_3D ? MAX_3D_TEXTURE_SIDE : MAX_TEXTURE_SIDE;
}

static inline unsigned target_level_count(enum texture_target target)
{
    return target == TARGET_RECTANGLE
               ? 1
               : 1 + (unsigned)__builtin_ctz((unsigned)target_max_side(target));
}

static inline unsigned target_dimensions(enum texture_target target)
{
    return target == TARGET_1D ? 1 : target == TARGET_3D ? 3 : 2;
}

/* The definition of the mipmap that lies so many levels below this one. */
struct level level_halved(const struct level *level, unsigned times);

/* Whether the base level has texels, and alike on every face. */
bool texture_has_base(const struct texture *texture);

/* glBindTexture, on any unit. */
GLenum bind_texture(struct machine *machine, unsigned unit, enum texture_target target,
                    GLuint name);
