/* The whole of osmesa.h, through Mesa's own header. */
#include "tests/dropin/checks.h"

#include <GL/glu.h>
#include <GL/osmesa.h>
#include <stdlib.h>

enum {
    SIDE = 8,
    AREA = SIDE * SIDE
};

static OSMesaContext start(GLenum format, void *pixels, GLenum type)
{
    OSMesaContext context = OSMesaCreateContext(format, NULL);
    assert_true(OSMesaMakeCurrent(context, pixels, type, SIDE, SIDE));
    assert_true(renderer_is_farlight());
    return context;
}

static void each_format_has_its_order(void **state)
{
    (void)state;
    static const struct {
        GLenum format;
        size_t size;
        uint8_t pixel[4];
    } cases[] = {
        {OSMESA_RGBA, 4, {0x11, 0x22, 0x33, 0xff}}, {OSMESA_BGRA, 4, {0x33, 0x22, 0x11, 0xff}},
        {OSMESA_ARGB, 4, {0xff, 0x11, 0x22, 0x33}}, {OSMESA_RGB, 3, {0x11, 0x22, 0x33}},
        {OSMESA_BGR, 3, {0x33, 0x22, 0x11}},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        uint8_t *pixels = calloc(AREA, cases[i].size);
        OSMesaContext context = start(cases[i].format, pixels, GL_UNSIGNED_BYTE);
        clear_to(0x112233);
        glFinish();
        for (size_t at = 0; at < AREA; at++)
            assert_memory_equal(pixels + at * cases[i].size, cases[i].pixel, cases[i].size);
        free(pixels);
        OSMesaDestroyContext(context);
    }
}

static void each_type_has_its_range(void **state)
{
    (void)state;
    uint16_t shorts[AREA * 4];
    float floats[AREA * 4];
    OSMesaContext context = start(OSMESA_RGBA, shorts, GL_UNSIGNED_SHORT);
    clear_to(0xff3300);
    glFlush();
    assert_memory_equal(&shorts[AREA * 4 - 4], ((uint16_t[]){0xffff, 0x3333, 0, 0xffff}), 8);
    assert_true(OSMesaMakeCurrent(context, floats, GL_FLOAT, SIDE, SIDE));
    clear_to(0xff3300);
    glFlush();
    assert_float_equal(floats[AREA * 4 - 3], 0.2, 1e-6);
    assert_false(OSMesaMakeCurrent(context, shorts, GL_UNSIGNED_SHORT_5_6_5, SIDE, SIDE));
    OSMesaDestroyContext(context);

    context = start(OSMESA_RGB_565, shorts, GL_UNSIGNED_SHORT_5_6_5);
    clear_to(RED);
    glFinish();
    assert_int_equal(shorts[AREA - 1], 0xf800);
    OSMesaDestroyContext(context);
}

static void rows_follow_the_pixel_store(void **state)
{
    (void)state;
    uint8_t pixels[SIDE][2 * SIDE][4] = {0};
    OSMesaContext context = start(OSMESA_RGBA, pixels, GL_UNSIGNED_BYTE);
    OSMesaPixelStore(OSMESA_ROW_LENGTH, 2 * SIDE);
    for (int y_up = 0; y_up < 2; y_up++) {
        OSMesaPixelStore(OSMESA_Y_UP, y_up);
        clear_to(BLUE);
        fill_upper_half(RED);
        glFinish();
        assert_int_equal(pixels[y_up ? SIDE - 1 : 0][SIDE - 1][0], 255);
        assert_int_equal(pixels[y_up ? 0 : SIDE - 1][SIDE - 1][2], 255);
        assert_int_equal(pixels[0][SIDE][3], 0);
    }
    const GLint answers[][2] = {{OSMESA_WIDTH, SIDE},
                                {OSMESA_HEIGHT, SIDE},
                                {OSMESA_FORMAT, OSMESA_RGBA},
                                {OSMESA_TYPE, GL_UNSIGNED_BYTE},
                                {OSMESA_Y_UP, 1},
                                {OSMESA_ROW_LENGTH, 2 * SIDE},
                                {OSMESA_MAX_WIDTH, 16384}};
    for (size_t i = 0; i < sizeof answers / sizeof *answers; i++) {
        GLint value = -1;
        OSMesaGetIntegerv(answers[i][0], &value);
        assert_int_equal(value, answers[i][1]);
    }
    OSMesaDestroyContext(context);
}

