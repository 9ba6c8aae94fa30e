/* Draws on a multisampled tile what covers whole pixels: bitmaps, pixel rectangles, and lines and
 * points while GL_MULTISAMPLE is off. Each sample is taken in turn for a tile of its own. */
#pragma once

#include "server/native/raster/target.h"
#include "server/native/setup/primitive.h"

void fill_each_sample(const struct kernels *kernels, const struct primitive *primitive,
                      const struct tile_target *target);
