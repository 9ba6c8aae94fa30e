/* Pictures from the server's tiles to the client's pixels. */
#include "tests/stream/loop.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#define PRESENT(...) ((Wire__Present){__VA_ARGS__})

enum {
    RAW = WIRE__CODEC__CODEC_RAW,
    LZ4 = WIRE__CODEC__CODEC_LZ4,
    ZSTD = WIRE__CODEC__CODEC_ZSTD,
    JPEG = WIRE__CODEC__CODEC_JPEG,
};

enum paint {
    PAINT_FLAT,
    PAINT_SHADED, /* Opaque and smooth, with a little grain. */
    PAINT_FADING, /* The same, with alpha that varies. */
    PAINT_NOISE,
    PAINT_COUNT
};

static uint32_t below(uint32_t limit)
{
    return (uint32_t)random() % limit;
}

static void paint(struct loop *loop, struct rectangle area, enum paint kind)
{
    uint32_t flat = below(UINT32_MAX) * 2654435761U;
    for (uint32_t y = area.y; y < area.y + area.height; y++) {
        for (uint32_t x = area.x; x < area.x + area.width; x++) {
            uint32_t shade = (x * 200 / loop->width + below(4)) |
                             (y * 200 / loop->height + below(4)) << 8 | (flat & 0xff0000);
            const uint32_t colors[] = {flat, shade | COLOR_ALPHA, shade | (x + y) << 24,
                                       below(UINT32_MAX) * 2654435761U};
            loop->drawn[(size_t)y * loop->width + x] = colors[kind];
        }
    }
}

static void paint_all(struct loop *loop, enum paint kind)
{
    paint(loop, (struct rectangle){0, 0, loop->width, loop->height}, kind);
}

static void paint_something(struct loop *loop)
{
    struct rectangle area = {.x = below(loop->width), .y = below(loop->height)};
    area.width = 1 + below(loop->width - area.x);
    area.height = 1 + below(loop->height - area.y);
    paint(loop, area, below(PAINT_COUNT));
}

static void present(struct loop *loop, Wire__Present request)
{
    unsigned pictures = loop->pictures;
    assert_null(loop_present(loop, request));
    assert_null(loop->fault);
    assert_int_equal(loop->pictures, pictures + 1);
}

/* The greatest difference in the channels of `mask`, between what was drawn and what is shown. */
static int error_in(const struct loop *loop, uint32_t mask)
{
    const uint8_t *drawn = (const uint8_t *)loop->drawn;
    int error = 0;
    assert_int_equal(loop->shown.size, (size_t)loop->width * loop->height * 4);
    for (size_t i = 0; i < loop->shown.size; i++)
        if (mask >> i % 4 * 8 & 1)
            error = MAX(error, abs(drawn[i] - loop->shown.data[i]));
    return error;
}

static void any_run_of_lossless_frames_is_exact(void **state)
{
    (void)state;
    for (unsigned seed = 1; seed <= 30; seed++) {
        srandom(seed);
        struct loop *loop = loop_new(1 + seed % 3, 1 + below(700), 1 + below(200));
        for (unsigned frame = 0; frame < 12; frame++) {
            if (below(8) == 0)
                loop_resize(loop, 1 + below(700), 1 + below(200));
            for (unsigned strokes = below(3); strokes > 0; strokes--)
                paint_something(loop);
            bool window = below(4) == 0;
            present(loop, PRESENT(.codec = below(JPEG), .incremental = below(4) != 0,
                                  .streamed = below(2), .window = window));
            assert_int_equal(error_in(loop, window ? ~COLOR_ALPHA : ~0U), 0);
        }
        loop_free(loop);
    }
}

static void a_plain_present_gets_raw_pixels_or_the_configured_codec(void **state)
{
    (void)state;
    struct loop *loop = loop_new(2, 300, 200);
    paint_all(loop, PAINT_SHADED);
    present(loop, PRESENT(0));
    assert_int_equal(loop->codecs, 1 << RAW);
    assert_in_range(loop->size, 300 * 200 * 3, 300 * 200 * 3 + 500);
    stream_set_codec(loop->stream, WIRE__CODEC__CODEC_ZSTD);
    present(loop, PRESENT(0));
    assert_int_equal(loop->codecs, 1 << ZSTD);
    loop_free(loop);
}

