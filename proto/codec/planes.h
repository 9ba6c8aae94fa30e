/* The filter before the lossless codecs. Each channel becomes a plane of its own, in which a byte
 * is less its neighbours to the left and above, and plus the one above the left. Smooth shading is
 * nearly linear, so this leaves little but zeros and ones. */
#pragma once

#include "proto/base/common.h"

/* Makes the plane of one channel from packed rows of colours. */
void plane_split(uint8_t *restrict plane, const uint32_t *restrict colors, unsigned channel,
                 size_t width, size_t height);

/* Undoes the filter in place. */
void plane_restore(uint8_t *plane, size_t width, size_t height);

/* Makes `count` colours from the four restored planes that stand one after another. */
void planes_join(uint32_t *restrict colors, const uint8_t *restrict planes, size_t count);
