/* Some primitives of one draw on their way through the geometry stage. A batch is small enough to
 * stay in one core's cache. Nothing that comes out of it depends on where it starts or ends. */
#pragma once

#include "server/native/command.h"

enum {
    BATCH_BITS = 13,
    BATCH_PRIMITIVES = 1 << BATCH_BITS,
    BATCH_VERTICES = 3 * BATCH_PRIMITIVES,
    /* Kernels work on whole vectors, so arrays have room for this many items past their end. */
    MAX_LANES = 16,
    RECENT_VERTICES = 1 << 14,

    SMALL_SIDE = 16, /* A triangle whose pixels fit a box of this side is cheaper as specks. */
    SQUARE_SIDE = 4, /* Its pixels are found in squares of this side. */
    SPRAY_TRIANGLES = 128,
    SPRAY_FULL = 2048, /* A spray with this many specks takes no further vector of triangles. */
    SPRAY_SPECKS = SPRAY_FULL + MAX_LANES * (SMALL_SIDE * SMALL_SIDE + 2),
    KEY_ALPHA = 16,
};

/* A vertex in the window is x, y, depth and 1/w. For one that needs clipping, the last is instead
 * these bits: the sign, and one for each plane that the vertex is outside. */
enum {
    FRUSTUM_PLANES = 6,
    ALL_PLANES = FRUSTUM_PLANES + CLIP_PLANE_COUNT,
    OUTSIDE_PLANES = (1 << ALL_PLANES) - 1,
};
#define OUTSIDE 0x80000000U

/* A primitive that may be seen is its number in the batch, and these bits. A triangle that fits
 * one square has a bit for each of its pixels in the upper half. */
enum {
    SURVIVOR_NUMBER = BATCH_PRIMITIVES - 1,
    SURVIVOR_BACK = 1 << BATCH_BITS,
    SURVIVOR_UNDECIDED = 2 << BATCH_BITS, /* It may need clipping, and may face either way. */
    SURVIVOR_SMALL = 4 << BATCH_BITS,     /* It becomes specks. */
};

/* A draw's matrices, in the forms that its vertices need. */
struct transform {
    _Alignas(float4) float to_clip[16];
    float normal[3][3];                    /* By rows, with GL_RESCALE_NORMAL's factor. */
    float clip_plane[CLIP_PLANE_COUNT][4]; /* In object space. */
};

/* The specks of the survivors from `first` up to `end`, in order. */
struct spray {
    uint32_t first;
    uint32_t end;
    uint32_t count;
    uint32_t before[SPRAY_TRIANGLES]; /* For a survivor that is not small: the specks before it. */
    uint32_t item[SPRAY_SPECKS];
    uint32_t key[SPRAY_SPECKS];     /* A speck's tile, and from bit KEY_ALPHA its alpha. */
    uint32_t run_end[SPRAY_SPECKS]; /* Where each run of specks with one key ends. */
};

struct batch {
    const struct command *command;
    struct transform transform;
    unsigned arity; /* Corners to a primitive. The last gives a flat one its colour. */
    uint32_t count;
    uint32_t vertex_count;
    uint32_t survivor_count;
    struct patch patch;
    struct spray spray;

    uint32_t index[BATCH_VERTICES + MAX_LANES];      /* For each corner, a vertex of the draw. */
    uint16_t corner[BATCH_VERTICES + 3 * MAX_LANES]; /* For each corner, one of the batch. */
    uint8_t edges[BATCH_PRIMITIVES];                 /* A bit for each corner that starts one. */
    uint32_t survivor[BATCH_PRIMITIVES + MAX_LANES];
    uint16_t recent[RECENT_VERTICES]; /* By the low bits of an index, its likely vertex. */

    uint32_t source[BATCH_VERTICES + MAX_LANES]; /* For each vertex, its index in the draw. */
    float4 window[BATCH_VERTICES + MAX_LANES];
    uint32_t wanted[2][BATCH_VERTICES + MAX_LANES]; /* By side. All zero between batches. */
    uint32_t chosen[BATCH_VERTICES + 2 * MAX_LANES];
    float4 varyings[2 * BATCH_VERTICES * MAX_VARYINGS];
};

/* Where a vertex's varyings start. They are worked out only for the survivors. */
static inline size_t varyings_at(const struct style *style, uint32_t vertex, enum side side)
{
    return (size_t)(vertex * style->lit_sides + (side & (style->lit_sides - 1))) *
           style->varying_count;
}

/* The position of one of the draw's vertices in object space and in clip space. The sums are
 * those of kernels/place.c, so both find a vertex on the same side of a plane. */
void batch_position(const struct batch *batch, uint32_t index, float4 *object, float4 *clip);

static inline float plane_distance(const float plane[4], float4 point)
{
    return point[0] * plane[0] + point[1] * plane[1] + point[2] * plane[2] + point[3] * plane[3];
}

/* Sets the batch's command, and works out its transform. */
void batch_start(struct batch *batch, const struct command *command);

/* Takes up to `most` primitives of one arity from the cursor's draw, and moves the cursor on.
 * It fills `index`, and `edges` if the style needs them. */
void batch_assemble(struct batch *batch, struct cursor *cursor, uint32_t most);
