/* Paints patches, whose data it does not trust. */
#include "proto/codec/patch.h"

#include <lz4.h>
#include <stdlib.h>
#include <string.h>
#include <turbojpeg.h>
#include <zstd.h>

#include "proto/codec/planes.h"
#include "proto/codec/symbols.h"

/* A library's state is made when its codec is first met. */
struct patch_decoder {
    ZSTD_DCtx *zstd;
    tjhandle jpeg;
    uint8_t symbols[SYMBOL_MAX_SIZE * PATCH_MAX_PIXELS];
    uint8_t planes[PATCH_MAX_SIZE];
    uint32_t colors[PATCH_MAX_PIXELS];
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

/* The size of what the data holds, or 0 if it is damaged or holds more than `room`. */
static size_t decompress(struct patch_decoder *decoder, Wire__Codec codec, const uint8_t *data,
                         size_t data_size, uint8_t *out, size_t room)
{
    if (codec == WIRE__CODEC__CODEC_LZ4) {
        int size = LZ4_decompress_safe((const char *)data, (char *)out, (int)data_size, (int)room);
        return (size_t)MAX(size, 0);
    }
    if (!decoder->zstd)
        decoder->zstd = ZSTD_createDCtx();
    size_t size =
        decoder->zstd ? ZSTD_decompressDCtx(decoder->zstd, out, room, data, data_size) : 0;
    return ZSTD_isError(size) ? 0 : size;
}

static bool expand_lossless(struct patch_decoder *decoder, const Wire__Patch *patch,
                            const uint8_t *data)
{
    size_t count = patch_pixels(patch);
    size_t size = decompress(decoder, patch->codec, data, patch->size, decoder->symbols,
                             SYMBOL_MAX_SIZE * count);
    if (!symbols_unpack(decoder->planes, count, patch->channels, decoder->symbols, size))
        return false;
    for (unsigned channel = 0; channel < patch->channels; channel++)
        plane_restore(decoder->planes + channel * count, patch->width, patch->height);
    if (patch->channels == 3)
        memset(decoder->planes + ALPHA_CHANNEL * count, (int)(patch->color >> 24), count);
    planes_join(decoder->colors, decoder->planes, count);
    return true;
}

/* What a damaged file leaves in the library's state would spoil the next one. */
static bool expand_jpeg(struct patch_decoder *decoder, const Wire__Patch *patch,
                        const uint8_t *data, size_t size)
{
    int width = 0;
    int height = 0;
    int sampling;
    int space;
    if (!decoder->jpeg)
        decoder->jpeg = tjInitDecompress();
    if (decoder->jpeg &&
        tjDecompressHeader3(decoder->jpeg, data, size, &width, &height, &sampling, &space) == 0 &&
        width == (int)patch->width && height == (int)patch->height &&
        tjDecompress2(decoder->jpeg, data, size, (uint8_t *)decoder->colors, width, 0, height,
                      TJPF_RGBX,
                      TJFLAG_ACCURATEDCT | TJFLAG_STOPONWARNING | TJFLAG_LIMITSCANS) == 0)
        return true;
    forget_jpeg(decoder);
    return false;
}

static bool expand_lossy(struct patch_decoder *decoder, const Wire__Patch *patch,
                         const uint8_t *data)
{
    size_t count = patch_pixels(patch);
    size_t size = patch->size - patch->alpha_size;
    if (patch->alpha_size >= patch->size || !expand_jpeg(decoder, patch, data, size))
        return false;
    if (patch->channels == 3)
        memset(decoder->planes, (int)(patch->color >> 24), count);
    else if (decompress(decoder, WIRE__CODEC__CODEC_ZSTD, data + size, patch->alpha_size,
                        decoder->planes, count) == count)
        plane_restore(decoder->planes, patch->width, patch->height);
    else
        return false;
    uint8_t *bytes = (uint8_t *)decoder->colors;
    for (size_t i = 0; i < count; i++)
        bytes[4 * i + ALPHA_CHANNEL] = decoder->planes[i];
    return true;
}

/* The patch's rows, or NULL if the data does not hold exactly those. */
static const void *expand(struct patch_decoder *decoder, const Wire__Patch *patch,
                          const uint8_t *data)
{
    switch (patch->codec) {
    case WIRE__CODEC__CODEC_RAW:
        return patch->size == patch_raw_size(patch) ? data : NULL;
    case WIRE__CODEC__CODEC_LZ4:
    case WIRE__CODEC__CODEC_ZSTD:
        return expand_lossless(decoder, patch, data) ? decoder->colors : NULL;
    case WIRE__CODEC__CODEC_JPEG:
        return expand_lossy(decoder, patch, data) ? decoder->colors : NULL;
    default:
        return NULL;
    }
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
    unsigned channels = patch->codec == WIRE__CODEC__CODEC_RAW ? patch->channels : 4;
    struct pixel_source source = {.top_row = expand(decoder, patch, data),
                                  .stride = (ptrdiff_t)patch->width * channels,
                                  .channels = channels,
                                  .alpha = patch->color >> 24};
    if (!source.top_row)
        return "a patch that cannot be decoded";
    pixels_copy(target, patch_area(patch), &source);
    return NULL;
}
