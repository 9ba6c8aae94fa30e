/* The inputs and outputs of the lighting equation. */
#pragma once

#include "proto/state/equation.h"

enum {
    BLOCK_VERTICES = 128
};

/* An exponent that all vertices share. */
struct power {
    float exponent;
    unsigned whole;   /* The same if it is a whole number from 1 to 128, and otherwise 0. */
    float least_base; /* Powers of less are next to nothing, and denormal numbers are slow. */
};

struct light_set {
    struct light_sources sources;
    struct power focus[LIGHT_COUNT]; /* Each source's spot exponent. */
};

/* Some vertices of one side of a surface, one component to an array. */
struct vertex_block {
    _Alignas(64) float eye[3][BLOCK_VERTICES]; /* With w divided out. */
    float normal[3][BLOCK_VERTICES];           /* Reversed for the back. */
    float material[MATERIAL_PROPERTIES][4][BLOCK_VERTICES];
    bool has_one_shininess; /* The draw has no array for it. */
    struct power shininess; /* If so. */
    unsigned shadowed; /* A bit for each source whose diffuse and specular light is scaled... */
    float (*visible)[BLOCK_VERTICES]; /* ...by its row of these. */
    /* The results, not yet clamped: all terms but the specular one, and that one. */
    _Alignas(64) float primary[3][BLOCK_VERTICES];
    float specular[3][BLOCK_VERTICES];
};

struct power power_of(float exponent);

/* The lights point into the state. */
void light_set_init(struct light_set *lights, const struct gl_state *state);

/* Lights the first `count` vertices. It is the reference for lighting_simd.c. */
void light_vertices_plainly(const struct light_set *lights, struct vertex_block *block,
                            unsigned count);
