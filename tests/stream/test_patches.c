/* Single patches: the format that frame.proto promises, and what the fuzzer has found. */
#include "proto/codec/patch.h"

#include <lz4.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>
#include <zstd.h>

#include <cmocka.h>

enum {
    WIDTH = 37,
    HEIGHT = 21,
    COUNT = WIDTH * HEIGHT,
};

struct sample {
    Wire__Patch patch;
    uint32_t colors[COUNT];
    uint8_t data[4 * COUNT];
};

static struct sample encode(Wire__Codec codec)
{
    struct sample sample = {.patch = WIRE__PATCH__INIT};
    for (uint32_t i = 0; i < COUNT; i++)
        sample.colors[i] = i % WIDTH * 0x03000709U + i / WIDTH * (i % WIDTH) * 0x00010000U;
    sample.patch.width = WIDTH;
    sample.patch.height = HEIGHT;
    sample.patch.channels = 4;
    sample.patch.size = sizeof sample.data;
    struct patch_encoder *encoder = patch_encoder_new();
    assert_true(patch_compress(encoder, &sample.patch, sample.colors, codec, 50, sample.data));
    patch_encoder_free(encoder);
    return sample;
}

static void a_value_is_the_sum_of_its_plane_from_the_corner(void **state)
{
    (void)state;
    struct sample sample = encode(WIRE__CODEC__CODEC_LZ4);
    uint8_t packed[5 * COUNT];
    int size = LZ4_decompress_safe((const char *)sample.data, (char *)packed,
                                   (int)sample.patch.size, sizeof packed);
    uint8_t planes[4][HEIGHT][WIDTH];
    const uint8_t *escape = packed + (size_t)2 * COUNT;
    memcpy(planes[3], packed + COUNT, COUNT);
    for (unsigned i = 0; i < COUNT; i++)
        for (unsigned channel = 0, unit = 25; channel < 3; channel++, unit /= 5)
            planes[channel][i / WIDTH][i % WIDTH] =
                packed[i] == 255 ? *escape++ : packed[i] / unit % 5 - 2;
    assert_int_equal(escape - packed, size);
    for (unsigned i = 0; i < 4 * COUNT; i++) {
        unsigned channel = i % 4;
        unsigned pixel = i / 4;
        uint8_t sum = 0;
        for (unsigned y = 0; y <= pixel / WIDTH; y++)
            for (unsigned x = 0; x <= pixel % WIDTH; x++)
                sum += planes[channel][y][x];
        assert_int_equal(sum, sample.colors[pixel] >> 8 * channel & 255);
    }
}

/* A filter that takes each channel alone loses to no filter on shading of one hue. */
static void shading_of_any_hue_is_smaller_than_without_the_filter(void **state)
{
    (void)state;
    static const float hues[][3] = {{1, 1, 1}, {0.8F, 0.5F, 0.3F}, {0.1F, 0.2F, 0.9F}};
    static _Alignas(uint32_t) uint8_t colors[64][1024][4], data[sizeof colors];
    struct patch_encoder *encoder = patch_encoder_new();
    for (size_t hue = 0; hue < COUNT_OF(hues); hue++) {
        for (unsigned i = 0; i < 64 * 1024 * 3; i++) {
            unsigned x = i / 3 % 1024, y = i / 3 / 1024;
            double light = 128 + 60 * sin(x / 47.0 + y / 31.0) + 60 * cos(x / 101.0 - y / 19.0);
            colors[y][x][i % 3] = (uint8_t)(light * hues[hue][i % 3]);
        }
        Wire__Patch patch = WIRE__PATCH__INIT;
        patch.width = 1024;
        patch.height = 64;
        patch.channels = 3;
        patch.size = ZSTD_compress(data, sizeof data, colors, sizeof colors, 1);
        assert_true(patch_compress(encoder, &patch, (const uint32_t *)colors,
                                   WIRE__CODEC__CODEC_ZSTD, 0, data));
    }
    patch_encoder_free(encoder);
}

static void a_damaged_jpeg_does_not_spoil_the_next(void **state)
{
    (void)state;
    struct sample sample = encode(WIRE__CODEC__CODEC_JPEG);
    struct patch_decoder *decoder = patch_decoder_new();
    uint32_t first[COUNT];
    uint32_t later[COUNT];
    struct pixel_target target = {(uint8_t *)later, 4L * WIDTH, PIXELS_RGBA};
    assert_null(patch_paint(decoder, &sample.patch, sample.data, &target));
    memcpy(first, later, sizeof first);
    for (size_t i = 0; i < sample.patch.size; i++) {
        sample.data[i] ^= 0x7f;
        patch_paint(decoder, &sample.patch, sample.data, &target);
        sample.data[i] ^= 0x7f;
        assert_null(patch_paint(decoder, &sample.patch, sample.data, &target));
        assert_memory_equal(first, later, sizeof first);
    }
    patch_decoder_free(decoder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_value_is_the_sum_of_its_plane_from_the_corner),
        cmocka_unit_test(shading_of_any_hue_is_smaller_than_without_the_filter),
        cmocka_unit_test(a_damaged_jpeg_does_not_spoil_the_next),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
