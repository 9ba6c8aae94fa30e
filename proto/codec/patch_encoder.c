#include "proto/codec/patch.h"

#include <lz4.h>
#include <stdlib.h>
#include <string.h>
#include <turbojpeg.h>
#include <zstd.h>

#include "proto/base/bytes.h"
#include "proto/codec/rows.h"

enum {
    ZSTD_LEVEL = 1,
    FULL_CHROMA_QUALITY =
        80, /* Below it, halving the colour's resolution saves more than it costs. */
};

struct patch_encoder {
    ZSTD_CCtx *zstd;
    tjhandle jpeg;
    struct bytes result; /* Room for what any codec makes of the patch in hand. */
    uint8_t differences[PATCH_MAX_SIZE];
    uint8_t alpha[PATCH_MAX_PIXELS];
};

struct patch_encoder *patch_encoder_new(void)
{
    struct patch_encoder *encoder = malloc(sizeof *encoder);
    if (!encoder)
        return NULL;
    encoder->zstd = ZSTD_createCCtx();
    encoder->jpeg = tjInitCompress();
    encoder->result = (struct bytes){0};
    if (encoder->zstd && encoder->jpeg)
        return encoder;
    patch_encoder_free(encoder);
    return NULL;
}

void patch_encoder_free(struct patch_encoder *encoder)
{
    if (!encoder)
        return;
    ZSTD_freeCCtx(encoder->zstd);
    if (encoder->jpeg)
        tjDestroy(encoder->jpeg);
    bytes_destroy(&encoder->result);
    free(encoder);
}

/* This and the next add to the result, and return how many bytes, or 0 for a failure. */
static size_t add_lossless(struct patch_encoder *encoder, Wire__Codec codec, const uint8_t *rows,
                           size_t row_size, size_t size)
{
    size_t room = MAX(ZSTD_compressBound(size), (size_t)LZ4_compressBound((int)size));
    if (!bytes_reserve(&encoder->result, room))
        return 0;
    void *out = encoder->result.data + encoder->result.size;
    const void *in = encoder->differences;
    rows_subtract(encoder->differences, rows, row_size, size);
    size_t added = codec == WIRE__CODEC__CODEC_LZ4
                       ? (size_t)LZ4_compress_default(in, out, (int)size, (int)room)
                       : ZSTD_compressCCtx(encoder->zstd, out, room, in, size, ZSTD_LEVEL);
    if (ZSTD_isError(added))
        return 0;
    encoder->result.size += added;
    return added;
}

static size_t add_jpeg(struct patch_encoder *encoder, const Wire__Patch *patch, const uint8_t *raw,
                       int quality)
{
    int width = (int)patch->width;
    int height = (int)patch->height;
    int sampling = quality < FULL_CHROMA_QUALITY ? TJSAMP_420 : TJSAMP_444;
    unsigned long size = tjBufSize(width, height, sampling);
    if (!bytes_reserve(&encoder->result, size))
        return 0;
    uint8_t *out = encoder->result.data + encoder->result.size;
    if (tjCompress2(encoder->jpeg, raw, width, 0, height,
                    patch->channels == 4 ? TJPF_RGBX : TJPF_RGB, &out, &size, sampling, quality,
                    TJFLAG_NOREALLOC | TJFLAG_ACCURATEDCT) != 0)
        return 0;
    encoder->result.size += size;
    return size;
}

static size_t add_alpha(struct patch_encoder *encoder, const Wire__Patch *patch, const uint8_t *raw)
{
    size_t count = (size_t)patch->width * patch->height;
    for (size_t i = 0; i < count; i++)
        encoder->alpha[i] = raw[4 * i + 3];
    return add_lossless(encoder, WIRE__CODEC__CODEC_ZSTD, encoder->alpha, patch->width, count);
}

bool patch_compress(struct patch_encoder *encoder, Wire__Patch *patch, const uint8_t *raw,
                    Wire__Codec codec, int quality, uint8_t *out)
{
    size_t alpha_size = 0;
    bool made;
    encoder->result.size = 0;
    if (codec == WIRE__CODEC__CODEC_JPEG) {
        made = add_jpeg(encoder, patch, raw, quality);
        if (made && patch->channels == 4) {
            alpha_size = add_alpha(encoder, patch, raw);
            made = alpha_size;
        }
    } else {
        size_t row_size = (size_t)patch->width * patch->channels;
        made = add_lossless(encoder, codec, raw, row_size, patch_raw_size(patch));
    }
    if (!made || encoder->result.size >= patch->size)
        return false;
    memcpy(out, encoder->result.data, encoder->result.size);
    patch->codec = codec;
    patch->size = encoder->result.size;
    patch->alpha_size = alpha_size;
    return true;
}
