/* Reads textures for vectors of fragments. */
#pragma once

#include "server/native/simd/tier.h"
#include "server/native/state/render_state.h"

enum {
    BUNDLE = 4 /* Vectors of fragments that are textured together. */
};

/* A vector of places in a texture, and its colours there. */
struct lookup {
    vfloat at[2];
    vfloat steps[2][2]; /* To the next column and row. They are read only if texture_needs_steps. */
    vfloat texel[4];
};

void TIERED(sample_texture)(const struct texture_stage *stage, struct lookup *lookups,
                            size_t count);

static inline bool texture_needs_steps(const struct texture_view *texture)
{
    return texture->min_filter != texture->mag_filter;
}
