/* Cuts primitives down to the view volume and the user's clip planes. */
#pragma once

#include "server/native/vertex/chunk.h"

enum {
    /* Each plane adds one vertex to a convex polygon. Rounding can make one slightly concave. */
    POLYGON_VERTICES = 3 + 2 * ALL_PLANES
};

struct polygon_vertex {
    float4 window;
    float share[3];   /* Of each corner of the primitive that it came from. */
    int corner;       /* The one that it is, or -1 if a plane made it. */
    bool starts_edge; /* The edge to the next vertex is drawn by GL_LINE. */
};

/* What is left of a line or a triangle. */
struct clipped {
    unsigned count;
    struct polygon_vertex vertex[POLYGON_VERTICES];
};

/* OUTSIDE and the planes for a vertex that needs clipping, and 0 for any other. */
static inline uint32_t vertex_outside(const struct chunk *chunk, uint32_t vertex)
{
    union {
        float4 floats;
        uint32_t bits[4];
    } window = {chunk->window[vertex]};
    return window.bits[3] & OUTSIDE ? window.bits[3] : 0;
}

/* Clips one of the chunk's lines or triangles. A corner that is inside keeps its exact place, and
 * an edge is cut at the same point for every primitive that has it, so no crack opens. One with
 * a corner that is not finite is dropped. */
void clip_primitive(const struct chunk *chunk, uint32_t number, struct clipped *result);
