#include "proto/codec/patch.h"

#include <lz4.h>
#include <stdlib.h>
#include <turbojpeg.h>
#include <zstd.h>

#include "proto/codec/rows.h"

/* A library's state is made when its codec is first met. */
struct patch_decoder {
    ZSTD_DCtx *zstd;
    tjhandle jpeg;
    uint8_t raw[PATCH_MAX_SIZE];
    uint8_t alpha[PATCH_MAX_PIXELS];
};

struct patch_decoder *patch_decoder_new(void)
{
    return calloc(1, sizeof(struct patch_decoder));
}

static void forget_jpeg(struct patch_decoder *decoder)
{
    if (decoder->jpeg)
        tjDestroy(decoder->jpeg);
    decoder->jpeg = NULL;
}

void patch_decoder_free(struct patch_decoder *decoder)
{
    if (!decoder)
        return;
    ZSTD_freeDCtx(decoder->zstd);
    forget_jpeg(decoder);
    free(decoder);
}

static bool expand_lz4(uint8_t *out, size_t out_size, const uint8_t *data, size_t size)
{
    return LZ4_decompress_safe((const char *)data, (char *)out, (int)size, (int)out_size) ==
           (int)out_size;
}

static bool expand_zstd(struct patch_decoder *decoder, uint8_t *out, size_t out_size,
                        const uint8_t *data, size_t size)
{
    if (!decoder->zstd)
        decoder->zstd = ZSTD_createDCtx();
    return decoder->zstd &&
           ZSTD_decompressDCtx(decoder->zstd, out, out_size, data, size) == out_size;
}

static bool expand_alpha(struct patch_decoder *decoder, const Wire__Patch *patch,
                         const uint8_t *data)
{
    size_t count = (size_t)patch->width * patch->height;
    if (!expand_zstd(decoder, decoder->alpha, count, data, patch->alpha_size))
        return false;
    rows_add(decoder->alpha, patch->width, count);
    for (size_t i = 0; i < count; i++)
        decoder->raw[4 * i + 3] = decoder->alpha[i];
    return true;
}

static bool expand_jpeg(struct patch_decoder *decoder, const Wire__Patch *patch,
                        const uint8_t *data)
{
    if (!decoder->jpeg)
        decoder->jpeg = tjInitDecompress();
    if (!decoder->jpeg || patch->alpha_size >= patch->size)
        return false;
    size_t size = patch->size - patch->alpha_size;
    int width = 0;
    int height = 0;
    int sampling;
    int colors;
    if (tjDecompressHeader3(decoder->jpeg, data, size, &width, &height, &sampling, &colors) != 0 ||
        width != (int)patch->width || height != (int)patch->height)
        return false;
    bool alpha = patch->channels == 4;
    int flags = TJFLAG_ACCURATEDCT | TJFLAG_STOPONWARNING | TJFLAG_LIMITSCANS;
    return tjDecompress2(decoder->jpeg, data, size, decoder->raw, width, 0, height,
                         alpha ? TJPF_RGBX : TJPF_RGB, flags) == 0 &&
           (!alpha || expand_alpha(decoder, patch, data + size));
}

/* The patch's raw rows, or NULL if the data does not hold exactly those. */
static const uint8_t *expand(struct patch_decoder *decoder, const Wire__Patch *patch,
                             const uint8_t *data)
{
    size_t raw_size = patch_raw_size(patch);
    bool whole;
    switch (patch->codec) {
    case WIRE__CODEC__CODEC_RAW:
        return patch->size == raw_size ? data : NULL;
    case WIRE__CODEC__CODEC_JPEG:
        if (expand_jpeg(decoder, patch, data))
            return decoder->raw;
        /* What a damaged file leaves in the library's state would spoil the next one. */
        forget_jpeg(decoder);
        return NULL;
    case WIRE__CODEC__CODEC_LZ4:
        whole = expand_lz4(decoder->raw, raw_size, data, patch->size);
        break;
    case WIRE__CODEC__CODEC_ZSTD:
        whole = expand_zstd(decoder, decoder->raw, raw_size, data, patch->size);
        break;
    default:
        return NULL;
    }
    if (!whole)
        return NULL;
    rows_add(decoder->raw, (size_t)patch->width * patch->channels, raw_size);
    return decoder->raw;
}

const char *patch_paint(struct patch_decoder *decoder, const Wire__Patch *patch,
                        const uint8_t *data, const struct pixel_target *target)
{
    uint64_t pixels = (uint64_t)patch->width * patch->height;
    if (pixels == 0)
        return "an empty patch";
    if (patch->channels == 0) {
        pixels_fill(target, patch_area(patch), patch->color);
        return NULL;
    }
    if (patch->channels != 3 && patch->channels != 4)
        return "a patch that is neither RGB nor RGBA";
    if (pixels > PATCH_MAX_PIXELS)
        return "a patch with too many pixels";
    struct pixel_source source = {.top_row = expand(decoder, patch, data),
                                  .stride = (ptrdiff_t)patch->width * patch->channels,
                                  .channels = patch->channels,
                                  .alpha = patch->color >> 24};
    if (!source.top_row)
        return "a patch that cannot be decoded";
    pixels_copy(target, patch_area(patch), &source);
    return NULL;
}
