/* Which fragments are made, and with what texels, where the answer is known exactly. */
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include "proto/state/matrix.h"
#include "server/native/simd/kernels.h"
#include "tests/native/easel.h"

#include <cmocka.h>

static struct easel easel;
static struct sketch sketch;
static struct picture picture;

static uint32_t color_at(int32_t x, int32_t y)
{
    return picture.color[y * SKETCH_SIDE + x];
}

static void add_rectangle(float x, float y, float width, float height, float z)
{
    for (unsigned i = 0; i < 4; i++) {
        const float share[2] = {i == 1 || i == 2, i >= 2};
        float *texcoord =
            sketch_add(&sketch, GL_QUADS, x + share[0] * width, y + share[1] * height, z)
                ->texcoord[0];
        texcoord[0] = share[0] * width / SKETCH_TEXTURE_SIDE;
        texcoord[1] = share[1] * height / SKETCH_TEXTURE_SIDE;
    }
}

/* Each texel has its column in red and its row in green. */
static void use_numbered_texture(GLenum wrap)
{
    struct sketch_texture *texture = &sketch.texture[0];
    *texture = (struct sketch_texture){
        .target = TARGET_2D,
        .format = GL_RGBA,
        .sampler = {.min_filter = GL_NEAREST, .mag_filter = GL_NEAREST, .wrap = {wrap, wrap}},
        .level_count = 1,
        .width = SKETCH_TEXTURE_SIDE,
        .height = SKETCH_TEXTURE_SIDE,
    };
    for (uint32_t i = 0; i < SKETCH_TEXTURE_SIDE * SKETCH_TEXTURE_SIDE; i++)
        texture->texels[i] = i % SKETCH_TEXTURE_SIDE | i / SKETCH_TEXTURE_SIDE << 8;
}

static void a_label_on_the_edges_of_its_texels_is_not_torn(void **state)
{
    (void)state;
    static const GLenum wraps[] = {GL_REPEAT, GL_CLAMP, GL_CLAMP_TO_EDGE};
    for (int32_t i = 0; i < 60; i++) {
        const struct box label = {100 + i, 150 - i, 109 + i + i % 23, 157 - i + i % 17};
        sketch_init(&sketch);
        sketch.state.viewport.box[2] = sketch.state.viewport.box[3] = 777;
        matrix_ortho(sketch.state.projection, (double[]){0, 777, 0, 777, 1, -1});
        use_numbered_texture(wraps[i % 3]);
        add_rectangle((float)label.left + 0.5F, (float)label.bottom + 0.5F,
                      (float)(label.right - label.left), (float)(label.top - label.bottom), 0);
        easel_paint(&easel, &sketch, &picture);
        for (int32_t y = label.bottom; y < label.top; y++)
            for (int32_t x = label.left; x < label.right; x++)
                assert_int_equal(color_at(x, y), (x - label.left) | (y - label.bottom) << 8);
    }
}

static void a_sprite_shows_its_whole_texture_from_either_origin(void **state)
{
    (void)state;
    for (int32_t upper = 0; upper < 2; upper++) {
        sketch_init(&sketch);
        use_numbered_texture(GL_REPEAT);
        sketch.state.enabled[CAP_POINT_SPRITE] = sketch.state.unit[0].coord_replace = true;
        sketch.state.point.sprite_origin = upper ? GL_UPPER_LEFT : GL_LOWER_LEFT;
        sketch.state.point.size = 2 * SKETCH_TEXTURE_SIDE;
        sketch.state.point.attenuation[0] = 4;
        sketch_add(&sketch, GL_POINTS, 66, 66, 0);
        easel_paint(&easel, &sketch, &picture);
        const int32_t last = SKETCH_TEXTURE_SIDE - 1;
        for (int32_t y = 0; y <= last; y++)
            for (int32_t x = 0; x <= last; x++)
                assert_int_equal(color_at(50 + x, 50 + y), x | (upper ? last - y : y) << 8);
        assert_int_equal(color_at(49, 50), BACKGROUND_PIXEL);
    }
}

