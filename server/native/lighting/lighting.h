/* The inputs and outputs of the lighting equation, and its plain C form. */
#pragma once

#include "proto/state/state.h"

enum {
    BLOCK_VERTICES = 128
};

/* An exponent that all vertices share. */
struct power {
    float exponent;
    unsigned whole;   /* The same if it is a whole number from 1 to 128, and otherwise 0. */
    float least_base; /* Powers of less are next to nothing, and denormal numbers are slow. */
};

/* An enabled light, with all worked out that does not depend on the vertex. */
struct light_source {
    const struct light *light;
    float position[3]; /* With w divided out, or the unit vector towards a directional light. */
    float axis[3];     /* The spot direction, of unit length. */
    float cone;        /* The least cosine from the axis that is lit. */
    struct power focus;
    bool positional;
    bool spot;
};

struct light_set {
    struct light_source source[LIGHT_COUNT];
    unsigned count;
    const struct lighting *model;
};

/* Some vertices of one side of a surface, one component to an array. */
struct vertex_block {
    _Alignas(64) float eye[3][BLOCK_VERTICES]; /* With w divided out. */
    float normal[3][BLOCK_VERTICES];           /* Reversed for the back. */
    float material[MATERIAL_PROPERTIES][4][BLOCK_VERTICES];
    bool has_one_shininess; /* The draw has no array for it. */
    struct power shininess; /* If so. */
    /* The results, not yet clamped: all terms but the specular one, and that one. */
    _Alignas(64) float primary[3][BLOCK_VERTICES];
    float specular[3][BLOCK_VERTICES];
};

struct power power_of(float exponent);

/* The lights point into the state. */
void light_set_init(struct light_set *lights, const struct gl_state *state);

/* Lights the first `count` vertices. It is the reference for kernels/light.c. */
void light_vertices_plainly(const struct light_set *lights, struct vertex_block *block,
                            unsigned count);
