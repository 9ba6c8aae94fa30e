/* Compresses the pixels of a patch. */
#include "proto/codec/patch.h"

#include <lz4.h>
#include <stdlib.h>
#include <string.h>
#include <turbojpeg.h>
#include <zstd.h>

#include "proto/base/bytes.h"
#include "proto/codec/planes.h"
#include "proto/codec/symbols.h"

enum {
    ZSTD_LEVEL = 1,
    /* Shorter matches in filtered shading are chance, and cost more than the bytes they replace. */
    ZSTD_LEAST_MATCH = 7,
    /* Below it, halving the colour's resolution saves more than it costs. */
    FULL_CHROMA_QUALITY = 80,
};

struct patch_encoder {
    ZSTD_CCtx *zstd;
    tjhandle jpeg;
    struct bytes result; /* Room for what any codec makes of the patch in hand. */
    uint8_t planes[PATCH_MAX_SIZE];
    uint8_t symbols[SYMBOL_MAX_SIZE * PATCH_MAX_PIXELS];
};

struct patch_encoder *patch_encoder_new(void)
{
    struct patch_encoder *encoder = malloc(sizeof *encoder);
    if (!encoder)
        return NULL;
    encoder->zstd = ZSTD_createCCtx();
    encoder->jpeg = tjInitCompress();
    encoder->result = (struct bytes){0};
    if (!encoder->zstd || !encoder->jpeg) {
        patch_encoder_free(encoder);
        return NULL;
    }
    ZSTD_CCtx_setParameter(encoder->zstd, ZSTD_c_compressionLevel, ZSTD_LEVEL);
    ZSTD_CCtx_setParameter(encoder->zstd, ZSTD_c_minMatch, ZSTD_LEAST_MATCH);
    return encoder;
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

/* This and the next three add to the result, and return how many bytes, or 0 for a failure. */
static size_t add_compressed(struct patch_encoder *encoder, Wire__Codec codec, const void *in,
                             size_t size)
{
    size_t room = MAX(ZSTD_compressBound(size), (size_t)LZ4_compressBound((int)size));
    if (!bytes_reserve(&encoder->result, room))
        return 0;
    void *out = encoder->result.data + encoder->result.size;
    size_t added = codec == WIRE__CODEC__CODEC_LZ4
                       ? (size_t)LZ4_compress_default(in, out, (int)size, (int)room)
                       : ZSTD_compress2(encoder->zstd, out, room, in, size);
    if (ZSTD_isError(added))
        return 0;
    encoder->result.size += added;
    return added;
}

static size_t add_lossless(struct patch_encoder *encoder, const Wire__Patch *patch,
                           const uint32_t *colors, Wire__Codec codec)
{
    size_t count = patch_pixels(patch);
    for (unsigned channel = 0; channel < patch->channels; channel++)
        plane_split(encoder->planes + channel * count, colors, channel, patch->width,
                    patch->height);
    return add_compressed(encoder, codec, encoder->symbols,
                          symbols_pack(encoder->symbols, encoder->planes, count, patch->channels));
}

static size_t add_alpha(struct patch_encoder *encoder, const Wire__Patch *patch,
                        const uint32_t *colors)
{
    plane_split(encoder->planes, colors, ALPHA_CHANNEL, patch->width, patch->height);
    return add_compressed(encoder, WIRE__CODEC__CODEC_ZSTD, encoder->planes, patch_pixels(patch));
}

static size_t add_jpeg(struct patch_encoder *encoder, const Wire__Patch *patch,
                       const uint32_t *colors, int quality)
{
    int width = (int)patch->width;
    int height = (int)patch->height;
    int sampling = quality < FULL_CHROMA_QUALITY ? TJSAMP_420 : TJSAMP_444;
    unsigned long size = tjBufSize(width, height, sampling);
    if (!bytes_reserve(&encoder->result, size))
        return 0;
    uint8_t *out = encoder->result.data + encoder->result.size;
    if (tjCompress2(encoder->jpeg, (const uint8_t *)colors, width, 0, height, TJPF_RGBX, &out,
                    &size, sampling, quality, TJFLAG_NOREALLOC | TJFLAG_ACCURATEDCT) != 0)
        return 0;
    encoder->result.size += size;
    return size;
}

bool patch_compress(struct patch_encoder *encoder, Wire__Patch *patch, const uint32_t *colors,
                    Wire__Codec codec, int quality, uint8_t *out)
{
    size_t alpha_size = 0;
    bool made;
    encoder->result.size = 0;
    if (codec == WIRE__CODEC__CODEC_JPEG) {
        made = add_jpeg(encoder, patch, colors, quality);
        if (made && patch->channels == 4) {
            alpha_size = add_alpha(encoder, patch, colors);
            made = alpha_size;
        }
    } else {
        made = add_lossless(encoder, patch, colors, codec);
    }
    if (!made || encoder->result.size >= patch->size)
        return false;
    memcpy(out, encoder->result.data, encoder->result.size);
    patch->codec = codec;
    patch->size = encoder->result.size;
    patch->alpha_size = alpha_size;
    return true;
}
