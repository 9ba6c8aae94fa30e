/* What the rasteriser draws on. */
#pragma once

#include "server/native/box.h"

/* The pixels of one tile while it is drawn. Each sheet has MAX_LANES spare words at the end. */
struct target {
    uint32_t *color;
    uint32_t *depth; /* NULL unless the shape's style tests depth or stencil. */
    uint32_t *rank;  /* NULL for a shape that is drawn in order. */
    struct box box;
};
