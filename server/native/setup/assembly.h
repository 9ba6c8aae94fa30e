/* The way of a primitive that did not become fragments at once: clipping, facing and polygon modes.
 */
#pragma once

#include "server/native/setup/stipple.h"

/* Bins what is left of one of the chunk's survivors. */
void draw_survivor(const struct chunk *chunk, uint32_t survivor, uint32_t rank,
                   struct binner *binner, struct stipple_walk *walk);
