/* The unit in which pictures are drawn and sent. Row 0 is at the bottom, as in GL. */
#pragma once

#include "proto/base/common.h"

enum {
    TILE_SIDE = 64
};

/* A view of one tile's colours, each the bytes R, G, B and A in memory. A tile at the right or
 * top edge has only its part inside the picture. */
struct tile {
    const uint32_t *pixels; /* NULL if every pixel is `color`. */
    size_t stride;          /* In pixels. */
    uint32_t color;
};
