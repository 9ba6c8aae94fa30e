/* The texels that a tile's pixels got last. A surface that is drawn again, to add another light,
 * has the same ones, and need not filter them twice. */
#pragma once

#include "server/native/state/render_state.h"

enum {
    CACHED_MAPPINGS = 128
};

/* All that a primitive's texels depend on. */
struct texture_mapping {
    const struct texture_binding *texture;
    float planes[3][4];
    float origin[2];
    float lod_bias;
    uint32_t seamless;
};

/* It is empty when its count is 0. */
struct texel_cache {
    uint32_t count;
    struct texture_mapping mappings[CACHED_MAPPINGS];
    _Alignas(CACHE_LINE) uint32_t owners[TILE_PIXELS + MAX_LANES]; /* A mapping's number, from 1. */
    _Alignas(CACHE_LINE) uint32_t texels[TILE_PIXELS + MAX_LANES];
};
