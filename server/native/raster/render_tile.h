/* The tile stage: one tile's pixels, and the parcels that wait to be drawn on them. */
#pragma once

#include "server/native/setup/binner.h"
#include "server/native/simd/kernels.h"

/* Colours, or depths with stencil values. Clearing only notes the value, and memory is taken when
 * the first shape arrives, so the empty parts of a picture cost nothing. */
struct sheet {
    uint32_t *words; /* Owned. TILE_SIDE to a row. */
    uint32_t value;  /* Of every pixel, unless `varied`. */
    bool varied;
};

/* All zeros is a tile of zeros. */
struct cell {
    struct sheet color;
    struct sheet depth;
    struct sheet rank; /* Of the primitive whose fragment a pixel holds. See enum order. */
    struct parcel *first;
    struct parcel *last;
};

void cell_destroy(struct cell *cell);

/* Drops the parcels, and gives every pixel the same values. */
void cell_reset(struct cell *cell, uint32_t color, uint32_t depth);

void cell_add(struct cell *cell, struct parcel *parcel);

/* Draws and drops the parcels. `box` is the tile's part of the canvas. Unless they are the `last`
 * of their queue, the cell keeps ranks until it is told to forget them. False if memory ran out. */
bool cell_draw(struct cell *cell, const struct kernels *kernels, struct box box, bool last);

void cell_forget_ranks(struct cell *cell);