static void blank_and_unchanged_tiles_cost_next_to_nothing(void **state)
{
    (void)state;
    for (unsigned codec = RAW; codec <= JPEG; codec++) {
        struct loop *loop = loop_new(2, 640, 320);
        paint_all(loop, PAINT_FLAT);
        present(loop, PRESENT(.codec = codec));
        assert_in_range(loop->size, 1, 400);

        Wire__Present request = PRESENT(.codec = codec, .incremental = true, .streamed = codec % 2);
        paint_all(loop, PAINT_FADING);
        present(loop, request);
        present(loop, request);
        assert_in_range(loop->size, 1, 80);

        loop->drawn[130 * 640 + 70] ^= 1;
        present(loop, request);
        assert_memory_equal(&loop->changed, &((struct rectangle){64, 128, 64, 64}),
                            sizeof loop->changed);
        loop_free(loop);
    }
}

static void noise_is_not_made_larger_and_messages_stay_small(void **state)
{
    (void)state;
    struct loop *loop = loop_new(2, 2100, 300);
    paint_all(loop, PAINT_NOISE);
    for (unsigned codec = RAW; codec <= ZSTD; codec++) {
        present(loop, PRESENT(.codec = codec));
        assert_in_range(loop->size, 1, 2100 * 300 * 4 + 2000);
        assert_int_equal(error_in(loop, ~0U), 0);
    }
    assert_in_range(loop->largest_message, 1, 2 * MESSAGE_PART_SIZE + 4 * KIB);
    loop_free(loop);
}

static void jpeg_is_close_keeps_alpha_and_leaves_no_trace(void **state)
{
    (void)state;
    struct loop *loop = loop_new(2, 333, 222);
    paint_all(loop, PAINT_FADING);
    present(loop, PRESENT(.codec = WIRE__CODEC__CODEC_JPEG, .incremental = true));
    assert_int_equal(loop->codecs, 1 << JPEG);
    assert_in_range(error_in(loop, ~COLOR_ALPHA), 1, 10);
    assert_int_equal(error_in(loop, COLOR_ALPHA), 0);
    assert_int_equal(stream_rest(loop->stream), -1);
    present(loop, PRESENT(.codec = WIRE__CODEC__CODEC_LZ4, .incremental = true));
    assert_int_equal(error_in(loop, ~0U), 0);
    loop_free(loop);
}

static struct loop *lossy_window(Wire__Present *request)
{
    struct loop *loop = loop_new(2, 640, 320);
    *request = PRESENT(.codec = WIRE__CODEC__CODEC_ZSTD, .window = true, .budget = 24000);
    for (unsigned frame = 0; frame < 6; frame++) {
        paint_all(loop, PAINT_SHADED);
        present(loop, *request);
    }
    assert_int_equal(loop->codecs, 1 << JPEG);
    assert_in_range(loop->size, 1, 2 * request->budget);
    assert_in_range(error_in(loop, ~0U), 1, 30);
    return loop;
}

static void a_lossy_window_is_mended_at_rest_in_steps(void **state)
{
    (void)state;
    Wire__Present request;
    struct loop *loop = lossy_window(&request);
    unsigned pictures = loop->pictures;
    for (int millis; (millis = stream_rest(loop->stream)) >= 0;)
        usleep(1000 * millis);
    stream_drain(loop->stream);
    assert_in_range(loop->pictures - pictures, 5, 50);
    assert_int_equal(error_in(loop, ~0U), 0);
    assert_int_equal(stream_rest(loop->stream), -1);
    loop_free(loop);
}

static void a_lossy_window_that_repeats_itself_is_mended_too(void **state)
{
    (void)state;
    Wire__Present request;
    struct loop *loop = lossy_window(&request);
    usleep(300000);
    request.budget = 0;
    present(loop, request);
    assert_int_equal(error_in(loop, ~0U), 0);
    loop_free(loop);
}

