/* Frames and light queries through the public header, the shared library and a real server. */
#include "tests/library/stage.h"
#include "tests/support/shaders.h"

#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

enum {
    PICTURES = 3,
    MOST_IN_FLIGHT = 10,
};

static const char *const lossless_codecs[] = {"auto", "raw", "lz4", "zstd"};

static struct photo expected[PICTURES];

static int start(void **state)
{
    stage_start_server(state);
    for (unsigned i = 0; i < PICTURES; i++)
        expected[i] = stage_expected(*state, i, FL_DEPTH);
    return 0;
}

/* Returns the bytes that the pictures took. */
static double read_pictures(const struct test_server *server, const char *codec, int tolerance)
{
    struct stage stage = stage_open(server, codec, FL_DEPTH);
    for (unsigned i = 0; i < 2 * PICTURES; i++) {
        struct photo photo = {0};
        stage_draw(i / 2);
        assert_int_equal(fl_read_frame(stage.surface, &photo, STRIDE), FL_OK);
        assert_in_range(photo_distance(&expected[i / 2], &photo), tolerance > 0, tolerance);
    }
    assert_true(stage_figure(stage.session, "round_trips") == 2 * PICTURES);
    double size = stage_figure(stage.session, "bytes_received");
    fl_session_free(stage.session);
    return size;
}

static void every_codec_gives_the_picture_in_fewer_bytes_than_raw(void **state)
{
    read_pictures(*state, "auto", 0);
    double raw = read_pictures(*state, "raw", 0);
    double lz4 = read_pictures(*state, "lz4", 0);
    double zstd = read_pictures(*state, "zstd", 0);
    double jpeg = read_pictures(*state, "jpeg", 64);
    assert_true(raw > lz4 && lz4 > zstd && raw > jpeg);
}

static void both_engines_frames_are_what_glReadPixels_gives(void **state)
{
    for (unsigned i = 0; i < 2 * COUNT_OF(lossless_codecs); i++) {
        struct stage stage = stage_open(*state, lossless_codecs[i / 2], FL_DOUBLE_BUFFER);
        struct photo frame;
        if (i % 2)
            flUseProgram(plain_program());
        stage_draw(i);
        struct photo read = stage_read();
        assert_int_equal(fl_read_frame(stage.surface, &frame, STRIDE), FL_OK);
        assert_int_equal(photo_distance(&read, &frame), 0);
        assert_true(stage_figure(stage.session, "native_frames") == !(i % 2));
        fl_session_free(stage.session);
    }
}

static void rows_keep_to_their_stride(void **state)
{
    static uint8_t rows[HEIGHT][STRIDE + 3];
    struct stage stage = stage_open(*state, "auto", FL_DEPTH);
    memset(rows, '#', sizeof rows);
    stage_draw(0);
    assert_int_equal(fl_read_frame(stage.surface, rows, STRIDE - 1), FL_INVALID);
    assert_non_null(strstr(fl_error(stage.session), "stride"));
    assert_int_equal(fl_read_frame(stage.surface, NULL, STRIDE), FL_INVALID);
    assert_int_equal(fl_stream_frame(stage.surface, NULL, NULL), FL_INVALID);
    assert_int_equal(fl_read_frame(stage.surface, rows, sizeof rows[0]), FL_OK);
    for (int y = 0; y < HEIGHT; y++) {
        assert_memory_equal(rows[y], expected[0].pixels[y], STRIDE);
        assert_memory_equal(rows[y] + STRIDE, "###", 3);
    }
    fl_session_free(stage.session);
}

/* cmocka cannot fail a test from another thread, so callbacks only count. */
struct audience {
    _Atomic unsigned seen;
    unsigned wrong;
    unsigned micros_each;
};

static void watch(void *user, const fl_frame *frame)
{
    struct audience *audience = user;
    audience->wrong += fl_frame_width(frame) != WIDTH || fl_frame_height(frame) != HEIGHT ||
                       photo_distance(&expected[audience->seen % PICTURES], fl_frame_pixels(frame));
    usleep(audience->micros_each);
    audience->seen++;
}

static void a_stream_gets_every_frame_in_order_among_awaited_ones(void **state)
{
    for (size_t codec = 0; codec < COUNT_OF(lossless_codecs); codec++) {
        struct stage stage = stage_open(*state, lossless_codecs[codec], FL_DEPTH);
        struct audience audience = {0};
        for (unsigned i = 0; i < 25; i++) {
            struct photo photo;
            stage_draw(i % PICTURES);
            assert_int_equal(fl_stream_frame(stage.surface, watch, &audience), FL_OK);
            if (i != 10)
                continue;
            stage_draw(0);
            assert_int_equal(fl_read_frame(stage.surface, &photo, STRIDE), FL_OK);
            assert_int_equal(photo_distance(&expected[0], &photo), 0);
            assert_int_equal(audience.seen, i + 1);
        }
        assert_int_equal(fl_wait(stage.session), FL_OK);
        assert_int_equal(audience.seen, 25);
        assert_int_equal(audience.wrong, 0);
        assert_true(stage_figure(stage.session, "round_trips") == 2);
        assert_true(stage_figure(stage.session, "delivered_frames") == 26);
        fl_session_free(stage.session);
    }
}

