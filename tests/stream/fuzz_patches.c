/* The patch decoder, on the real encoder's output. Undamaged and lossless, it must come back
 * exactly. Damaged, or under a wrong description, it must stay inside its buffers. */
#include "proto/codec/patch.h"

#include <stdlib.h>
#include <string.h>

/* The input starts with this, and the rest of it is repeated to make the pixels. */
struct recipe {
    uint8_t width;
    uint8_t height;
    uint8_t alpha;
    uint8_t codec;
    uint8_t quality;
    uint8_t format;
    uint8_t damages;
    struct {
        uint8_t place[2];
        uint8_t bits;
    } damage[7];
    uint8_t lie; /* Which field of the patch is false, if any. */
    uint8_t lie_value;
};

static struct patch_encoder *encoder;
static struct patch_decoder *decoder;

static bool tell_lie(Wire__Patch *patch, const struct recipe *recipe)
{
    uint32_t *fields[] = {&patch->width, &patch->height, &patch->channels, &patch->alpha_size};
    if (recipe->lie < COUNT_OF(fields))
        *fields[recipe->lie] = recipe->lie_value;
    else if (recipe->lie == COUNT_OF(fields))
        patch->codec = recipe->lie_value;
    else if (recipe->lie == COUNT_OF(fields) + 1)
        patch->size -= MIN(recipe->lie_value, patch->size - 1);
    return recipe->lie <= COUNT_OF(fields) + 1;
}

static void decode(Wire__Patch patch, const struct recipe *recipe, const uint8_t *encoded,
                   const uint8_t *colors)
{
    unsigned damages = recipe->damages % (COUNT_OF(recipe->damage) + 1);
    bool honest = !tell_lie(&patch, recipe) && !damages;
    uint8_t *data = memcpy(malloc(patch.size), encoded, patch.size);
    for (unsigned i = 0; i < damages; i++) {
        const uint8_t *place = recipe->damage[i].place;
        data[(place[0] | (size_t)place[1] << 8) % patch.size] ^= recipe->damage[i].bits;
    }
    struct pixel_target target = {.format = recipe->format % (PIXELS_565 + 1)};
    if (honest)
        target.format = PIXELS_RGBA;
    target.stride = (ptrdiff_t)patch.width * pixel_size(target.format);
    target.top_row = malloc(MAX((size_t)target.stride * patch.height, 1));
    const char *fault = patch_paint(decoder, &patch, data, &target);
    bool exact = patch.codec != WIRE__CODEC__CODEC_JPEG;
    if (honest &&
        (fault || (exact && memcmp(target.top_row, colors, 4 * patch_pixels(&patch)) != 0)))
        abort();
    free(target.top_row);
    free(data);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    struct recipe recipe;
    if (size <= sizeof recipe)
        return 0;
    memcpy(&recipe, input, sizeof recipe);
    if (!encoder) {
        encoder = patch_encoder_new();
        decoder = patch_decoder_new();
    }

    Wire__Patch patch = WIRE__PATCH__INIT;
    patch.width = 1 + recipe.width;
    patch.height = 1 + recipe.height % 32;
    patch.channels = 3 + recipe.alpha % 2;
    patch.codec = WIRE__CODEC__CODEC_RAW;
    patch.size = patch_raw_size(&patch);
    size_t count = patch_pixels(&patch);
    uint8_t *colors = malloc(4 * count);
    for (size_t at = 0, step = size - sizeof recipe; at < 4 * count; at += step)
        memcpy(colors + at, input + sizeof recipe, MIN(step, 4 * count - at));
    patch.color = (uint32_t)recipe.alpha << 24;
    for (size_t i = 0; patch.channels == 3 && i < count; i++)
        colors[4 * i + ALPHA_CHANNEL] = recipe.alpha;

    struct pixel_target raw = {malloc(patch.size), (ptrdiff_t)patch.width * patch.channels,
                               patch.channels == 4 ? PIXELS_RGBA : PIXELS_RGB};
    Wire__Codec codec = WIRE__CODEC__CODEC_LZ4 + recipe.codec % 3;
    if (!patch_compress(encoder, &patch, (const uint32_t *)colors, codec, 1 + recipe.quality % 100,
                        raw.top_row))
        pixels_copy(&raw, patch_area(&patch),
                    &(struct pixel_source){colors, 4L * patch.width, 4, 0});
    decode(patch, &recipe, raw.top_row, colors);
    free(raw.top_row);
    free(colors);
    return 0;
}
