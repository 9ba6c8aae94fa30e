/* The tile stage: one tile's pixels, and the bin blocks that wait to be drawn on them. */
#pragma once

#include "server/native/setup/binner.h"
#include "server/native/simd/kernels.h"

/* Colours, or depths with stencil values. Clearing only notes the value, and memory is taken when
 * the first primitive arrives, so the empty parts of a picture cost nothing. */
struct tile_buffer {
    uint32_t *words; /* Owned. TILE_SIDE to a row. */
    uint32_t value;  /* Of every pixel, unless `varied`. */
    bool varied;
};

/* All zeros is a tile of zeros. */
struct render_tile {
    struct tile_buffer color;
    struct tile_buffer depth;
    struct tile_buffer rank; /* Of the primitive whose fragment a pixel holds. See enum order. */
    struct bin_block *first;
    struct bin_block *last;
};

void render_tile_destroy(struct render_tile *tile);

/* Drops the bin blocks, and gives every pixel the same values. */
void render_tile_reset(struct render_tile *tile, uint32_t color, uint32_t depth);

void render_tile_add(struct render_tile *tile, struct bin_block *block);

/* Draws and drops the bin blocks. `box` is the tile's part of the canvas. Unless they are the
 * `last` of their queue, the tile keeps ranks until it is told to forget them. False if memory ran
 * out. */
bool render_tile_draw(struct render_tile *tile, const struct kernels *kernels, struct box box,
                      bool last);

void render_tile_forget_ranks(struct render_tile *tile);
