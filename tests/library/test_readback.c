/* Large reads with glReadPixels, which travel as frames do. */
#include "tests/library/stage.h"
#include "tests/support/shaders.h"

#include <string.h>

enum {
    UNTOUCHED = 0xa5,
    ROW_LENGTH = WIDTH + 6,
    ALIGNMENT = 8,
    SKIP = 2,
};

static const struct format {
    GLenum format;
    GLenum type;
    size_t size;
    uint8_t channels[4];
} formats[] = {
    {GL_RGB, GL_UNSIGNED_BYTE, 3, {0, 1, 2}},
    {GL_RGBA, GL_UNSIGNED_BYTE, 4, {0, 1, 2, 3}},
    {GL_BGR, GL_UNSIGNED_BYTE, 3, {2, 1, 0}},
    {GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV, 4, {2, 1, 0, 3}},
};

/* Every byte is checked, so the padding and what is skipped must stay as they were. */
static void assert_read(const struct photo *drawn, const struct format *format, int margin)
{
    static uint8_t read[(HEIGHT + SKIP) * (4 * ROW_LENGTH + ALIGNMENT)];
    static uint8_t expected[sizeof read];
    size_t stride = (format->size * ROW_LENGTH + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    memset(read, UNTOUCHED, sizeof read);
    memset(expected, UNTOUCHED, sizeof read);
    for (int y = margin; y < HEIGHT; y++) {
        uint8_t *out = expected + (size_t)(y - margin + SKIP) * stride + SKIP * format->size;
        for (int x = margin; x < WIDTH; x++)
            for (size_t i = 0; i < format->size; i++)
                *out++ = drawn->pixels[HEIGHT - 1 - y][x][format->channels[i]];
    }
    flPushClientAttrib(GL_CLIENT_PIXEL_STORE_BIT);
    flPixelStorei(GL_PACK_ROW_LENGTH, ROW_LENGTH);
    flPixelStorei(GL_PACK_ALIGNMENT, ALIGNMENT);
    flPixelStorei(GL_PACK_SKIP_ROWS, SKIP);
    flPixelStorei(GL_PACK_SKIP_PIXELS, SKIP);
    flReadPixels(margin, margin, WIDTH - margin, HEIGHT - margin, format->format, format->type,
                 read);
    flPopClientAttrib();
    assert_true(memcmp(read, expected, sizeof read) == 0);
}

/* The first read finishes the picture, and the later ones build on what the last one sent. */
static void assert_reads(const struct test_server *server, void (*prepare)(void))
{
    const char *codecs[] = {"raw", "lz4", "zstd", "jpeg"};
    struct stage stage = stage_open(server, "raw", 0);
    prepare();
    stage_draw(1);
    struct photo drawn = stage_read();
    fl_session_free(stage.session);
    for (size_t codec = 0; codec < COUNT_OF(codecs); codec++) {
        stage = stage_open(server, codecs[codec], 0);
        prepare();
        stage_draw(1);
        for (size_t i = 0; i < 2 * COUNT_OF(formats); i++)
            assert_read(&drawn, &formats[i % COUNT_OF(formats)], i < COUNT_OF(formats) ? 0 : 9);
        assert_int_equal(stage_figure(stage.session, "delivered_frames"), 2 * COUNT_OF(formats));
        fl_session_free(stage.session);
    }
}

static void draw_natively(void)
{
}

static void draw_with_mesa(void)
{
    flUseProgram(plain_program());
}

static void scale_what_is_read(void)
{
    flPixelTransferf(GL_RED_SCALE, 0.5F);
}

static void draw_in_a_framebuffer_object(void)
{
    flBindFramebuffer(GL_FRAMEBUFFER, 1);
    flBindRenderbuffer(GL_RENDERBUFFER, 1);
    flRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, WIDTH, HEIGHT);
    flFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 1);
}

static void reads_are_exact_in_every_codec_format_and_place(void **state)
{
    assert_reads(*state, draw_natively);
    assert_reads(*state, draw_with_mesa);
    assert_reads(*state, scale_what_is_read);
    assert_reads(*state, draw_in_a_framebuffer_object);
}

static double size_of_read(fl_session *session)
{
    struct photo photo;
    double before = stage_figure(session, "bytes_received");
    flReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, &photo);
    return stage_figure(session, "bytes_received") - before;
}

static void a_read_is_compressed_and_sends_only_changes(void **state)
{
    struct stage stage = stage_open(*state, "zstd", 0);
    stage_draw(0);
    assert_in_range(size_of_read(stage.session), 1000, sizeof(struct photo) / 4);
    assert_in_range(size_of_read(stage.session), 1, 200);
    fl_session_free(stage.session);
}

static void count_frame(void *user, const fl_frame *frame)
{
    (void)frame;
    ++*(unsigned *)user;
}

static void a_read_that_fails_among_streamed_frames_is_a_gl_error(void **state)
{
    struct photo photo = {0};
    unsigned frames = 0;
    struct photo drawn = stage_expected(*state, 0, 0);
    struct stage stage = stage_open(*state, "zstd", 0);
    stage_draw(0);
    fl_stream_frame(stage.surface, count_frame, &frames);
    flBindFramebuffer(GL_FRAMEBUFFER, 1);
    flReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, &photo);
    assert_int_equal(flGetError(), GL_INVALID_FRAMEBUFFER_OPERATION);
    assert_int_equal(photo_distance(&photo, &(struct photo){0}), 0);
    flBindFramebuffer(GL_FRAMEBUFFER, 0);
    fl_stream_frame(stage.surface, count_frame, &frames);
    assert_read(&drawn, &formats[0], 0);
    assert_int_equal(frames, 2);
    fl_session_free(stage.session);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_are_exact_in_every_codec_format_and_place),
        cmocka_unit_test(a_read_is_compressed_and_sends_only_changes),
        cmocka_unit_test(a_read_that_fails_among_streamed_frames_is_a_gl_error),
    };
    return cmocka_run_group_tests(tests, stage_start_server, stage_stop_server);
}
