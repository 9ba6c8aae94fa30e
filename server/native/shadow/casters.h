/* A shadow map that is never drawn. It has millions of texels, of which a picture looks at few. So
 * each lookup instead finds the triangles that lie over its texel, and asks whether one is nearer.
 * The answer is exactly that of the drawn map.
 *
 * A grid lists the casters, which are meshlets or other runs of triangles. One is transformed and
 * set up only when a lookup first falls in its box, and then becomes clusters. */
#pragma once

#include "server/native/scratch.h"
#include "server/native/vertex/chunk.h"

enum {
    GRID_SIDE = 32,
    CLUSTER_TRIANGLES = 256,
    SLABS = 24,
};

/* A texel is inside an edge where `value + step_x * x + step_y * y` is not negative. The third
 * edge's steps undo the other two's. A sum wraps round, and `rough_value` gives one that does not.
 */
struct caster_triangle {
    uint32_t step_x[2];
    uint32_t step_y[2];
    uint32_t value[3];
    float first_depth; /* This and the next two are as in struct gradients. */
    float origin[2];
    float depth[2];
    float rough_value[3];
    float spare; /* It fills a cache line. */
};

/* A bit for each triangle of a cluster. */
typedef uint64_t triangle_set __attribute__((vector_size(CLUSTER_TRIANGLES / 8), aligned(16)));

/* Triangles that lie together. Its box is cut into slabs along x, y and depth, so that three sets
 * give the few triangles that may hide a point. Depths here are keys: the less is the nearer. */
struct cluster {
    const struct cluster *next;
    int32_t low[3];
    int32_t high[3];
    struct box bounds; /* Its render state's. */
    float scale[3];    /* From a distance past `low` to a slab. */
    bool wide;         /* The edges' sums may wrap round inside the box. */
    /* Those that reach each column and row, and those that begin no deeper than each slab. The last
     * of each is empty. */
    _Alignas(CACHE_LINE) triangle_set slabs[3][SLABS + 1];
    _Alignas(CACHE_LINE) struct caster_triangle triangles[];
};

enum caster_state {
    CASTER_WAITING,
    CASTER_BUSY,
    CASTER_READY
};

struct caster {
    struct box box;
    const struct cluster *clusters;
    _Atomic enum caster_state state;
    uint32_t count;
    struct cursor start;
};

/* What reaches a square of the grid: triangles that have few neighbours there, and whole clusters.
 */
struct cell_list {
    uint32_t triangle_count;
    uint32_t cluster_count;
    const void *items[];
};

struct grid_cell {
    _Atomic uint32_t visits;
    const struct cell_list *_Atomic list; /* It is made once the cell has had some visits. */
};

struct casters {
    const struct kernels *kernels;
    struct chunk **chunks; /* For each thread, or NULL until it needs one. */
    _Atomic bool *failed;
    bool floating;
    int32_t flip;      /* Turns a depth's word into its key. */
    int32_t clear_key; /* Of the depth that the map was cleared to. */
    struct box box;    /* Around all the casters. */
    unsigned cell_bits;
    uint32_t count;
    struct caster *all; /* Owned. */
    uint32_t *listed;   /* Owned. The numbers of each cell's casters. */
    uint32_t starts[GRID_SIDE * GRID_SIDE + 1];
    struct grid_cell cells[GRID_SIDE * GRID_SIDE];
    /* No texel of each cell has a less key. It is 0 until the cell has a list, and is kept with the
     * sign bit flipped. Any value that a thread reads is true. */
    uint32_t nearest[GRID_SIDE * GRID_SIDE];
    unsigned threads;
    struct scratch scratches[]; /* For each thread: the clusters. */
};

/* What casters borrow from their pipeline. */
struct caster_resources {
    struct pool *pool;
    struct page_pool *page_pool;
    const struct kernels *kernels;
    struct chunk **chunks; /* It maps them as needed, and their owner unmaps them. */
    _Atomic bool *failed;  /* It is set if memory runs out during a lookup. */
};

/* The casters of operations that draw on a uniform depth image, and must outlast them. NULL if they
 * do more than keep the nearest depth of filled triangles, or memory ran out. */
struct casters *casters_new(const struct caster_resources *resources, const struct image *image,
                            const struct operation *first);

/* It takes NULL. */
void casters_free(struct casters *casters);

/* Makes a caster ready, or waits for the thread that is doing so. */
void caster_set_up(struct casters *casters, struct caster *caster);
