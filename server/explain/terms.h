/* The lighting equation taken apart, at a point of a draw. */
#pragma once

#include "proto/state/equation.h"
#include "server/explain/faces.h"

/* All that the equation asks of a surface, in eye space. */
struct surface_point {
    vector eye;
    vector normal; /* Reversed for the back. */
    vector material[MATERIAL_PROPERTIES];
};

enum term {
    TERM_AMBIENT,
    TERM_DIFFUSE,
    TERM_SPECULAR,
    LIGHT_TERMS
};

struct terms {
    vector emission;
    vector scene_ambient;
    struct light_terms {
        struct incidence incidence;
        vector color[LIGHT_TERMS];
    } source[LIGHT_COUNT]; /* In the order of the sources. */
};

/* `normals` is from make_normal_matrix. Without two-sided lighting, every side is the front. */
struct surface_point vertex_surface(const struct watched_draw *watched, const float normals[16],
                                    uint32_t vertex, enum side side);

void terms_at(struct terms *terms, const struct light_sources *sources,
              const struct surface_point *point);

/* One kind of term, over all the sources. */
vector terms_sum(const struct terms *terms, const struct light_sources *sources, enum term term);
