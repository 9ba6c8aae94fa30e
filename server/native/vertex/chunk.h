/* Some primitives of one draw on their way through the geometry stage. A chunk is small enough to
 * stay in one core's cache. Nothing that comes out of it depends on where it starts or ends. */
#pragma once

#include "server/native/mesh/bounds.h"
#include "server/native/scratch.h"
#include "server/native/vertex/operation.h"

enum {
    CHUNK_BITS = 13,
    CHUNK_PRIMITIVES = 1 << CHUNK_BITS,
    CHUNK_VERTICES = 3 * CHUNK_PRIMITIVES,
    /* Enough for any meshlet and the spare vertex. Other chunks are cut to fit. */
    CHUNK_VARYINGS = (3 * MESHLET_TRIANGLES + 1) * 2 * MAX_VARYINGS,
    RECENT_VERTICES = 1 << 14,

    SMALL_SIDE = 16, /* A triangle that fits a box of this side is cheaper as a fragment list. */
    TINY_SIDE = 4,   /* In a box of this side, they are found even before it is lit. */
};

/* A vertex in the window is x, y, depth and 1/w. For one that needs clipping, the last is instead
 * these bits: the sign, and one for each plane that the vertex is outside. */
enum {
    OUTSIDE_PLANES = (1 << ALL_PLANES) - 1
};
#define OUTSIDE 0x80000000U

/* A primitive that may be seen is its number in the chunk, and these bits. */
enum {
    SURVIVOR_NUMBER = CHUNK_PRIMITIVES - 1,
    SURVIVOR_BACK = 1 << CHUNK_BITS,
    SURVIVOR_UNDECIDED = 2 << CHUNK_BITS, /* It may need clipping, and may face either way. */
    SURVIVOR_PIXELS = 16, /* From this bit on, a tiny one has its covered pixels, by rows. */
};

/* The first two are triangles that become fragment lists. */
enum size {
    TINY,
    SMALL,
    LARGE,
    SIZES
};

/* For each corner of some primitives, its vertex in the chunk. It is kept as the place of the
 * vertex's first float in `window`, which is 4 times its number, since addresses then need no
 * arithmetic. Spare lanes get vertex 0. */
typedef uint32_t corner_lists[3][CHUNK_PRIMITIVES + MAX_LANES];

struct survivors {
    uint32_t count;
    _Alignas(CACHE_LINE) uint32_t item[CHUNK_PRIMITIVES + MAX_LANES];
    /* Multisampled triangles have no ranks. If they are decided, they have here the first column
     * and row of their tiles and then the last, a byte each. */
    uint32_t rank[CHUNK_PRIMITIVES + MAX_LANES];
    _Alignas(CACHE_LINE) corner_lists corner;
};

struct chunk {
    const struct operation *operation;
    struct transform transform;
    struct view_volume view;            /* For a mesh. */
    const struct meshlet *meshlet;      /* The one that the chunk is from, or NULL. */
    const struct meshlet *next_meshlet; /* Or NULL. It is fetched while this one is culled. */
    unsigned arity; /* Corners to a primitive. The last gives a flat one its colour. */
    uint32_t count;
    uint32_t vertex_count;
    struct vertex_block block;
    struct survivors survivors[SIZES];

    uint32_t index[CHUNK_VERTICES + MAX_LANES]; /* For each corner, a vertex of the draw. */
    _Alignas(CACHE_LINE) corner_lists corner;
    uint8_t edges[CHUNK_PRIMITIVES]; /* A bit for each corner that starts one. */
    uint32_t rank[CHUNK_PRIMITIVES + MAX_LANES];
    uint16_t recent[RECENT_VERTICES]; /* By the low bits of an index, its likely vertex. */

    uint32_t source[CHUNK_VERTICES + MAX_LANES]; /* For each vertex, its index in the draw. */
    _Alignas(CACHE_LINE) float4 window[CHUNK_VERTICES + MAX_LANES];
    /* By side and corner, 1 where a survivor has the vertex. All zero between chunks. */
    _Alignas(CACHE_LINE) uint8_t wanted[2][4 * (CHUNK_VERTICES + MAX_LANES)];
    uint32_t chosen[2][CHUNK_VERTICES + 2 * MAX_LANES]; /* The wanted vertices of each side. */
    uint32_t chosen_count[2];
    const float4 *stored[2 * CHUNK_VERTICES]; /* By vertex and side, its copy for the tiles. */
    _Alignas(CACHE_LINE) float chosen_columns[MAX_COLUMNS * 3 * MESHLET_TRIANGLES + MAX_LANES];
    float4 varyings[CHUNK_VARYINGS];
};

static inline uint32_t chunk_vertex(const struct chunk *chunk, uint32_t primitive, unsigned corner)
{
    return chunk->corner[corner][primitive] / 4;
}

/* Where a vertex's varyings start. They are worked out only for the survivors. */
static inline size_t varyings_at(const struct render_state *render, uint32_t vertex, enum side side)
{
    return (size_t)(vertex * render->lit_sides + (side & (render->lit_sides - 1))) *
           render->varying_count;
}

/* The position of one of the draw's vertices, or the meshlet's, in object space and in clip space.
 * The sums are those of position_simd.c, so both find a vertex on the same side of a plane. */
void chunk_position(const struct chunk *chunk, uint32_t index, float4 *object, float4 *clip);

/* Sets the chunk's command, and works out its transform. */
void chunk_start(struct chunk *chunk, const struct operation *operation);

/* Takes up to `most` primitives of one arity from the cursor's draw, moves the cursor on, and puts
 * their vertices in the window. False if none can be seen, and then it sets only the count. */
bool chunk_load(struct chunk *chunk, const struct kernels *kernels, struct cursor *cursor,
                uint32_t most);
