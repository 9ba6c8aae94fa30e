/* Many programs leave blending on for all that they draw. Where every alpha is 1 it changes
 * nothing, and such a draw can take the faster ways of an opaque one. */
#pragma once

#include "server/native/state/render_state.h"

/* Whether blending and texturing would let a fragment with an alpha of 1 replace its pixel. */
bool blends_to_nothing(const struct render_state *render);

/* Whether a draw is all filled polygons with an alpha of 1. It may say no to save time. */
bool draw_is_opaque(const struct render_state *render, const struct gl_state *state,
                    const struct draw *draw, uint64_t primitives);
