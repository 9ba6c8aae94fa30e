/* The data of one patch of a picture, in each codec that frame.proto describes. */
#pragma once

#include <frame.pb-c.h>

#include "proto/codec/pixels.h"

enum {
    PATCH_MAX_PIXELS = 65536,
    PATCH_MAX_SIZE = 4 * PATCH_MAX_PIXELS,
};

static inline size_t patch_pixels(const Wire__Patch *patch)
{
    return (size_t)patch->width * patch->height;
}

static inline size_t patch_raw_size(const Wire__Patch *patch)
{
    return patch_pixels(patch) * patch->channels;
}

static inline struct rectangle patch_area(const Wire__Patch *patch)
{
    return (struct rectangle){patch->x, patch->y, patch->width, patch->height};
}

/* Each of these is for one thread at a time. NULL if memory ran out. */
struct patch_encoder *patch_encoder_new(void);
struct patch_decoder *patch_decoder_new(void);
void patch_encoder_free(struct patch_encoder *encoder);
void patch_decoder_free(struct patch_decoder *decoder);

/* Compresses a patch's rows of colours with `codec`, and sets its codec and sizes. It succeeds only
 * if the result is smaller than the patch's size was, which is how much room `out` has. Otherwise
 * it changes neither. `quality` is JPEG's, from 1 to 100. */
bool patch_compress(struct patch_encoder *encoder, Wire__Patch *patch, const uint32_t *colors,
                    Wire__Codec codec, int quality, uint8_t *out);

/* Paints a patch that is known to lie inside the target, from its `size` bytes of data. Nothing
 * else about it is trusted. Returns NULL, or what is wrong with it. */
const char *patch_paint(struct patch_decoder *decoder, const Wire__Patch *patch,
                        const uint8_t *data, const struct pixel_target *target);
