/* The zstd stream in which a client's messages go up. Later messages refer to earlier ones, so the
 * commands of a frame that repeats cost next to nothing. All zeros is an unused one of each. */
#pragma once

#include "proto/base/bytes.h"

struct compressor {
    struct ZSTD_CCtx_s *zstd; /* Owned. */
    struct bytes output;
};

struct decompressor {
    struct ZSTD_DCtx_s *zstd; /* Owned. */
    struct bytes output;
};

enum decompression {
    DECOMPRESSED,
    DECOMPRESSION_MALFORMED,
    DECOMPRESSION_NO_MEMORY,
};

/* Adds bytes to the stream, and leaves their part of it in `output`. The first call's `thorough`
 * chooses between ratio and speed. False if memory ran out, which ends the stream. */
bool compressor_add(struct compressor *compressor, const void *data, size_t size, bool thorough);
void compressor_destroy(struct compressor *compressor);

/* Takes the next part of the stream, which must yield exactly `size` bytes in `output`. */
enum decompression decompressor_add(struct decompressor *decompressor, const void *data,
                                    size_t data_size, size_t size);
void decompressor_destroy(struct decompressor *decompressor);
