/* Front and back buffers, and contexts that meet on one surface. */
#include "tests/library/stage.h"
#include "tests/support/shaders.h"

#define RED 0xff0000ffU
#define GREEN 0xff00ff00U
#define BLUE 0xffff0000U

enum half {
    LOWER,
    UPPER
};

static void paint(enum half half, uint32_t color)
{
    flColor4ubv((const GLubyte *)&color);
    flRecti(-1, half == UPPER ? 0 : -1, 1, half == UPPER ? 1 : 0);
}

static void expect(GLenum buffer, uint32_t lower, uint32_t upper)
{
    const GLenum types[] = {GL_UNSIGNED_BYTE, GL_UNSIGNED_INT_8_8_8_8_REV};
    flReadBuffer(buffer);
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        uint32_t column[HEIGHT];
        flReadPixels(5, 0, 1, HEIGHT, GL_RGBA, types[i], column);
        assert_int_equal(column[0], lower);
        assert_int_equal(column[HEIGHT - 1], upper);
    }
}

static void front_and_back_stay_apart_until_a_swap(void **state)
{
    struct stage stage = stage_open(*state, "auto", FL_DOUBLE_BUFFER);
    struct photo image;
    paint(LOWER, RED);
    expect(GL_FRONT, 0, 0);
    assert_int_equal(fl_read_frame(stage.surface, image.pixels, STRIDE), FL_OK);
    expect(GL_FRONT, RED, 0);

    flClear(GL_COLOR_BUFFER_BIT);
    paint(LOWER, GREEN);
    flDrawBuffer(GL_FRONT);
    paint(UPPER, BLUE);
    expect(GL_FRONT, RED, BLUE);
    expect(GL_BACK, GREEN, 0);
    flDrawBuffer(GL_FRONT_AND_BACK);
    paint(UPPER, RED);
    expect(GL_FRONT, RED, RED);
    expect(GL_BACK, GREEN, RED);

    assert_int_equal(fl_read_frame(stage.surface, image.pixels, STRIDE), FL_OK);
    expect(GL_FRONT, GREEN, RED);
    assert_memory_equal(image.pixels[0][0], &(uint32_t){RED}, 4);
    fl_session_free(stage.session);
}

static void a_multisampled_front_can_be_drawn_on_after_a_swap(void **state)
{
    struct stage stage = stage_open(*state, "auto", FL_DOUBLE_BUFFER | FL_DEPTH | FL_MULTISAMPLE);
    struct photo swapped;
    stage_draw(1);
    assert_int_equal(fl_read_frame(stage.surface, swapped.pixels, STRIDE), FL_OK);

    flDrawBuffer(GL_FRONT);
    flReadBuffer(GL_FRONT);
    flEnable(GL_COLOR_LOGIC_OP);
    flLogicOp(GL_INVERT);
    flDisable(GL_DEPTH_TEST);
    flMatrixMode(GL_PROJECTION);
    flLoadIdentity();
    flMatrixMode(GL_MODELVIEW);
    flLoadIdentity();
    flRecti(-1, -1, 1, 1);
    const struct photo inverted = stage_read();
    for (size_t i = 0; i < sizeof swapped; i++)
        assert_int_equal(((uint8_t *)&inverted)[i] + ((uint8_t *)&swapped)[i], UINT8_MAX);
    fl_session_free(stage.session);
}

static void an_opaque_front_is_opaque_before_the_first_swap(void **state)
{
    struct stage stage = stage_open(*state, "auto", FL_DOUBLE_BUFFER | FL_OPAQUE);
    expect(GL_FRONT, 0xff000000U, 0xff000000U);
    fl_session_free(stage.session);
}

