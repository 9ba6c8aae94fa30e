/* The second step before the lossless codecs. Nearly all that planes.h leaves of a shaded pixel is
 * between -2 and 2, and its three colours tend to move together. As one byte, they give the codec a
 * third as much to read, and let it see how they go together. frame.proto has the layout. */
#pragma once

#include "proto/base/common.h"

/* The most bytes that one pixel takes. */
#define SYMBOL_MAX_SIZE 5

/* Packs three or four planes of `count` bytes, and returns the size of the result. */
size_t symbols_pack(uint8_t *restrict out, const uint8_t *restrict planes, size_t count,
                    unsigned channels);

/* False unless the `size` bytes hold exactly those planes. */
bool symbols_unpack(uint8_t *restrict planes, size_t count, unsigned channels,
                    const uint8_t *restrict in, size_t size);