static void a_window_that_fits_its_budget_stays_exact(void **state)
{
    (void)state;
    struct loop *loop = loop_new(2, 640, 320);
    for (unsigned frame = 0; frame < 3; frame++) {
        paint_all(loop, PAINT_SHADED);
        present(loop, PRESENT(.codec = WIRE__CODEC__CODEC_ZSTD, .window = true, .budget = 600000));
        assert_int_equal(error_in(loop, ~0U), 0);
    }
    loop_free(loop);
}

static void a_sudden_rich_picture_turns_lossy_on_the_way(void **state)
{
    (void)state;
    struct loop *loop = loop_new(1, 320, 1280);
    Wire__Present request = PRESENT(.codec = WIRE__CODEC__CODEC_ZSTD, .window = true);
    paint_all(loop, PAINT_SHADED);
    present(loop, request);
    size_t exact_size = loop->size;
    request.budget = exact_size / 20;
    paint_all(loop, PAINT_FLAT);
    present(loop, request);
    paint_all(loop, PAINT_SHADED);
    present(loop, request);
    assert_in_range(loop->size, request.budget, exact_size / 4);
    loop_free(loop);
}

static void assert_shrunk(const struct loop *loop, size_t factor)
{
    const uint8_t *drawn = (const uint8_t *)loop->drawn;
    size_t width = loop->width / factor;
    size_t count = factor * factor;
    assert_int_equal(loop->shown.size, width * (loop->height / factor) * 4);
    for (size_t i = 0; i < loop->shown.size; i++) {
        size_t x = i / 4 % width * factor;
        size_t y = i / 4 / width * factor;
        size_t sum = count / 2;
        for (size_t k = 0; k < count; k++)
            sum += drawn[((y + k / factor) * loop->width + x + k % factor) * 4 + i % 4];
        assert_int_equal(loop->shown.data[i], sum / count);
    }
}

static void shrinking_gives_the_rounded_mean(void **state)
{
    (void)state;
    for (unsigned seed = 0; seed < 18; seed++) {
        srandom(seed + 1);
        unsigned factor = 2 + seed % 3;
        struct loop *loop = loop_new(2, factor * (1 + below(200)), factor * (1 + below(150)));
        paint_all(loop, PAINT_FLAT);
        paint_something(loop);
        paint_something(loop);
        present(loop, PRESENT(.shrink = factor, .codec = RAW + seed % 2, .incremental = true,
                              .streamed = true));
        assert_shrunk(loop, factor);
        loop_free(loop);
    }
}

static void wrong_requests_are_named(void **state)
{
    (void)state;
    struct loop *loop = loop_new(1, 100, 100);
    assert_non_null(strstr(loop_present(loop, PRESENT(.shrink = 5)), "at most 4"));
    assert_non_null(strstr(loop_present(loop, PRESENT(.shrink = 3)), "divide"));
    assert_non_null(strstr(loop_present(loop, PRESENT(.codec = 5)), "codec"));
    assert_int_equal(loop->size, 0);
    loop_free(loop);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_run_of_lossless_frames_is_exact),
        cmocka_unit_test(a_plain_present_gets_raw_pixels_or_the_configured_codec),
        cmocka_unit_test(blank_and_unchanged_tiles_cost_next_to_nothing),
        cmocka_unit_test(noise_is_not_made_larger_and_messages_stay_small),
        cmocka_unit_test(jpeg_is_close_keeps_alpha_and_leaves_no_trace),
        cmocka_unit_test(a_lossy_window_is_mended_at_rest_in_steps),
        cmocka_unit_test(a_lossy_window_that_repeats_itself_is_mended_too),
        cmocka_unit_test(a_window_that_fits_its_budget_stays_exact),
        cmocka_unit_test(a_sudden_rich_picture_turns_lossy_on_the_way),
        cmocka_unit_test(shrinking_gives_the_rounded_mean),
        cmocka_unit_test(wrong_requests_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
