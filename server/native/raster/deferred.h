/* Deferred shading. Lighting a pixel is dear, so opaque triangles that are lit per pixel first put
 * only their depths and ranks into a tile. When something needs the tile's colours, each is gone
 * over again, and shades the pixels that still have its rank. */
#pragma once

#include "server/native/fragment/shading.h"
#include "server/native/raster/spans.h"
#include "server/native/setup/binner.h"

/* A pixel of a small triangle is listed as the triangle's lane, and above that its x and y. */
enum {
    PIXEL_X = 4,
    PIXEL_Y = 18,
};
_Static_assert(MAX_LANES == 1 << PIXEL_X && MAX_VIEWPORT_SIDE == 1 << (PIXEL_Y - PIXEL_X),
               "they fit");

/* Bins a vector of small triangles to be shaded later. Their fragments are in lists already. */
void TIERED(defer_group)(const struct render_state *render, const struct interpolants *inputs,
                         vint ranks, const uint32_t *pixels, uint32_t count, struct binner *binner);

/* Does what fill_spans is asked to for a deferred primitive. */
void TIERED(fill_deferred)(const struct primitive *primitive, const struct tile_target *target,
                           const struct spans *spans);
