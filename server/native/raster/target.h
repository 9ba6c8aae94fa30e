/* What the rasteriser draws on. */
#pragma once

#include "server/native/box.h"

/* The pixels of one tile while it is drawn. Each buffer has MAX_LANES spare pixels at the end. */
struct tile_target {
    uint32_t *color;
    uint32_t *depth;   /* NULL unless the render state tests it. */
    uint32_t *stencil; /* Likewise. */
    uint32_t *rank;    /* NULL for a primitive that is drawn in order. */
    uint64_t
        *passed; /* Counts the samples that pass. NULL unless the render state has a counter. */
    struct texel_cache *texels; /* The tile's, or NULL. */
    struct box box;
    bool settled;    /* A deferred primitive has been here, and is now to be shaded. */
    unsigned sample; /* Which of a multisampled tile's it stands for. */
};
