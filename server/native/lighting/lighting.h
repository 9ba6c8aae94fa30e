/* The inputs and outputs of the lighting equation, and its plain C form. */
#pragma once

#include "proto/state/state.h"

enum {
    PATCH_VERTICES = 128
};

/* An exponent that all vertices share. */
struct power {
    float exponent;
    unsigned whole;   /* The same if it is a whole number from 1 to 128, and otherwise 0. */
    float least_base; /* Powers of less are next to nothing, and denormal numbers are slow. */
};

/* An enabled light, with all worked out that does not depend on the vertex. */
struct lamp {
    const struct light *light;
    float position[3]; /* With w divided out, or the unit vector towards a directional light. */
    float axis[3];     /* The spot direction, of unit length. */
    float cone;        /* The least cosine from the axis that is lit. */
    struct power focus;
    bool positional;
    bool spot;
};

struct lamps {
    struct lamp lamp[LIGHT_COUNT];
    unsigned count;
    const struct lighting *model;
};

/* Some vertices of one side of a surface, one component to an array. */
struct patch {
    _Alignas(64) float eye[3][PATCH_VERTICES]; /* With w divided out. */
    float normal[3][PATCH_VERTICES];           /* Reversed for the back. */
    float material[MATERIAL_PROPERTIES][4][PATCH_VERTICES];
    bool has_one_shininess; /* The draw has no array for it. */
    struct power shininess; /* If so. */
    /* The results, not yet clamped: all terms but the specular one, and that one. */
    _Alignas(64) float matte[3][PATCH_VERTICES];
    float gloss[3][PATCH_VERTICES];
};

struct power power_of(float exponent);

/* The lamps point into the state. */
void lamps_init(struct lamps *lamps, const struct gl_state *state);

/* Lights the first `count` vertices. It is the reference for kernels/light.c. */
void light_patch_plainly(const struct lamps *lamps, struct patch *patch, unsigned count);
