#include "proto/codec/compression.h"

#include <zstd.h>
#include <zstd_errors.h>

#include "proto/wire/message.h"

enum {
    WINDOW_LOG = 21,
    FAST_LEVEL = 1,
    THOROUGH_LEVEL = 3,
};

bool compressor_add(struct compressor *compressor, const void *data, size_t size, bool thorough)
{
    if (!compressor->zstd) {
        compressor->zstd = ZSTD_createCCtx();
        if (!compressor->zstd)
            return false;
        ZSTD_CCtx_setParameter(compressor->zstd, ZSTD_c_windowLog, WINDOW_LOG);
        ZSTD_CCtx_setParameter(compressor->zstd, ZSTD_c_compressionLevel,
                               thorough ? THOROUGH_LEVEL : FAST_LEVEL);
    }
    ZSTD_inBuffer in = {.src = data, .size = size};
    ZSTD_outBuffer out = {.size = ZSTD_compressBound(size)};
    compressor->output.size = 0;
    out.dst = bytes_extend(&compressor->output, out.size);
    if (!out.dst || ZSTD_compressStream2(compressor->zstd, &out, &in, ZSTD_e_flush) != 0)
        return false;
    compressor->output.size = out.pos;
    return true;
}

void compressor_destroy(struct compressor *compressor)
{
    ZSTD_freeCCtx(compressor->zstd);
    bytes_destroy(&compressor->output);
}

enum decompression decompressor_add(struct decompressor *decompressor, const void *data,
                                    size_t data_size, size_t size)
{
    if (size > MESSAGE_SAFE_FROM_CLIENT)
        return DECOMPRESSION_MALFORMED;
    if (!decompressor->zstd) {
        decompressor->zstd = ZSTD_createDCtx();
        if (!decompressor->zstd)
            return DECOMPRESSION_NO_MEMORY;
        ZSTD_DCtx_setParameter(decompressor->zstd, ZSTD_d_windowLogMax, WINDOW_LOG);
    }
    /* The spare byte shows a part that yields too much. */
    ZSTD_inBuffer in = {.src = data, .size = data_size};
    ZSTD_outBuffer out = {.size = size + 1};
    decompressor->output.size = 0;
    out.dst = bytes_extend(&decompressor->output, out.size);
    if (!out.dst)
        return DECOMPRESSION_NO_MEMORY;
    size_t result = ZSTD_decompressStream(decompressor->zstd, &out, &in);
    if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation)
        return DECOMPRESSION_NO_MEMORY;
    decompressor->output.size = size;
    bool whole = !ZSTD_isError(result) && in.pos == in.size && out.pos == size;
    return whole ? DECOMPRESSED : DECOMPRESSION_MALFORMED;
}

void decompressor_destroy(struct decompressor *decompressor)
{
    ZSTD_freeDCtx(decompressor->zstd);
    bytes_destroy(&decompressor->output);
}
