#include "server/native/mesh/partition.h"

#include <math.h>
#include <stdlib.h>

#include "server/native/mesh/mesh.h"

enum {
    AXIS_BITS = 10,
    CELLS = 1 << AXIS_BITS,
    KEY_BITS = 3 * AXIS_BITS,
    /* Inside a meshlet, triangles are sorted until about a vector of them lie together. */
    SMALLEST_GROUP = 24,
};

/* Triangles whose keys differ only in their lowest `bits`. */
struct range {
    uint32_t first;
    uint32_t count;
    uint32_t bits;
    uint32_t lower_count; /* Where it was halved, or 0. */
};

struct cutting {
    struct keyed *triangles;
    struct range *ranges; /* Owned. */
    size_t count;
};

struct grid grid_around(const float4 *points, size_t count)
{
    struct grid grid = {0};
    float side = 0;
    for (unsigned axis = 0; axis < 3; axis++) {
        float low = INFINITY;
        float high = -INFINITY;
        for (size_t i = 0; i < count; i++) {
            low = points[i][axis] < low ? points[i][axis] : low;
            high = points[i][axis] > high ? points[i][axis] : high;
        }
        grid.corner[axis] = low;
        side = fmaxf(side, high - low);
    }
    grid.scale = CELLS / side;
    return grid;
}

/* Puts two zeros after each of ten bits. */
static uint32_t spread_bits(uint32_t bits)
{
    bits = (bits | bits << 16) & 0x030000ff;
    bits = (bits | bits << 8) & 0x0300f00f;
    bits = (bits | bits << 4) & 0x030c30c3;
    return (bits | bits << 2) & 0x09249249;
}

uint32_t grid_key(const struct grid *grid, float4 point)
{
    float4 cell = (point - grid->corner) * grid->scale;
    uint32_t key = 0;
    for (unsigned axis = 0; axis < 3; axis++)
        key = key << 1 | spread_bits((uint32_t)CLAMP(cell[axis], 0, CELLS - 1));
    return key;
}

/* Brings the triangles without a bit to the front, with no branch, and returns their number. */
static uint32_t partition(struct keyed *triangles, uint32_t count, unsigned bit)
{
    uint32_t lower = 0;
    for (size_t i = 0; i < count; i++) {
        struct keyed triangle = triangles[i];
        triangles[i] = triangles[lower];
        triangles[lower] = triangle;
        lower += ~triangle.key >> bit & 1;
    }
    return lower;
}

/* Parts a range at the highest bit in which its keys differ, or in the middle if there is none. */
static void halve(struct keyed *all, struct range *range)
{
    struct keyed *triangles = all + range->first;
    uint32_t differing = 0;
    for (size_t i = 0; range->bits && i < range->count; i++)
        differing |= triangles[i].key ^ triangles[0].key;
    range->bits = differing ? 31 - (uint32_t)__builtin_clz(differing) : 0;
    range->lower_count =
        differing ? partition(triangles, range->count, range->bits) : range->count / 2;
}

static void halves_of(struct range range, struct range halves[2])
{
    halves[0] = (struct range){range.first, range.lower_count, range.bits, 0};
    halves[1] = (struct range){range.first + range.lower_count, range.count - range.lower_count,
                               range.bits, 0};
}

static void halve_if_large(void *user, size_t index, unsigned thread)
{
    (void)thread;
    struct cutting *cutting = user;
    if (cutting->ranges[index].count > MESHLET_TRIANGLES)
        halve(cutting->triangles, &cutting->ranges[index]);
}

static void sort_range(struct keyed *triangles, struct range range)
{
    if (range.count <= SMALLEST_GROUP || !range.bits)
        return;
    struct range halves[2];
    halve(triangles, &range);
    halves_of(range, halves);
    sort_range(triangles, halves[0]);
    sort_range(triangles, halves[1]);
}

static void sort_meshlet(void *user, size_t index, unsigned thread)
{
    (void)thread;
    struct cutting *cutting = user;
    sort_range(cutting->triangles, cutting->ranges[index]);
}

/* Halves every range that is too large. False if none was, or memory ran out. */
static bool cut_once(struct cutting *cutting, struct pool *pool)
{
    pool_run(pool, cutting->count, halve_if_large, cutting);
    struct range *next = malloc(2 * cutting->count * sizeof *next);
    size_t count = 0;
    for (size_t i = 0; next && i < cutting->count; i++) {
        struct range range = next[count] = cutting->ranges[i];
        if (range.lower_count)
            halves_of(range, next + count++);
        count++;
    }
    bool grew = count > cutting->count;
    free(cutting->ranges);
    cutting->ranges = next;
    cutting->count = count;
    return grew;
}

struct run *partition_triangles(struct pool *pool, struct keyed *triangles, uint32_t count,
                                bool sorted, uint32_t *run_count)
{
    struct cutting cutting = {triangles, malloc(sizeof(struct range)), 1};
    *run_count = 0;
    if (!cutting.ranges)
        return NULL;
    cutting.ranges[0] = (struct range){.count = count, .bits = sorted ? KEY_BITS : 0};
    while (cut_once(&cutting, pool))
        continue;
    pool_run(pool, cutting.count, sort_meshlet, &cutting);

    /* Scraps, where the surface just enters a box, are joined to the meshlet before them. */
    struct run *runs = cutting.count ? malloc(cutting.count * sizeof *runs) : NULL;
    for (size_t i = 0; runs && i < cutting.count; i++) {
        struct range range = cutting.ranges[i];
        if (i && range.count <= MESHLET_TRIANGLES / 8 &&
            runs[*run_count - 1].count / 3 + range.count <= MESHLET_TRIANGLES)
            runs[*run_count - 1].count += 3 * range.count;
        else
            runs[(*run_count)++] = (struct run){GL_TRIANGLES, 3 * range.first, 3 * range.count};
    }
    free(cutting.ranges);
    return runs;
}
