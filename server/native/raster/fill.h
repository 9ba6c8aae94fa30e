/* What the kernels that fill primitives share. */
#pragma once

#include "server/native/fragment/merge.h"
#include "server/native/fragment/shading.h"
#include "server/native/raster/spans.h"

/* A vector of words in each of a tile's buffers, or NULL where the primitive has no use for one. */
struct pixels {
    uint32_t *color;
    uint32_t *depth;
    uint32_t *stencil;
    uint32_t *rank;
    uint64_t *passed; /* As in struct tile_target. */
};

INLINE struct pixels pixels_at(const struct tile_target *target, bool ranked, size_t at)
{
    return (struct pixels){target->color + at, ranked || target->depth ? target->depth + at : NULL,
                           !ranked && target->stencil ? target->stencil + at : NULL,
                           ranked ? target->rank + at : NULL, target->passed};
}

INLINE void spread(struct interpolants *inputs, const struct primitive *primitive, size_t varyings)
{
    inputs->gradients = spread_gradients(&primitive->gradients);
    for (size_t i = 0; i < varyings; i++)
#pragma GCC unroll 12
        for (size_t k = 0; k < 12; k++)
            inputs->varyings[i][k / 4][k % 4] = splat(primitive->varyings[i][k / 4][k % 4]);
    if (varyings > 1)
        make_texture_planes(primitive->render, inputs);
}

INLINE void merge_in_order(const struct primitive *restrict primitive, struct pixels pixels,
                           vint live, vint depth, vint color)
{
    const struct render_state *render = primitive->render;
    live = test_depth_stencil(render, primitive->side, live, depth, pixels.depth, pixels.stencil);
    if (pixels.passed)
        *pixels.passed += lane_count(signs(live));
    vint pixel = load_int(pixels.color);
    color = combine(render, color, pixel) | (int32_t)render->forced_alpha;
    store_int(pixels.color, pick_int(live & (int32_t)render->color_mask, color, pixel));
}

INLINE vint behind_by(const struct render_state *render, vint depth, vint stored)
{
    return (depth ^ render->depth_flip) - (stored ^ render->depth_flip);
}

/* Gives a ranked primitive the pixels that its live fragments win, and returns those lanes. */
INLINE vint claim_ranked(const struct primitive *restrict primitive, vint live, vint depth,
                         uint32_t *depths, uint32_t *ranks)
{
    vint rank = splat_int((int32_t)primitive->rank);
    vint wins_ties = (rank - load_int(ranks)) >> 31 ^ (last_wins_ties(primitive->order) ? -1 : 0);
    live &= (behind_by(primitive->render, depth, load_int(depths)) + wins_ties) >> 31;
    store_where(depths, live, depth);
    store_where(ranks, live, rank);
    return live;
}
