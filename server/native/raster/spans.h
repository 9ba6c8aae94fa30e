/* A primitive inside a tile, as runs of pixels. */
#pragma once

#include "server/native/raster/target.h"
#include "server/native/setup/primitive.h"
#include "server/native/simd/tier.h"

/* The pixels from `left` up to `right` in each of some rows, all counted from the tile's corner. */
struct spans {
    int32_t first_row;
    int32_t row_count;
    int32_t pixel_count;
    int32_t left[TILE_SIDE];
    int32_t right[TILE_SIDE];
};

/* Shades, tests and writes the fragments of a primitive. */
void TIERED(fill_spans)(const struct primitive *primitive, const struct tile_target *target,
                        const struct spans *spans);

/* The same for the part of a pixel rectangle that is in a box of the tile. */
void TIERED(fill_pixels)(const struct primitive *primitive, const struct tile_target *target,
                         struct box box);

/* The same for a polygon whose render state modulates, discards nothing and counts nothing. */
void TIERED(fill_textured)(const struct primitive *primitive, const struct tile_target *target,
                           const struct spans *spans);

/* The same for a plain primitive that has a rank. */
void TIERED(fill_opaque)(const struct primitive *primitive, const struct tile_target *target,
                         const struct spans *spans);
