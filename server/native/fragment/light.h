/* Lighting at every pixel. */
#pragma once

#include "server/native/fragment/shading.h"
#include "server/native/state/pixel_lights.h"

/* Puts the surface under each fragment into a block, and its shadows into `visible`, which the
 * block then points at. */
void TIERED(find_surfaces)(const struct render_state *render, const struct bundle *bundle,
                           struct vertex_block *block, float visible[LIGHT_COUNT][BLOCK_VERTICES]);

/* Gives fragments, which shade_plainly has been over, their lit colours. With a separate specular
 * colour, that goes into `highlights`. */
void TIERED(light_fragments)(const struct render_state *render, struct bundle *bundle,
                             vfloat highlights[BUNDLE][3]);

/* The share of a light that reaches each live lane's point, which has a unit normal. */
vfloat TIERED(shadow_visibility)(const struct bound_shadow *shadow, vint live,
                                 const vfloat point[3], const vfloat normal[3]);
