/* The lighting equation in plain C, for one vertex. The pipeline's vector kernels are held to it.
 */
#pragma once

#include "proto/state/state.h"

/* A light that is on, with what is the same for every vertex worked out. */
struct light_source {
    const struct light *light;
    bool positional;
    bool spot;
    float position[3]; /* Or the unit vector towards a directional light. */
    float axis[3];     /* Of a spotlight, as a unit vector. */
    float cone;        /* The least cosine that a spotlight reaches. */
};

struct light_sources {
    const struct lighting *model;
    unsigned count;
    struct light_source source[LIGHT_COUNT];
};

/* The sources point into the state. */
void light_sources_init(struct light_sources *sources, const struct gl_state *state);

/* Gives the specular term, and the sum of all others in `primary`. Neither is clamped. */
void light_vertex(const struct light_sources *sources, const float (*material)[4],
                  const float eye[3], const float normal[3], float primary[3], float specular[3]);

/* The factors of one source's terms. */
struct incidence {
    float attenuation;
    float spot;
    float facing;    /* max(n.l, 0) */
    float highlight; /* max(n.h, 0) to the power of the shininess, or 0 where no light falls. */
};

struct incidence light_incidence(const struct light_sources *sources, unsigned which,
                                 const float eye[3], const float normal[3], float shininess);
