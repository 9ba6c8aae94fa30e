/* Some primitives of one draw on their way through the geometry stage. A batch is small enough to
 * stay in one core's cache. Nothing that comes out of it depends on where it starts or ends. */
#pragma once

#include "server/native/mesh/bounds.h"
#include "server/native/scratch.h"
#include "server/native/vertex/operation.h"

enum {
    BATCH_BITS = 13,
    BATCH_PRIMITIVES = 1 << BATCH_BITS,
    BATCH_VERTICES = 3 * BATCH_PRIMITIVES,
    /* Enough for any meshlet and the spare vertex. Other batches are cut to fit. */
    BATCH_VARYINGS = (3 * MESHLET_TRIANGLES + 1) * 2 * MAX_VARYINGS,
    RECENT_VERTICES = 1 << 14,

    SMALL_SIDE = 16, /* A triangle whose pixels fit a box of this side is cheaper as specks. */
    TINY_SIDE = 4,   /* In a box of this side, they are found even before it is lit. */
};

/* A vertex in the window is x, y, depth and 1/w. For one that needs clipping, the last is instead
 * these bits: the sign, and one for each plane that the vertex is outside. */
enum {
    OUTSIDE_PLANES = (1 << ALL_PLANES) - 1
};
#define OUTSIDE 0x80000000U

/* A primitive that may be seen is its number in the batch, and these bits. */
enum {
    SURVIVOR_NUMBER = BATCH_PRIMITIVES - 1,
    SURVIVOR_BACK = 1 << BATCH_BITS,
    SURVIVOR_UNDECIDED = 2 << BATCH_BITS, /* It may need clipping, and may face either way. */
    SURVIVOR_PIXELS = 16, /* From this bit on, a tiny one has its covered pixels, by rows. */
};

/* The first two are triangles that become specks. */
enum size {
    TINY,
    SMALL,
    SHAPED,
    SIZES
};

/* For each corner of some primitives, its vertex in the batch. It is kept as the place of the
 * vertex's first float in `window`, which is 4 times its number, since addresses then need no
 * arithmetic. Spare lanes get vertex 0. */
typedef uint32_t corner_lists[3][BATCH_PRIMITIVES + MAX_LANES];

struct survivors {
    uint32_t count;
    _Alignas(CACHE_LINE) uint32_t item[BATCH_PRIMITIVES + MAX_LANES];
    uint32_t rank[BATCH_PRIMITIVES + MAX_LANES];
    _Alignas(CACHE_LINE) corner_lists corner;
};

struct batch {
    const struct command *command;
    struct transform transform;
    struct sight sight;                 /* For a mesh. */
    const struct meshlet *meshlet;      /* The one that the batch is from, or NULL. */
    const struct meshlet *next_meshlet; /* Or NULL. It is fetched while this one is sifted. */
    unsigned arity; /* Corners to a primitive. The last gives a flat one its colour. */
    uint32_t count;
    uint32_t vertex_count;
    struct patch patch;
    struct survivors survivors[SIZES];

    uint32_t index[BATCH_VERTICES + MAX_LANES]; /* For each corner, a vertex of the draw. */
    _Alignas(CACHE_LINE) corner_lists corner;
    uint8_t edges[BATCH_PRIMITIVES]; /* A bit for each corner that starts one. */
    uint32_t rank[BATCH_PRIMITIVES + MAX_LANES];
    uint16_t recent[RECENT_VERTICES]; /* By the low bits of an index, its likely vertex. */

    uint32_t source[BATCH_VERTICES + MAX_LANES]; /* For each vertex, its index in the draw. */
    _Alignas(CACHE_LINE) float4 window[BATCH_VERTICES + MAX_LANES];
    /* By side and corner, 1 where a survivor has the vertex. All zero between batches. */
    _Alignas(CACHE_LINE) uint8_t wanted[2][4 * (BATCH_VERTICES + MAX_LANES)];
    uint32_t chosen[BATCH_VERTICES + 2 * MAX_LANES]; /* The wanted vertices of one side. */
    _Alignas(CACHE_LINE) float chosen_columns[MOST_COLUMNS * 3 * MESHLET_TRIANGLES + MAX_LANES];
    float4 varyings[BATCH_VARYINGS];
};

static inline uint32_t batch_vertex(const struct batch *batch, uint32_t primitive, unsigned corner)
{
    return batch->corner[corner][primitive] / 4;
}

/* Where a vertex's varyings start. They are worked out only for the survivors. */
static inline size_t varyings_at(const struct style *style, uint32_t vertex, enum side side)
{
    return (size_t)(vertex * style->lit_sides + (side & (style->lit_sides - 1))) *
           style->varying_count;
}

/* The position of one of the draw's vertices, or the meshlet's, in object space and in clip space.
 * The sums are those of kernels/place.c, so both find a vertex on the same side of a plane. */
void batch_position(const struct batch *batch, uint32_t index, float4 *object, float4 *clip);

/* Sets the batch's command, and works out its transform. */
void batch_start(struct batch *batch, const struct command *command);

/* Takes up to `most` primitives of one arity from the cursor's draw, and moves the cursor on.
 * It fills `index` and `rank`, and `edges` if the style needs them. */
void batch_assemble(struct batch *batch, struct cursor *cursor, uint32_t most);

/* The same from the cursor's meshlet, which is left to be unpacked. False if none of it can be
 * seen. */
bool batch_take_meshlet(struct batch *batch, struct cursor *cursor, uint32_t most);
