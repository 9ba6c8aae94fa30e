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
                   const uint8_t *raw)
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
        target.format = patch.channels == 4 ? PIXELS_RGBA : PIXELS_RGB;
    target.stride = (ptrdiff_t)patch.width * pixel_size(target.format);
    target.top_row = malloc(MAX((size_t)target.stride * patch.height, 1));
    const char *fault = patch_paint(decoder, &patch, data, &target);
    bool exact = patch.codec != WIRE__CODEC__CODEC_JPEG;
    if (honest && (fault || (exact && memcmp(target.top_row, raw, patch_raw_size(&patch)) != 0)))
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
    uint8_t *raw = malloc(patch.size);
    uint8_t *encoded = malloc(patch.size);
    for (size_t at = 0, step = size - sizeof recipe; at < patch.size; at += step)
        memcpy(raw + at, input + sizeof recipe, MIN(step, patch.size - at));
    Wire__Codec codec = WIRE__CODEC__CODEC_LZ4 + recipe.codec % 3;
    bool smaller = patch_compress(encoder, &patch, raw, codec, 1 + recipe.quality % 100, encoded);
    decode(patch, &recipe, smaller ? encoded : raw, raw);
    free(encoded);
    free(raw);
    return 0;
}
