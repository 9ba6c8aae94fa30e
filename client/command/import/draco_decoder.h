/* Runs Draco's own program, for what Assimp cannot decode. */
#pragma once

#include "proto/base/bytes.h"

/* Replaces `indices` with those of a stream's triangles, as uint32_t. False if the stream is bad.
 * It gives up if the program is not installed. */
bool draco_decoder_indices(const void *stream, size_t size, struct bytes *indices);
