/* What the rasteriser draws on. */
#pragma once

#include "server/native/box.h"

/* The pixels of one tile while it is drawn. Each buffer has MAX_LANES spare words at the end. */
struct tile_target {
    uint32_t *color;
    uint32_t *depth; /* NULL unless the primitive's render state tests depth or stencil. */
    uint32_t *rank;  /* NULL for a primitive that is drawn in order. */
    struct box box;
};
