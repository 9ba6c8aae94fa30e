/* The tile stage: draws what was binned for one tile. */
#pragma once

#include "server/native/setup/binner.h"
#include "server/native/simd/kernels.h"

/* The blocks that wait to be drawn on a tile. All zeros is an empty one. */
struct bin {
    struct bin_block *first;
    struct bin_block *last;
    struct tile_buffer rank; /* Of the primitive whose fragment a pixel holds. See enum order. */
};

void bin_add(struct bin *bin, struct bin_block *block);

/* Drops the blocks and the ranks. */
void bin_empty(struct bin *bin);

/* Draws and drops the blocks. Unless they are the `last` of their pass, the bin keeps the ranks.
 * False if memory ran out. */
bool render_tile(struct bin *bin, const struct render_target *target, unsigned column, unsigned row,
                 const struct kernels *kernels, bool last);
