/* Turns triangles, lines and points that lie in the window into primitives, and bins them. */
#pragma once

#include "server/native/setup/binner.h"

struct vertex {
    float4 window; /* x, y, depth and 1/w. */
    /* On a smooth line the last holds the distances across and along it from its middle, and half
     * its width and length. On a smooth point it holds the place on a disc of radius 1, and the
     * square of the radius of its core. */
    const float4 *varyings;
    float distance; /* From the eye plane. It is set only for a point that is attenuated. */
};

struct primitive_setup {
    const struct render_state *render;
    struct binner *binner;
    uint32_t rank;
    enum side side;
    const float4 *provoking;  /* The varyings that give a flat primitive its colours. */
    uint32_t stipple_counter; /* At the start of the next line. */
};

/* Twice a triangle's area once it is snapped to subpixels: above 0 if counter-clockwise. */
int64_t triangle_area(const struct vertex vertices[3]);

/* How much glPolygonOffset adds to a triangle's depth. */
float triangle_offset(const struct render_state *render, const struct vertex vertices[3]);

/* Fills a triangle, whichever way it runs. */
void setup_triangle(const struct primitive_setup *setup, const struct vertex vertices[3]);
void setup_line(const struct primitive_setup *setup, struct vertex from, struct vertex to);
void setup_point(const struct primitive_setup *setup, struct vertex vertex);
