/* GL_COMBINE: section 3.8.13 of the OpenGL 2.1 specification. */
#pragma once

#include "server/native/fragment/shading.h"

/* What a combiner can take, besides its constant and the colour so far. */
struct combiner_sources {
    struct lookup lookups[TEXTURE_UNITS][BUNDLE]; /* By stage. */
    vfloat primary[BUNDLE][4];
};

/* Gives the fragments the colours that one stage makes. */
void TIERED(combine_stage)(const struct render_state *render, unsigned stage,
                           const struct combiner_sources *sources, struct bundle *bundle);
