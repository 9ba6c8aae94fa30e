/* Single patches: the format that frame.proto promises, and what the fuzzer has found. */
#include "proto/codec/patch.h"

#include <lz4.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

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
    uint8_t planes[4][HEIGHT][WIDTH];
    assert_int_equal(LZ4_decompress_safe((const char *)sample.data, (char *)planes,
                                         (int)sample.patch.size, sizeof planes),
                     sizeof planes);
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
        cmocka_unit_test(a_damaged_jpeg_does_not_spoil_the_next),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