static void a_shader_feeds_the_buffers_in_the_order_of_their_list(void **state)
{
    struct stage stage = stage_open(*state, "auto", FL_DOUBLE_BUFFER);
    const GLenum buffers[] = {GL_FRONT_LEFT, GL_BACK_LEFT, GL_FRONT_LEFT};
    flUseProgram(fragment_program("void main() { gl_FragData[0] = vec4(1, 0, 0, 1);"
                                  "gl_FragData[1] = vec4(0, 1, 0, 1); }"));
    flDrawBuffers(2, buffers);
    paint(LOWER, BLUE);
    flDrawBuffers(2, buffers + 1);
    paint(UPPER, BLUE);
    expect(GL_FRONT, RED, GREEN);
    expect(GL_BACK, GREEN, RED);
    fl_session_free(stage.session);
}

/* The nearer triangle comes first, in the same draw. */
static void both_buffers_see_the_same_depths(void **state)
{
    struct stage stage = stage_open(*state, "auto", FL_DOUBLE_BUFFER | FL_DEPTH);
    flDrawBuffer(GL_FRONT_AND_BACK);
    flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    flEnable(GL_DEPTH_TEST);
    flBegin(GL_TRIANGLES);
    for (int depth = 0; depth < 2; depth++) {
        flColor4ubv((const GLubyte *)&(uint32_t){depth ? RED : GREEN});
        flVertex3f(-1, -1, 0.5F * (float)depth);
        flVertex3f(9, -1, 0.5F * (float)depth);
        flVertex3f(-1, 9, 0.5F * (float)depth);
    }
    flEnd();
    expect(GL_FRONT, GREEN, GREEN);
    expect(GL_BACK, GREEN, GREEN);
    assert_int_equal(stage_figure(stage.session, "mesa_draws"), 0);
    fl_session_free(stage.session);
}

static void contexts_that_share_nothing_draw_one_picture(void **state)
{
    struct stage stage = stage_open(*state, "auto", 0);
    fl_context *contexts[] = {fl_context_new(stage.session, NULL),
                              fl_context_new(stage.session, NULL)};
    for (unsigned round = 0; round < 4; round++) {
        fl_make_current(contexts[0], stage.surface, NULL);
        flUseProgram(round & 1 ? plain_program() : 0);
        flClear(GL_COLOR_BUFFER_BIT);
        flColorMask(GL_TRUE, GL_FALSE, GL_FALSE, GL_TRUE);
        paint(LOWER, ~0U);
        flColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
        fl_make_current(contexts[1], stage.surface, NULL);
        flUseProgram(round & 2 ? plain_program() : 0);
        paint(UPPER, GREEN);
        expect(GL_FRONT, RED, GREEN);
    }
    fl_session_free(stage.session);
}

static void one_surface_is_copied_to_another(void **state)
{
    struct stage stage = stage_open(*state, "auto", 0);
    fl_surface *other = fl_surface_new(stage.session, WIDTH, HEIGHT, FL_OPAQUE);
    fl_context *context = fl_context_new(stage.session, NULL);
    paint(UPPER, BLUE);
    fl_make_current(context, other, stage.surface);
    flCopyPixels(0, 0, WIDTH, HEIGHT, GL_COLOR);
    fl_make_current(context, other, NULL);
    expect(GL_FRONT, 0xff000000U, BLUE);

    assert_int_equal(fl_surface_resize(other, WIDTH + 1, HEIGHT), FL_OK);
    expect(GL_FRONT, 0xff000000U, 0xff000000U);
    fl_session_free(stage.session);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(front_and_back_stay_apart_until_a_swap),
        cmocka_unit_test(a_multisampled_front_can_be_drawn_on_after_a_swap),
        cmocka_unit_test(an_opaque_front_is_opaque_before_the_first_swap),
        cmocka_unit_test(a_shader_feeds_the_buffers_in_the_order_of_their_list),
        cmocka_unit_test(both_buffers_see_the_same_depths),
        cmocka_unit_test(contexts_that_share_nothing_draw_one_picture),
        cmocka_unit_test(one_surface_is_copied_to_another),
    };
    return cmocka_run_group_tests(tests, stage_start_server, stage_stop_server);
}