static void the_depth_buffer_follows_each_frame(void **state)
{
    (void)state;
    uint32_t pixels[AREA];
    OSMesaContext context = start(OSMESA_RGBA, pixels, GL_UNSIGNED_BYTE);
    glPixelStorei(GL_PACK_ROW_LENGTH, 100);
    glPixelTransferf(GL_DEPTH_SCALE, 0.5F);
    glPixelTransferf(GL_DEPTH_BIAS, 0.125F);
    glEnable(GL_DEPTH_TEST);
    clear_to(BLUE);
    GLint width = 0;
    GLint height = 0;
    GLint size = 0;
    uint32_t *depth = NULL;
    assert_true(OSMesaGetDepthBuffer(context, &width, &height, &size, (void **)&depth));
    assert_true(width == SIDE && height == SIDE && size == 4);
    assert_int_equal(depth[AREA - 1], 0xffffff);
    fill_upper_half(RED);
    glFinish();
    assert_int_equal(depth[0], 0xffffff);
    assert_in_range(depth[AREA - 1], 0x7ffffe, 0x800001);
    glGetIntegerv(GL_PACK_ROW_LENGTH, &size);
    assert_int_equal(size, 100);
    GLfloat scale = 0;
    glGetFloatv(GL_DEPTH_SCALE, &scale);
    assert_true(scale == 0.5F);
    OSMesaDestroyContext(context);

    context = OSMesaCreateContextExt(OSMESA_RGBA, 16, 0, 0, NULL);
    assert_true(OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, SIDE, SIDE));
    clear_to(BLUE);
    assert_true(OSMesaMakeCurrent(NULL, NULL, 0, 0, 0));
    uint16_t *narrow = NULL;
    assert_true(OSMesaGetDepthBuffer(context, &width, &height, &size, (void **)&narrow));
    assert_true(size == 2 && narrow[AREA - 1] == 0xffff);
    assert_null(OSMesaGetCurrentContext());
    OSMesaDestroyContext(context);
}

static void a_new_buffer_may_have_a_new_size(void **state)
{
    (void)state;
    uint8_t small[AREA * 4];
    uint8_t large[4 * AREA * 4] = {0};
    OSMesaContext context = start(OSMESA_RGBA, small, GL_UNSIGNED_BYTE);
    assert_true(OSMesaMakeCurrent(context, large, GL_UNSIGNED_BYTE, 2 * SIDE, 2 * SIDE));
    assert_false(OSMesaMakeCurrent(context, small, GL_UNSIGNED_BYTE, 20000, 1));
    clear_to(GREEN);
    glFinish();
    assert_int_equal(large[sizeof large - 3], 255);
    GLint width = 0;
    GLint height = 0;
    GLint format = 0;
    void *pixels = NULL;
    assert_true(OSMesaGetColorBuffer(context, &width, &height, &format, &pixels));
    assert_true(width == 2 * SIDE && format == OSMESA_RGBA && pixels == large);
    OSMesaDestroyContext(context);
}

static void what_cannot_be_met_is_refused(void **state)
{
    (void)state;
    assert_null(OSMesaCreateContext(OSMESA_COLOR_INDEX, NULL));
    assert_null(OSMesaCreateContextAttribs((int[]){OSMESA_CONTEXT_MAJOR_VERSION, 4, 0}, NULL));
    assert_null(OSMesaCreateContextAttribs((int[]){0x7777, 1, 0}, NULL));
    OSMesaContext context = OSMesaCreateContextAttribs(
        (int[]){OSMESA_CONTEXT_MAJOR_VERSION, 2, OSMESA_CONTEXT_MINOR_VERSION, 1, 0}, NULL);
    assert_non_null(context);
    uint32_t pixel = 0;
    assert_false(OSMesaMakeCurrent(context, NULL, GL_UNSIGNED_BYTE, 1, 1));
    assert_false(OSMesaMakeCurrent(context, &pixel, GL_UNSIGNED_BYTE, 0, 1));
    OSMesaDestroyContext(context);
}

