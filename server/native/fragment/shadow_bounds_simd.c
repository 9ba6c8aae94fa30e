/* Finds the bounds of a shadow map's cells. */
#include "server/native/simd/tier.h"
#include "server/native/state/pixel_lights.h"
#include "server/native/storage/texels.h"

enum {
    CELL_TEXELS = SHADOW_CELL + SHADOW_TAPS
};
_Static_assert(CELL_TEXELS % MAX_LANES == 0, "a row is whole vectors");

/* The plane takes its slopes from the ends of the middle row and column. */
INLINE struct shadow_bounds bound_cell(const uint32_t *texels, size_t stride)
{
    const int32_t last = CELL_TEXELS - 1;
    const int32_t *row = (const int32_t *)texels + last / 2 * stride;
    const int32_t *column = (const int32_t *)texels + last / 2;
    struct shadow_bounds bounds = {
        INT32_MAX, {(row[last] - row[0]) / last, (column[last * stride] - column[0]) / last}, 0};
    vint least_rest = splat_int(INT32_MAX);
    vint deepest = splat_int(0);
    for (int32_t x = 0; x < CELL_TEXELS; x += LANES) {
        vint plane = (lane_numbers() + x) * bounds.slope[0];
        for (size_t y = 0; y < CELL_TEXELS; y++, plane += bounds.slope[1]) {
            vint depths = load_int(texels + y * stride + x);
            least_rest = least_int(least_rest, depths - plane);
            deepest = greatest_int(deepest, depths);
        }
    }
    for (unsigned lane = 0; lane < LANES; lane++) {
        bounds.first = MIN(bounds.first, least_rest[lane]);
        bounds.deepest = MAX(bounds.deepest, deepest[lane]);
    }
    return bounds;
}

void TIERED(bound_shadows)(const struct texture_binding *map, unsigned face, int32_t row)
{
    const int32_t side = map->size[0];
    const int32_t count = shadow_cells_along(side);
    struct shadow_bounds *cells = shadow_face_bounds(map, face) + (size_t)row * (size_t)count;
    for (int32_t column = 0; column < count; column++) {
        int32_t x = column * SHADOW_CELL, y = row * SHADOW_CELL;
        /* A cell at the edge has bounds that say nothing. */
        cells[column] = (struct shadow_bounds){-(1 << 29), {0}, INT32_MAX};
        if (x + CELL_TEXELS <= side && y + CELL_TEXELS <= side)
            cells[column] =
                bound_cell(map->texels[0] + texel_place(map->base, 0, x, (int32_t)face * side + y),
                           (size_t)side + 1);
    }
}
