/* Fixed-function vertex processing in plain C, for the few vertices that are not drawn: the raster
 * position, and those of selection and feedback. */
#pragma once

#include "proto/state/equation.h"

struct vertex_stage {
    const struct gl_state *state;
    float inverse[16]; /* Of the modelview matrix. */
    float rescale;
    struct light_sources lights;
};

struct processed_vertex {
    float eye[4];
    float clip[4];
    float color[2][4]; /* By side. Colours are clamped. */
    float secondary_color[2][4];
    float texcoord[TEXTURE_UNITS][4];
};

/* The stage points into the state. */
void vertex_stage_init(struct vertex_stage *stage, const struct gl_state *state);

/* Gives every attribute its current value. */
void vertex_attributes_init(float attributes[SLOT_COUNT][4], const struct gl_state *state);

/* Gives a vertex its eye and clip coordinates. */
void vertex_place(const struct vertex_stage *stage, const float position[4],
                  struct processed_vertex *vertex);

/* Gives a placed vertex its colours, and the texture coordinates of the first `units`. */
void vertex_shade(const struct vertex_stage *stage, const float (*attributes)[4], unsigned units,
                  struct processed_vertex *vertex);

enum {
    PLANE_RIGHT,
    PLANE_LEFT,
    PLANE_TOP,
    PLANE_BOTTOM,
    PLANE_NEAR,
    PLANE_FAR,
    FRUSTUM_PLANES, /* The program's own planes follow. */
    ALL_PLANES = FRUSTUM_PLANES + CLIP_PLANE_COUNT,
};

/* Negative where a plane clips the vertex away, and 0 for a plane of the program's that is off. */
float vertex_plane_distance(const struct gl_state *state, const struct processed_vertex *vertex,
                            unsigned plane);

bool vertex_is_inside(const struct gl_state *state, const struct processed_vertex *vertex);

/* The window's x, y and z, and the w of clip space. */
void vertex_to_window(const struct viewport *viewport, const float clip[4], float window[4]);