/* A strip of steps of one pixel, which is long enough to be cut into many jobs. */
static void the_stipple_runs_on_along_a_strip(void **state)
{
    (void)state;
    enum {
        ROWS = 50,
        STEPS = 151,
        PATTERN = 0x1c47,
        REPEAT = 3
    };
    sketch_init(&sketch);
    sketch.state.enabled[CAP_LINE_STIPPLE] = true;
    sketch.state.line = (struct line){1, REPEAT, PATTERN};
    for (int32_t row = 0; row < ROWS; row++)
        for (int32_t step = 0; step <= STEPS; step++)
            sketch_add(&sketch, GL_LINE_STRIP, (float)(row % 2 ? STEPS - step : step),
                       3 * (float)row + 0.5F, 0);
    easel_paint(&easel, &sketch, &picture);
    for (int32_t row = 0; row < ROWS; row++) {
        for (int32_t step = 2; step < STEPS - 2; step++) {
            bool drawn = PATTERN >> (row * (STEPS + 3) + step) / REPEAT % 16 & 1;
            assert_int_equal(color_at(row % 2 ? STEPS - 1 - step : step, 3 * row),
                             drawn ? UINT32_MAX : BACKGROUND_PIXEL);
        }
    }
}

static void samples_that_pass_are_counted(void **state)
{
    (void)state;
    sketch_init(&sketch);
    add_rectangle(10, 10, 100, 90, 0);
    add_rectangle(60, 10, 100, 90, 0.5F);
    add_rectangle(170, 10, 2, 3, 0);
    sketch_add(&sketch, GL_POINTS, 150.5F, 150.5F, 0);
    struct pixel_rectangle *bitmap = counted_new(sizeof *bitmap + 1, NULL);
    struct native_setup setup = {.target = easel.target,
                                 .state = &sketch.state,
                                 .changed = PART_ALL,
                                 .counter = counted_new(sizeof *setup.counter, NULL)};
    bitmap->width = 8;
    bitmap->height = 1;
    bitmap->data[0] = 0x93;
    easel_clear(&easel);
    sketch_draw(easel.native, &setup, &sketch);
    native_pixels(easel.native, &setup, bitmap);
    /* The count stands even if nobody ever sees the picture. */
    easel_clear(&easel);
    native_finish(easel.native);
    assert_int_equal(setup.counter->passed,
                     (150 * 90 + 2 * 3 + 1 + 4) * image_info(easel.target.color)->samples);
    counted_release(bitmap);
    counted_release(setup.counter);
}

static void alpha_covers_its_share_of_the_samples(void **state)
{
    (void)state;
    for (uint32_t quarters = 0; quarters <= 4; quarters++) {
        sketch_init(&sketch);
        sketch.state.enabled[CAP_SAMPLE_ALPHA_TO_COVERAGE] = true;
        add_rectangle(10, 10, 100, 90, 0);
        for (uint32_t i = 0; i < sketch.vertex_count; i++)
            sketch.vertices[i].color[3] = (float)quarters / 4 - 0.01F;
        easel_paint(&easel, &sketch, &picture);
        uint32_t behind = BACKGROUND_PIXEL & 0xff;
        uint32_t red = (quarters * 0xff + (4 - quarters) * behind) / 4;
        assert_true(pixel_distance(color_at(30, 70) & 0xff, red) <= 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sprite_shows_its_whole_texture_from_either_origin),
        cmocka_unit_test(the_stipple_runs_on_along_a_strip),
        cmocka_unit_test(samples_that_pass_are_counted),
    };
    const struct CMUnitTest of_one_sample[] = {
        cmocka_unit_test(a_label_on_the_edges_of_its_texels_is_not_torn),
    };
    const struct CMUnitTest of_four_samples[] = {
        cmocka_unit_test(alpha_covers_its_share_of_the_samples),
    };
    int failures = 0;
    for (unsigned tier = 0; kernels_of_tier(tier); tier++) {
        easel_init(&easel, 3, kernels_of_tier(tier)->tier);
        failures += cmocka_run_group_tests(of_one_sample, NULL, NULL);
        failures += cmocka_run_group_tests(tests, NULL, NULL);
        easel_change(&easel, EASEL_MULTISAMPLED);
        failures += cmocka_run_group_tests(tests, NULL, NULL);
        failures += cmocka_run_group_tests(of_four_samples, NULL, NULL);
        easel_destroy(&easel);
    }
    return failures;
}
