/* Groups triangles by where they lie, whatever order they came in. */
#pragma once

#include "server/native/elements.h"
#include "server/native/pool.h"

/* A cube that is cut into cells. A point outside it counts as in the nearest cell. */
struct grid {
    float4 corner;
    float scale;
};

/* A triangle, and the key of its cell. */
struct keyed {
    uint32_t number;
    uint32_t key;
};

struct grid grid_around(const float4 *points, size_t count);

/* Each bit of a key, from the highest down, halves the cube along the next axis in turn. */
uint32_t grid_key(const struct grid *grid, float4 point);

/* Cuts the triangles into runs of at most MESHLET_TRIANGLES, and if `sorted` first moves them so
 * that each run is one box of the grid. The caller frees the runs. NULL if memory ran out. */
struct run *partition_triangles(struct pool *pool, struct keyed *triangles, uint32_t count,
                                bool sorted, uint32_t *run_count);