static void a_slow_callback_holds_the_program_back_and_is_blamed_for_it(void **state)
{
    struct stage stage = stage_open(*state, "auto", FL_DEPTH);
    struct audience audience = {.micros_each = 5000};
    for (unsigned asked = 1; asked <= 40; asked++) {
        stage_draw((asked - 1) % PICTURES);
        fl_stream_frame(stage.surface, watch, &audience);
        assert_in_range(asked - audience.seen, 0, MOST_IN_FLIGHT);
    }
    fl_surface_free(stage.surface);
    assert_int_equal(audience.seen, 40);
    assert_int_equal(audience.wrong, 0);
    assert_true(stage_figure(stage.session, "client") >= 40 * 0.005);
    fl_session_free(stage.session);
}

static void note_size_and_red(void *user, const fl_frame *frame)
{
    int **next = user;
    size_t last = (size_t)fl_frame_width(frame) * (size_t)fl_frame_height(frame) - 1;
    *(*next)++ = fl_frame_width(frame);
    *(*next)++ = fl_frame_height(frame);
    *(*next)++ = fl_frame_pixels(frame)[4 * last];
}

static void frames_on_their_way_survive_a_resize(void **state)
{
    const int sizes[][3] = {{1, 1, 10}, {700, 65, 20}, {64, 300, 20}, {700, 65, 30}};
    int seen[COUNT_OF(sizes)][3];
    int *next = seen[0];
    struct stage stage = stage_open(*state, "zstd", 0);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        assert_int_equal(fl_surface_resize(stage.surface, sizes[i][0], sizes[i][1]), FL_OK);
        flClearColor((float)sizes[i][2] / 255, 0, 0, 1);
        flClear(GL_COLOR_BUFFER_BIT);
        fl_stream_frame(stage.surface, note_size_and_red, (void *)&next);
    }
    assert_int_equal(fl_wait(stage.session), FL_OK);
    assert_memory_equal(seen, sizes, sizeof sizes);
    fl_session_free(stage.session);
}

struct answer {
    GLenum error;
    int count;
    GLfloat values[4];
};

static void keep_answer(void *user, GLenum error, const GLfloat *values, int count)
{
    struct answer *answer = user;
    *answer = (struct answer){.error = error, .count = count};
    memcpy(answer->values, values, (size_t)count * sizeof *values);
}

static void light_queries_cost_no_round_trip(void **state)
{
    static struct answer answers[2500];
    struct answer direction;
    struct answer wrong;
    struct stage stage = stage_open(*state, "auto", 0);
    for (size_t i = 0; i < COUNT_OF(answers); i++) {
        flLightf(GL_LIGHT3, GL_LINEAR_ATTENUATION, (float)i);
        assert_int_equal(fl_query_light(GL_LIGHT3, GL_LINEAR_ATTENUATION, keep_answer, &answers[i]),
                         FL_OK);
    }
    flScalef(2, 2, 2);
    flLightfv(GL_LIGHT7, GL_SPOT_DIRECTION, (GLfloat[]){1, 2, 3});
    fl_query_light(GL_LIGHT7, GL_SPOT_DIRECTION, keep_answer, &direction);
    fl_query_light(GL_LIGHT0 + 8, GL_DIFFUSE, keep_answer, &wrong);
    assert_int_equal(fl_query_light(GL_LIGHT0, GL_DIFFUSE, NULL, NULL), FL_INVALID);
    assert_true(stage_figure(stage.session, "round_trips") == 0);

    assert_int_equal(fl_wait(stage.session), FL_OK);
    for (size_t i = 0; i < COUNT_OF(answers); i++)
        assert_true(answers[i].count == 1 && answers[i].values[0] == (float)i);
    assert_memory_equal(&direction, &((struct answer){0, 3, {2, 4, 6}}), sizeof direction);
    assert_memory_equal(&wrong, &(struct answer){.error = GL_INVALID_ENUM}, sizeof wrong);
    fl_session_free(stage.session);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_codec_gives_the_picture_in_fewer_bytes_than_raw),
        cmocka_unit_test(both_engines_frames_are_what_glReadPixels_gives),
        cmocka_unit_test(rows_keep_to_their_stride),
        cmocka_unit_test(a_stream_gets_every_frame_in_order_among_awaited_ones),
        cmocka_unit_test(a_slow_callback_holds_the_program_back_and_is_blamed_for_it),
        cmocka_unit_test(frames_on_their_way_survive_a_resize),
        cmocka_unit_test(light_queries_cost_no_round_trip),
    };
    return cmocka_run_group_tests(tests, start, stage_stop_server);
}
