/* Refuses each of a session's allocations in turn. Every answer that reaches the client as whole
 * must have the right bytes, and a session that ends must say that memory ran out. */
#include <string.h>
#include <zlib.h>

#include "tests/library/stage.h"
#include "tests/support/shaders.h"

enum {
    MAX_ANSWERS = 16,
    SIDE = 96, /* Of textures. */
    GRID = 40,
};

struct answers {
    fl_session *session;
    unsigned count;
    uint32_t sums[MAX_ANSWERS];
};

static void keep(struct answers *answers, const void *bytes, size_t size)
{
    assert_in_range(answers->count, 0, MAX_ANSWERS - 1);
    answers->sums[answers->count++] = (uint32_t)crc32_z(0, bytes, size);
}

/* For what a GL call has given. A program learns from the session's status whether it is whole. */
static void keep_if_whole(struct answers *answers, const void *bytes, size_t size)
{
    if (fl_status(answers->session) == FL_OK)
        keep(answers, bytes, size);
}

static void keep_frame(void *answers, const fl_frame *frame)
{
    keep(answers, fl_frame_pixels(frame), (size_t)STRIDE * HEIGHT);
}

static void read_back(struct answers *answers, GLsizei side, GLenum format, GLenum type)
{
    static uint32_t pixels[SIDE * SIDE];
    memset(pixels, 0, sizeof pixels);
    flReadPixels(0, 0, side, side, format, type, pixels);
    keep_if_whole(answers, pixels, sizeof pixels);
}

static void take_frames(struct answers *answers, fl_surface *surface)
{
    struct photo photo;
    fl_stream_frame(surface, keep_frame, answers);
    fl_wait(answers->session);
    flRectf(0.5F, 0.5F, 0.7F, 0.7F);
    if (fl_read_frame(surface, photo.pixels, STRIDE) == FL_OK)
        keep(answers, &photo, sizeof photo);
}

static void draw_hills(void)
{
    for (int row = 0; row < GRID; row++) {
        flBegin(GL_QUAD_STRIP);
        for (int i = 0; i < 2 * (GRID + 1); i++) {
            int column = i / 2;
            float x = 2.0F * (float)column / GRID - 1;
            float y = 2.0F * (float)(row + i % 2) / GRID - 1;
            flColor3f(x * x, y * y, 0.5F);
            flTexCoord2f(x, y);
            flVertex3f(x * 0.9F, y * 0.8F + x * x * 0.1F, x * y / 2);
        }
        flEnd();
    }
}

static void attach_storage(GLuint name, GLsizei samples)
{
    const GLenum points[] = {GL_COLOR_ATTACHMENT0, GL_DEPTH_STENCIL_ATTACHMENT};
    const GLenum formats[] = {GL_RGBA8, GL_DEPTH24_STENCIL8};
    flBindFramebuffer(GL_FRAMEBUFFER, name);
    for (GLuint i = 0; i < 2; i++) {
        flBindRenderbuffer(GL_RENDERBUFFER, 2 * name + i);
        flRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, formats[i], SIDE, SIDE);
        flFramebufferRenderbuffer(GL_FRAMEBUFFER, points[i], GL_RENDERBUFFER, 2 * name + i);
    }
}

