/* The numbers that several stages agree on. */
#pragma once

#include "server/native/tile.h"

enum {
    SUBPIXEL_BITS = 8,
    SUBPIXELS = 1 << SUBPIXEL_BITS,
    MAX_WIDTH = 255, /* Of lines and points, in pixels. */
    TILE_BITS = 6,
    TILE_PIXELS = TILE_SIDE * TILE_SIDE,
    STENCIL_MASK = 0xff,
    SAMPLES = 4, /* Of a multisampled pixel. */
    ALL_SAMPLES = (1 << SAMPLES) - 1,
    MAX_DEPTH = (1 << 24) - 1,
    /* Kernels work on whole vectors, so arrays have room for this many items past their end. */
    MAX_LANES = 16,
    CACHE_LINE = 64,
};
_Static_assert(TILE_SIDE == 1 << TILE_BITS, "tiles are found by shifting");

#define ALPHA_BITS 0xff000000U