static void shared_contexts_share_lists_and_a_switch_flushes(void **state)
{
    (void)state;
    uint8_t pixels[2][AREA * 4] = {0};
    OSMesaContext first = start(OSMESA_RGBA, pixels[0], GL_UNSIGNED_BYTE);
    OSMesaContext second = OSMesaCreateContext(OSMESA_RGBA, first);
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    clear_to(GREEN);
    glEndList();
    assert_true(OSMesaMakeCurrent(second, pixels[1], GL_UNSIGNED_BYTE, SIDE, SIDE));
    assert_int_equal(pixels[0][1], 255);
    OSMesaDestroyContext(first);
    glCallList(1);
    glFinish();
    assert_int_equal(pixels[1][1], 255);
    OSMesaDestroyContext(second);
}

static void glu_and_looked_up_functions_reach_the_context(void **state)
{
    (void)state;
    uint8_t pixels[AREA * 4] = {0};
    OSMesaContext context = start(OSMESA_RGBA, pixels, GL_UNSIGNED_BYTE);
    gluOrtho2D(0, 4, 0, 4);
    GLfloat matrix[16];
    glGetFloatv(GL_MODELVIEW_MATRIX, matrix);
    assert_float_equal(matrix[0], 0.5, 0);
    clear_to(RED);
    OSMesaGetProcAddress("glFinish")();
    assert_int_equal(pixels[0], 255);
    assert_non_null(OSMesaGetProcAddress("glBindBufferARB"));
    assert_non_null(OSMesaGetProcAddress("OSMesaPixelStore"));
    assert_null(OSMesaGetProcAddress("glNoSuchThing"));
    OSMesaDestroyContext(context);
}

/* Returns NULL if every frame came out in the thread's own colour. */
static void *draw_frames(void *shade)
{
    uint8_t pixels[AREA * 4];
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    bool right = OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, SIDE, SIDE);
    for (unsigned frame = 0; right && frame < 50; frame++) {
        clear_to(0);
        fill_upper_half(*(unsigned *)shade << 16 | frame);
        glFinish();
        right = pixels[AREA * 4 - 4] == *(unsigned *)shade && pixels[AREA * 4 - 2] == frame;
    }
    OSMesaDestroyContext(context);
    return right ? NULL : shade;
}

static void threads_draw_at_once(void **state)
{
    (void)state;
    unsigned shades[] = {10, 20, 30, 40};
    pthread_t threads[4];
    for (int i = 0; i < 4; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, draw_frames, &shades[i]), 0);
    for (int i = 0; i < 4; i++) {
        void *wrong = NULL;
        pthread_join(threads[i], &wrong);
        assert_null(wrong);
    }
}

static uint8_t moved_pixels[AREA * 4];

static void *take_over_and_draw(void *context)
{
    if (!OSMesaMakeCurrent(context, moved_pixels, GL_UNSIGNED_BYTE, SIDE, SIDE))
        return NULL;
    clear_to(GREEN);
    glFinish();
    return context;
}

static void a_context_moves_between_threads_without_being_released(void **state)
{
    (void)state;
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    assert_true(OSMesaMakeCurrent(context, moved_pixels, GL_UNSIGNED_BYTE, SIDE, SIDE));
    assert_non_null(on_another_thread(take_over_and_draw, context));
    assert_memory_equal(moved_pixels, "\0\xff\0", 3);
    clear_to(BLUE);
    glFinish();
    assert_memory_equal(moved_pixels, "\0\0\xff", 3);
    OSMesaDestroyContext(context);
}

static void a_function_that_is_absent_raises_an_error(void **state)
{
    (void)state;
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    assert_true(OSMesaMakeCurrent(context, moved_pixels, GL_UNSIGNED_BYTE, SIDE, SIDE));
    glResetHistogram(GL_HISTOGRAM);
    assert_int_equal(glGetError(), GL_INVALID_OPERATION);
    OSMesaDestroyContext(context);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_format_has_its_order),
        cmocka_unit_test(each_type_has_its_range),
        cmocka_unit_test(rows_follow_the_pixel_store),
        cmocka_unit_test(the_depth_buffer_follows_each_frame),
        cmocka_unit_test(a_new_buffer_may_have_a_new_size),
        cmocka_unit_test(what_cannot_be_met_is_refused),
        cmocka_unit_test(shared_contexts_share_lists_and_a_switch_flushes),
        cmocka_unit_test(glu_and_looked_up_functions_reach_the_context),
        cmocka_unit_test(threads_draw_at_once),
        cmocka_unit_test(a_context_moves_between_threads_without_being_released),
        cmocka_unit_test(a_function_that_is_absent_raises_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