static void draw_natively(struct answers *answers, fl_surface *surface)
{
    static uint32_t texels[SIDE * SIDE];
    flEnable(GL_DEPTH_TEST);
    flNewList(1, GL_COMPILE);
    draw_hills();
    flEndList();
    flPushAttrib(GL_ALL_ATTRIB_BITS);
    attach_storage(1, 0);
    flViewport(0, 0, SIDE, SIDE);
    flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    flCallList(1);
    read_back(answers, SIDE, GL_RGBA, GL_UNSIGNED_BYTE);
    read_back(answers, SIDE, GL_DEPTH_COMPONENT, GL_FLOAT);
    flBindTexture(GL_TEXTURE_2D, 1);
    flCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 0, 0, SIDE, SIDE, 0);
    flGenerateMipmap(GL_TEXTURE_2D);
    memset(texels, 0, sizeof texels);
    flGetTexImage(GL_TEXTURE_2D, 1, GL_BGRA, GL_UNSIGNED_BYTE, texels);
    keep_if_whole(answers, texels, sizeof texels);
    flBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    flPopAttrib();

    stage_draw(2);
    flBlitFramebuffer(0, 0, SIDE, SIDE, 60, 0, 0, 50, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    flBindFramebuffer(GL_FRAMEBUFFER, 0);
    flBindTexture(GL_TEXTURE_2D, 1);
    flEnable(GL_TEXTURE_2D);
    flCallList(1);
    flCallList(1);
    flDisable(GL_TEXTURE_2D);
    flWindowPos2i(3, 100);
    flBitmap(8, 4, 0, 0, 0, 0, (const GLubyte *)"four rows of four bytes");
    read_back(answers, 9, GL_RGB, GL_UNSIGNED_BYTE);
    take_frames(answers, surface);
}

static void draw_with_both_engines(struct answers *answers, fl_surface *surface)
{
    flEnable(GL_DEPTH_TEST);
    flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    flColor3f(1, 0, 1);
    flRectf(-0.5F, -0.5F, 0.5F, 0.9F);
    flTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, "\x20\x80\xc0\xff");
    flUseProgram(fragment_program("uniform sampler2D image;"
                                  "void main() { gl_FragColor = texture2D(image, vec2(0)); }"));
    flRectf(-0.9F, -0.9F, 0.9F, 0);
    take_frames(answers, surface);
}

typedef void drawing(struct answers *answers, fl_surface *surface);

/* `refused` is 0 for none. False once it is past the last allocation. */
static bool run(const struct test_server *server, const char *codec, drawing *draw, int refused,
                struct answers *answers)
{
    fl_session *session = test_session_open(server, "codec", codec, NULL);
    *answers = (struct answers){.session = session};
    if (refused)
        fl_surface_new(session, refused, 1, 0);
    fl_surface *surface = fl_surface_new(session, WIDTH, HEIGHT, FL_DEPTH | FL_DOUBLE_BUFFER);
    fl_context *context = fl_context_new(session, NULL);
    if (surface && context && fl_make_current(context, surface, NULL) == FL_OK)
        draw(answers, surface);
    fl_surface_new(session, 1, 2, 0);

    fl_result result = fl_wait(session);
    bool reached = !strstr(fl_error(session), "not reached");
    bool named = result == FL_LIMIT && strstr(fl_error(session), "out of memory");
    if (reached && !named && !strstr(fl_error(session), "survived"))
        fail_msg("allocation %d: %s", refused, fl_error(session));
    fl_session_free(session);
    return reached;
}

static void refuse_each(const struct test_server *server, const char *codec, drawing *draw)
{
    struct answers right, got;
    run(server, codec, draw, 0, &right);
    assert_true(right.count > 0);
    unsigned cut_short = 0;
    for (int refused = 1; run(server, codec, draw, refused, &got); refused++) {
        for (unsigned i = 0; i < got.count; i++)
            if (got.sums[i] != right.sums[i])
                fail_msg("allocation %d: answer %u is wrong, and came as whole", refused, i);
        cut_short += got.count < right.count;
    }
    assert_int_equal(got.count, right.count);
    assert_true(cut_short > 10);
}

static void native_answers_are_right_or_missing(void **state)
{
    refuse_each(*state, "raw", draw_natively);
}

static void compressed_answers_are_right_or_missing(void **state)
{
    refuse_each(*state, "zstd", draw_natively);
}

static void mixed_answers_are_right_or_missing(void **state)
{
    refuse_each(*state, "raw", draw_with_both_engines);
}

static int start_server(void **state)
{
    static struct test_server server;
    test_server_program = STINGY_FARLIGHTD;
    test_server_start(&server, "--warm=0", "--threads=2", NULL);
    *state = &server;
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(native_answers_are_right_or_missing),
        cmocka_unit_test(compressed_answers_are_right_or_missing),
        cmocka_unit_test(mixed_answers_are_right_or_missing),
    };
    return cmocka_run_group_tests(tests, start_server, stage_stop_server);
}
