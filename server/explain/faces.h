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
struct watched_draw {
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

vector vertex_attribute(const struct watched_draw *watched, enum slot slot, uint32_t vertex);

/* A vertex's position through a matrix, divided by its w. */
vector vertex_position(const struct watched_draw *watched, const float matrix[16], uint32_t vertex);

/* Carries normals into eye space as lighting does, short of GL_NORMALIZE. False if the modelview
 * has no inverse. */
bool make_normal_matrix(float matrix[16], const struct gl_state *state);
vector vertex_normal(const struct watched_draw *watched, const float matrix[16], uint32_t vertex);

/* Where the picture is seen from, in eye space: a point, or with a w of 0 the way that is looked.
 * Some programs keep their camera in the projection, so it need not be the origin. */
vector find_viewpoint(const struct gl_state *state);

static inline vector line_of_sight(vector viewpoint, vector point)
{
    return viewpoint[3] != 0 ? (point - viewpoint) * (vector){1, 1, 1} : viewpoint;
}

/* A triangle's area on the screen, from its corners in eye space. It is positive for a front face,
 * and in no particular unit. */
float facing_area(const struct gl_state *state, const vector corners[3]);

enum texturing {
    UNTEXTURED,
    MODULATED,
    MIXED,    /* A texture adds to the lit colour, or covers some of it. */
    REPLACED, /* None of it shows. */
};

enum texturing texturing_of(const struct gl_state *state);
