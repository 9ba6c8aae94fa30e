/* A draw's triangles one by one, or an even sample of them, and the geometry to judge them by. */
#pragma once

#include "proto/base/vector.h"
#include "proto/state/state.h"

/* True if a colour adds any red, green or blue, or takes any away. */
static inline bool has_color(const float color[3])
{
    return color[0] != 0 || color[1] != 0 || color[2] != 0;
}

/* A draw, and the state that it is made in. */
struct geometry {
    const struct gl_state *state;
    const struct draw *draw;
};

/* A triangle in its winding order. Each vertex of points and lines is a face with no area. */
struct face {
    uint32_t corner[3];
};

struct face_walk {
    const struct draw *draw;
    uint64_t total;  /* The draw's faces. */
    uint64_t stride; /* One face is taken from each stretch of this many. */
    uint64_t taken;
    uint32_t run;
    uint64_t run_start; /* The faces before `run`. */
};

/* Starts a walk over all of a draw's faces, or over a sample if there are more than `limit`. */
struct face_walk face_walk_start(const struct draw *draw, uint64_t limit);
bool face_walk_next(struct face_walk *walk, struct face *face);

vector vertex_attribute(const struct geometry *geometry, enum slot slot, uint32_t vertex);

/* A vertex's position through a matrix, divided by its w. */
vector vertex_position(const struct geometry *geometry, const float matrix[16], uint32_t vertex);

/* A triangle's area on the screen, from its corners in eye space. It is positive for a front face,
 * and in no particular unit. */
float facing_area(const struct gl_state *state, const vector corners[3]);

bool is_culled(const struct gl_state *state, enum side side);
