/* Pixel layouts, against one pixel at a time. Buffers have their exact size, so that the sanitizer
 * sees a vector that reaches too far. */
#include "proto/codec/pixels.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum {
    ROWS = 3,
    MOST_WIDTH = 70,
    UNTOUCHED = 0xa5
};

static void assert_pixel(const uint8_t *pixel, enum pixel_format format, const uint8_t rgba[4])
{
    uint8_t r = rgba[0], g = rgba[1], b = rgba[2], a = rgba[3];
    unsigned word = (unsigned)(r / 255.0 * 31 + 0.5) << 11 | (unsigned)(g / 255.0 * 63 + 0.5) << 5 |
                    (unsigned)(b / 255.0 * 31 + 0.5);
    const uint8_t expected[][4] = {
        [PIXELS_RGBA] = {r, g, b, a}, [PIXELS_BGRA] = {b, g, r, a},
        [PIXELS_ARGB] = {a, r, g, b}, [PIXELS_RGB] = {r, g, b},
        [PIXELS_BGR] = {b, g, r},     [PIXELS_565] = {word & 255, word >> 8},
    };
    assert_memory_equal(pixel, expected[format], pixel_size(format));
}

/* The area leaves out the target's first column, and rows run upwards in memory. Without channels,
 * the area is filled. */
static void check(enum pixel_format format, unsigned channels, unsigned width)
{
    size_t size = pixel_size(format);
    size_t row_size = (width + 1) * size;
    uint8_t *from = malloc(MAX((size_t)ROWS * width * channels, 1));
    uint8_t *to = memset(malloc(ROWS * row_size), UNTOUCHED, ROWS * row_size);
    for (size_t i = 0; i < (size_t)ROWS * width * channels; i++)
        from[i] = (uint8_t)random();

    struct pixel_target target = {to + (ROWS - 1) * row_size, -(ptrdiff_t)row_size, format};
    struct rectangle area = {1, 0, width, ROWS};
    if (channels)
        pixels_copy(&target, area, &(struct pixel_source){from, width * channels, channels, 0x7f});
    else
        pixels_fill(&target, area, 0x7fe09010);

    for (size_t y = 0; y < ROWS; y++) {
        const uint8_t *row = to + (ROWS - 1 - y) * row_size;
        for (size_t i = 0; i < size; i++)
            assert_int_equal(row[i], UNTOUCHED);
        for (size_t x = 0; x < width; x++) {
            uint8_t rgba[4] = {0x10, 0x90, 0xe0, 0x7f};
            memcpy(rgba, from + (y * width + x) * channels, channels);
            assert_pixel(row + (x + 1) * size, format, rgba);
        }
    }
    free(from);
    free(to);
}

static void check_all(unsigned channels)
{
    for (enum pixel_format format = PIXELS_RGBA; format <= PIXELS_565; format++)
        for (unsigned width = 1; width <= MOST_WIDTH; width++)
            check(format, channels, width);
}

static void copies_reach_every_format_and_stay_inside(void **state)
{
    (void)state;
    check_all(3);
    check_all(4);
}

static void fills_reach_every_format_and_stay_inside(void **state)
{
    (void)state;
    check_all(0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(copies_reach_every_format_and_stay_inside),
        cmocka_unit_test(fills_reach_every_format_and_stay_inside),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
