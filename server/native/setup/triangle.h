/* A triangle on its way to a multisampled tile. Most are too small to be worth setting up one by
 * one, so they only point at vertices that they share, and each tile sets up a vector at a time. */
#pragma once

#include "server/native/elements.h"
#include "server/native/state/render_state.h"

struct triangle {
    /* Each is its x, y, depth and 1/w, and then its varyings. The last colours a flat triangle. */
    const float4 *vertex[3];
    const struct render_state *render;
};

enum {
    EIGHTH = SUBPIXELS / 8,
    SAMPLE_REACH = 3 * EIGHTH, /* No sample is further from its pixel's centre along an axis. */
};

/* Where llvmpipe has a sample, in eighths of a pixel from the centre. The last two lie opposite the
 * first two. */
static inline int32_t sample_place(const struct render_state *render, unsigned sample,
                                   unsigned axis)
{
    static const int32_t places[SAMPLES][2] = {{-1, -3}, {3, -1}, {-3, 1}, {1, 3}};
    return places[sample][axis] * (!render->multisample ? 0 : axis && render->window ? -1 : 1);
}

static inline size_t stored_vertex_size(const struct render_state *render)
{
    return (1 + render->varying_count) * sizeof(float4);
}
