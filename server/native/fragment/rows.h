/* Shades the fragments of one primitive, each vector of which is a run of a row. */
#pragma once

#include "server/native/fragment/shading.h"
#include "server/native/fragment/texel_cache.h"

struct row_shader {
    const struct render_state *render;
    const struct interpolants *inputs; /* The same in every lane. */
    struct texel_cache *cache;
    uint32_t mapping; /* Its number in the cache, or 0 if it goes without. */
    bool has_one_color;
    bool is_settled; /* Every fragment comes out the same, and `colors` has that already. */
    struct survey surveys[TEXTURE_UNITS];
    struct bundle bundle;
    size_t places[BUNDLE]; /* Of each vector's first pixel in the tile. */
    vint colors[BUNDLE];   /* The result, as pixels. */
};

/* The fragments will lie in the box. `cache` is the tile's, or NULL. It leaves the bundle's count
 * and fragments alone. */
void TIERED(row_shader_init)(struct row_shader *shader, const struct render_state *render,
                             const struct interpolants *inputs, struct box box,
                             struct texel_cache *cache);

/* As shade_bundle for a polygon, and with the same results. */
void TIERED(shade_rows)(struct row_shader *shader);
