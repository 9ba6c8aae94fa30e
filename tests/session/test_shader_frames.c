/* A frame that Mesa draws comes back as the native pipeline's does, on every kind of surface. */
#include <string.h>

#include "tests/library/stage.h"
#include "tests/support/shaders.h"

/* Some tiles are of one colour, some are not, and the last are cut short. */
enum {
    SIDE = 200
};

struct sheet {
    uint32_t pixels[SIDE][SIDE];
};

/* What is read at each step of a drawing. */
struct sheets {
    struct sheet first, again, overlaid, copied;
};

/* Every channel is 0 or 1, so the engines have nothing to round. */
static void blend_stripes(void)
{
    static const GLenum factors[][2] = {
        {GL_DST_ALPHA, GL_ZERO},          {GL_ONE_MINUS_DST_ALPHA, GL_ZERO},
        {GL_ZERO, GL_DST_ALPHA},          {GL_ZERO, GL_ONE_MINUS_DST_ALPHA},
        {GL_SRC_ALPHA_SATURATE, GL_ZERO},
    };
    flClearColor(0, 0, 1, 0);
    flClear(GL_COLOR_BUFFER_BIT);
    flColor4f(1, 0, 0, 0);
    flRectf(-1, -1, 0.5F, 0.5F);
    flEnable(GL_BLEND);
    flColor4f(0, 1, 0, 1);
    for (size_t i = 0; i < COUNT_OF(factors); i++) {
        float left = -0.2F + 0.1F * (float)i;
        flBlendFunc(factors[i][0], factors[i][1]);
        flRectf(left, -0.1F, left + 0.1F, 0.8F);
    }
    flDisable(GL_BLEND);
}

static void copy_to_renderbuffer(struct sheet *sheet)
{
    GLuint framebuffer, renderbuffer;
    flGenRenderbuffers(1, &renderbuffer);
    flBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    flRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, SIDE, SIDE);
    flGenFramebuffers(1, &framebuffer);
    flBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    flFramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER,
                              renderbuffer);
    flBlitFramebuffer(0, 0, SIDE, SIDE, 0, 0, SIDE, SIDE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    flBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    flReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, sheet->pixels);
    flBindFramebuffer(GL_FRAMEBUFFER, 0);
}

static void read_sheet(fl_surface *surface, struct sheet *sheet)
{
    assert_int_equal(fl_read_frame(surface, sheet->pixels, sizeof sheet->pixels[0]), FL_OK);
}

static void draw(const struct test_server *server, const char *codec, unsigned flags, bool shaded,
                 struct sheets *sheets)
{
    fl_session *session = test_session_open(server, "codec", codec, NULL);
    fl_surface *surface = fl_surface_new(session, SIDE, SIDE, flags);
    assert_int_equal(fl_make_current(fl_context_new(session, NULL), surface, NULL), FL_OK);
    flUseProgram(shaded ? plain_program() : 0);
    blend_stripes();
    read_sheet(surface, &sheets->first);
    read_sheet(surface, &sheets->again);
    copy_to_renderbuffer(&sheets->copied);

    flUseProgram(0);
    flRectf(-0.9F, -0.9F, -0.8F, 0.9F);
    read_sheet(surface, &sheets->overlaid);
    assert_int_equal(flGetError(), GL_NO_ERROR);
    assert_int_equal(stage_figure(session, "mesa_draws") > 0, shaded);
    fl_session_free(session);
}

static void both_engines_give_the_same_frames(void **state)
{
    static const char *const codecs[] = {"raw", "zstd"};
    static const unsigned kinds[] = {0, FL_OPAQUE, FL_DOUBLE_BUFFER, FL_DOUBLE_BUFFER | FL_OPAQUE,
                                     FL_DOUBLE_BUFFER | FL_OPAQUE | FL_MULTISAMPLE};
    static struct sheets native, mesa;
    for (size_t i = 0; i < COUNT_OF(codecs) * COUNT_OF(kinds); i++) {
        const unsigned flags = kinds[i / COUNT_OF(codecs)];
        draw(*state, codecs[i % COUNT_OF(codecs)], flags, false, &native);
        draw(*state, codecs[i % COUNT_OF(codecs)], flags, true, &mesa);
        assert_memory_equal(&mesa, &native, sizeof native);

        /* The first stripe, over red that was drawn with an alpha of 0. */
        assert_int_equal(mesa.first.pixels[SIDE / 2][85], flags & FL_OPAQUE ? 0xff00ff00U : 0);
        assert_int_equal(mesa.copied.pixels[0][0], flags & FL_OPAQUE ? 0xff0000ffU : 0xffU);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(both_engines_give_the_same_frames)};
    return cmocka_run_group_tests(tests, stage_start_server, stage_stop_server);
}
