/* Reads textures for vectors of fragments. */
#pragma once

#include "server/native/simd/tier.h"
#include "server/native/state/render_state.h"

enum {
    BUNDLE = LANES > 8 ? 4 : 8 /* Vectors of fragments that are textured together. */
};

/* A vector of places in a texture, and its colours there. */
struct lookup {
    vint live;
    vfloat at[3]; /* The last is set only if lookups_need_r. */
    /* If binding_needs_steps: a corner of the fragment's square of four, and the steps from there
     * to the other column and row. */
    vfloat corner[3];
    vfloat steps[2][3];
    vfloat texel[4]; /* With an alpha of 1 if the format has none. */
};

void TIERED(sample_texture)(const struct texture_stage *stage, struct lookup *lookups,
                            size_t count);

/* The same if binding_gives_pixels, with the texels left as pixels. */
void TIERED(sample_pixels)(const struct texture_stage *stage, struct lookup *lookups, size_t count,
                           vint *texels);

/* The same for coordinates of which a survey has found SURVEY_FIRST_LEVEL. */
void TIERED(sample_first_level)(const struct texture_stage *stage, const vfloat (*at)[2],
                                size_t count, vint *texels);

static inline bool lookups_need_r(const struct texture_binding *texture)
{
    return texture->target >= TARGET_3D || binding_compares(texture);
}

static inline bool has_levels(const struct sampler *sampler)
{
    return sampler->min_filter != GL_NEAREST && sampler->min_filter != GL_LINEAR;
}
