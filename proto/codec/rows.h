/* The filter before the lossless codecs. Shading changes slowly, so the differences between rows
 * repeat where the pixels do not. */
#pragma once

#include "proto/base/common.h"

/* Copies `size` bytes of rows, each but the first less the one above it. */
void rows_subtract(uint8_t *restrict to, const uint8_t *restrict from, size_t row_size,
                   size_t size);

/* Undoes that in place. */
void rows_add(uint8_t *rows, size_t row_size, size_t size);
