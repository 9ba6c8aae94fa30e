/* The pixels of small triangles, with a triangle in each lane. The rule is primitive_edge's, in
 * numbers that fit 32 bits because the triangles are small. */
#pragma once

#include "server/native/setup/gradients.h"
#include "server/native/simd/tier.h"
#include "server/native/vertex/chunk.h"

/* Twice the area of a triangle that spans fewer subpixels than this fits 32 bits. */
enum {
    EXACT_EXTENT = 1 << 15
};

/* Triangles that are snapped to subpixels. Only small ones have a true area. */
struct snapped {
    vuint x[3];
    vuint y[3];
    vuint low[2]; /* The least x and y. */
    vuint high[2];
    vint area;
    vuint extent; /* At least the width and the height in subpixels, and below twice the greater. */
    /* The box, in pixels. */
    vint left;
    vint bottom;
    vint width;
    vint height;
};

/* The three edges, counted from the corner of the box. */
struct edges {
    vuint value[3];
    vuint step_x[3];
    vuint step_y[3];
};

INLINE struct snapped snap_triangles(vfloat window[3][4])
{
    struct snapped t;
    for (unsigned k = 0; k < 3; k++) {
        t.x[k] = snap(window[k][0]);
        t.y[k] = snap(window[k][1]);
    }
    for (unsigned axis = 0; axis < 2; axis++) {
        t.low[axis] = snap(least(least(window[0][axis], window[1][axis]), window[2][axis]));
        t.high[axis] = snap(greatest(greatest(window[0][axis], window[1][axis]), window[2][axis]));
    }
    t.area = (vint)((t.x[1] - t.x[0]) * (t.y[2] - t.y[0]) - (t.x[2] - t.x[0]) * (t.y[1] - t.y[0]));
    t.extent = (t.high[0] - t.low[0]) | (t.high[1] - t.low[1]);
    t.left = pixel_from(t.low[0]);
    t.bottom = pixel_from(t.low[1]);
    t.width = pixel_from(t.high[0]) - t.left;
    t.height = pixel_from(t.high[1]) - t.bottom;
    return t;
}

INLINE struct edges edges_of(const struct snapped *t)
{
    struct edges edges;
    vuint flip = (vuint)(t->area >> 31);
    for (unsigned i = 0; i < 3; i++) {
        unsigned next = (i + 1) % 3;
        vuint step_x = edges.step_x[i] = ((t->y[i] - t->y[next]) ^ flip) - flip;
        vuint step_y = edges.step_y[i] = ((t->x[next] - t->x[i]) ^ flip) - flip;
        /* The sign of this is step_x's, or step_y's if that is 0. */
        vuint loses_ties = (vuint)((vint)((step_x << 16) + step_y) >> 31);
        vuint area = step_x * (((vuint)t->left << SUBPIXEL_BITS) - t->x[i]) +
                     step_y * (((vuint)t->bottom << SUBPIXEL_BITS) - t->y[i]);
        edges.value[i] = (vuint)((vint)(area + loses_ties) >> SUBPIXEL_BITS);
    }
    return edges;
}

/* Two 16-bit numbers to a lane, both the same. */
INLINE vuint twice(vuint value)
{
    return (value << 16) + value;
}

/* A survivor's bits for the covered pixels of a tiny triangle whose box is at most `side`. Its
 * edges' values fit 16 bits, so each lane tries two rows at once. They are raised by 2 to the 15th,
 * so that the top bit says that a pixel is inside. */
INLINE vint cover(const struct edges *edges, unsigned side)
{
    const uint32_t tops = 0x80008000;
    vuint row[3];
    for (unsigned i = 0; i < 3; i++)
        row[i] = twice(edges->value[i]) + tops + (edges->step_y[i] * (side / 2) << 16);
    vuint covered = {0};
#pragma GCC unroll 2
    for (unsigned y = 0; y < side / 2; y++) {
        vuint value[3] = {row[0], row[1], row[2]};
#pragma GCC unroll 4
        for (unsigned x = 0; x < side; x++) {
            unsigned down = 15 - (y * TINY_SIDE + x);
            covered |= (value[0] & value[1] & value[2]) >> down & tops >> down;
            for (unsigned i = 0; i < 3; i++)
                value[i] += twice(edges->step_x[i]);
        }
        for (unsigned i = 0; i < 3; i++)
            row[i] += twice(edges->step_y[i]);
    }
    return (vint)(covered << SURVIVOR_PIXELS | (covered & ~0xffffU) << side / 2 * TINY_SIDE);
}
