/* GLX, judged by what the X server shows. */
#include "tests/dropin/checks.h"
#include "tests/dropin/x_windows.h"

#include <GL/glx.h>
#include <stdlib.h>
#include <time.h>

#define LOOK_UP(type, name) ((type)glXGetProcAddress((const GLubyte *)(name)))

static Display *display;
static int last_error;

struct scene {
    XVisualInfo *visual;
    GLXContext context;
    Window window;
};

static int note_error(Display *from, XErrorEvent *error)
{
    (void)from;
    last_error = error->error_code;
    return 0;
}

static int take_error(void)
{
    XSync(display, False);
    int error = last_error;
    last_error = Success;
    return error;
}

static struct scene start(bool double_buffered)
{
    int wishes[] = {GLX_RGBA, GLX_DEPTH_SIZE, 1, double_buffered ? GLX_DOUBLEBUFFER : None, None};
    struct scene scene = {.visual = glXChooseVisual(display, 0, wishes)};
    assert_non_null(scene.visual);
    scene.window = open_window(display, scene.visual, 0);
    scene.context = glXCreateContext(display, scene.visual, NULL, True);
    assert_true(glXMakeCurrent(display, scene.window, scene.context));
    assert_true(renderer_is_farlight());
    return scene;
}

static void stop(struct scene scene)
{
    glXMakeCurrent(display, None, NULL);
    glXDestroyContext(display, scene.context);
    XDestroyWindow(display, scene.window);
    XFree(scene.visual);
    assert_int_equal(take_error(), Success);
}

static void swap(Window window)
{
    glXSwapBuffers(display, window);
    glXWaitGL();
}

static GLXFBConfig choose(const int *wishes)
{
    int count = 0;
    GLXFBConfig *configs = glXChooseFBConfig(display, 0, wishes, &count);
    GLXFBConfig first = count ? configs[0] : NULL;
    XFree((void *)configs);
    return first;
}

static int attribute(GLXFBConfig config, int name)
{
    int value = -1;
    assert_int_equal(glXGetFBConfigAttrib(display, config, name, &value), Success);
    return value;
}

static void the_least_that_will_do_is_chosen(void **state)
{
    (void)state;
    GLXFBConfig plain = choose((int[]){None});
    assert_int_equal(attribute(plain, GLX_DEPTH_SIZE) + attribute(plain, GLX_ALPHA_SIZE), 0);
    GLXFBConfig rich =
        choose((int[]){GLX_STENCIL_SIZE, 1, GLX_ACCUM_RED_SIZE, 1, GLX_ALPHA_SIZE, 1, None});
    assert_int_equal(attribute(rich, GLX_STENCIL_SIZE), 8);
    assert_int_equal(attribute(rich, GLX_BUFFER_SIZE), 32);
    assert_ptr_equal(
        choose((int[]){GLX_STEREO, True, GLX_FBCONFIG_ID, attribute(rich, GLX_FBCONFIG_ID), None}),
        rich);
    assert_null(choose((int[]){GLX_STEREO, True, None}));
    assert_int_equal(attribute(choose((int[]){GLX_SAMPLES, 2, None}), GLX_SAMPLES), 4);
    assert_null(choose((int[]){GLX_SAMPLES, 8, None}));
    assert_null(glXChooseVisual(display, 0, (int[]){GLX_DOUBLEBUFFER, None}));
}

/* Some programs ask for no number of samples, and pick among all that match. */
static void multisampled_configurations_match_too(void **state)
{
    (void)state;
    int count = 0;
    GLXFBConfig *configs = glXChooseFBConfig(display, 0, (int[]){GLX_DEPTH_SIZE, 1, None}, &count);
    assert_int_equal(attribute(configs[0], GLX_SAMPLES), 0);
    assert_int_equal(attribute(configs[count - 1], GLX_SAMPLES), 4);
    XFree((void *)configs);
}

static void only_a_swap_shows_the_back_buffer(void **state)
{
    (void)state;
    struct scene scene = start(true);
    clear_to(BLUE);
    fill_upper_half(RED);
    swap(scene.window);
    clear_to(GREEN);
    glXWaitGL();
    assert_int_equal(shown_pixel(display, scene.window, 0, 0), RED);
    assert_int_equal(shown_pixel(display, scene.window, SIDE - 1, SIDE - 1), BLUE);
    glDrawBuffer(GL_FRONT);
    fill_upper_half(GREEN);
    glFinish();
    assert_int_equal(shown_pixel(display, scene.window, 0, 0), GREEN);
    assert_int_equal(shown_pixel(display, scene.window, 0, SIDE - 1), BLUE);
    stop(scene);
}

static void a_single_buffer_shows_at_finish(void **state)
{
    (void)state;
    struct scene scene = start(false);
    clear_to(GREEN);
    glFlush();
    glFinish();
    assert_int_equal(shown_pixel(display, scene.window, 5, 5), GREEN);
    stop(scene);
}

static void the_first_frame_after_a_resize_fits(void **state)
{
    (void)state;
    struct scene scene = start(true);
    const int sizes[][2] = {{151, 99}, {99, 151}, {33, 21}};
    for (int i = 0; i < 3; i++) {
        int width = sizes[i][0];
        int height = sizes[i][1];
        XResizeWindow(display, scene.window, width, height);
        glViewport(0, 0, width, height);
        clear_to(BLUE);
        fill_upper_half(RED);
        swap(scene.window);
        assert_int_equal(shown_pixel(display, scene.window, width - 1, height / 2 - 2), RED);
        assert_int_equal(shown_pixel(display, scene.window, width - 1, height - 1), BLUE);
    }
    stop(scene);
}

static void windows_and_shared_contexts_mix(void **state)
{
    (void)state;
    struct scene scene = start(true);
    Window second = open_window(display, scene.visual, 1);
    GLXContext sharer = glXCreateContext(display, scene.visual, scene.context, True);
    glNewList(1, GL_COMPILE);
    fill_upper_half(GREEN);
    glEndList();
    clear_to(RED);
    assert_true(glXMakeCurrent(display, second, sharer));
    glXDestroyContext(display, sharer);
    clear_to(BLUE);
    glCallList(1);
    swap(scene.window);
    swap(second);
    assert_int_equal(shown_pixel(display, scene.window, 0, 0), RED);
    assert_int_equal(shown_pixel(display, second, 0, 0), GREEN);
    assert_true(glXMakeContextCurrent(display, scene.window, second, scene.context));
    assert_int_equal(read_pixel(0, 0), BLUE);
    XDestroyWindow(display, second);
    stop(scene);
}

/* There are more of them than the 4,096 surfaces that a session may have at once. */
static void destroyed_windows_give_back_their_surfaces(void **state)
{
    (void)state;
    struct scene scene = start(true);
    for (int i = 0; i < 4200; i++) {
        Window window = open_window(display, scene.visual, 1);
        assert_true(glXMakeCurrent(display, window, scene.context));
        glXSwapBuffers(display, window);
        XDestroyWindow(display, window);
    }
    assert_true(glXMakeCurrent(display, scene.window, scene.context));
    clear_to(GREEN);
    assert_int_equal(read_pixel(0, 0), GREEN);
    stop(scene);
}

static void windows_may_be_multisampled(void **state)
{
    (void)state;
    struct scene scene = {
        .visual = glXChooseVisual(
            display, 0, (int[]){GLX_RGBA, GLX_DOUBLEBUFFER, GLX_SAMPLE_BUFFERS, 1, None})};
    assert_non_null(scene.visual);
    scene.window = open_window(display, scene.visual, 0);
    scene.context = glXCreateContext(display, scene.visual, NULL, True);
    assert_true(glXMakeCurrent(display, scene.window, scene.context));
    assert_true(edges_are_smoothed());
    swap(scene.window);
    stop(scene);

    scene = start(true);
    assert_false(edges_are_smoothed());
    stop(scene);
}

static void pbuffers_and_pixmaps_hold_pictures(void **state)
{
    (void)state;
    GLXFBConfig config = choose((int[]){GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT | GLX_PIXMAP_BIT, None});
    GLXContext context = glXCreateNewContext(display, config, GLX_RGBA_TYPE, NULL, True);
    GLXPbuffer pbuffer = glXCreatePbuffer(
        display, config, (int[]){GLX_PBUFFER_WIDTH, 9, GLX_PBUFFER_HEIGHT, 7, None});
    unsigned height = 0;
    glXQueryDrawable(display, pbuffer, GLX_HEIGHT, &height);
    assert_int_equal(height, 7);
    assert_true(glXMakeCurrent(display, pbuffer, context));
    clear_to(0x123456);
    assert_int_equal(read_pixel(8, 6), 0x123456);

    Pixmap pixmap =
        XCreatePixmap(display, DefaultRootWindow(display), 9, 7, DefaultDepth(display, 0));
    GLXPixmap drawable = glXCreatePixmap(display, config, pixmap, NULL);
    assert_true(glXMakeCurrent(display, drawable, context));
    clear_to(GREEN);
    glXWaitGL();
    assert_int_equal(shown_pixel(display, pixmap, 8, 6), GREEN);
    glXMakeCurrent(display, None, NULL);
    glXDestroyPixmap(display, drawable);
    glXDestroyPbuffer(display, pbuffer);
    glXDestroyContext(display, context);
    assert_int_equal(take_error(), Success);
}

static void a_later_opengl_fails_so_that_programs_can_fall_back(void **state)
{
    (void)state;
    int first_error = 0;
    int first_event = 0;
    bool has_glx = glXQueryExtension(display, &first_error, &first_event);
    const int bad_config = has_glx ? first_error + 9 : BadMatch;
    const int bad_profile = has_glx ? first_error + 13 : BadMatch;
    PFNGLXCREATECONTEXTATTRIBSARBPROC create =
        LOOK_UP(PFNGLXCREATECONTEXTATTRIBSARBPROC, "glXCreateContextAttribsARB");
    const int cases[][4] = {
        {4, 0, GLX_CONTEXT_CORE_PROFILE_BIT_ARB, bad_config},
        {3, 3, GLX_CONTEXT_CORE_PROFILE_BIT_ARB, Success},
        {3, 0, GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB, Success},
        {3, 1, GLX_CONTEXT_ES2_PROFILE_BIT_EXT, bad_config},
        {2, 0, GLX_CONTEXT_ES2_PROFILE_BIT_EXT, Success},
        {3, 3, 0, bad_profile},
        {2, 2, GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB, BadMatch},
        {2, 1, GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB, Success},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        int list[] = {GLX_CONTEXT_MAJOR_VERSION_ARB,
                      cases[i][0],
                      GLX_CONTEXT_MINOR_VERSION_ARB,
                      cases[i][1],
                      GLX_CONTEXT_PROFILE_MASK_ARB,
                      cases[i][2],
                      None};
        GLXContext context = create(display, choose(NULL), NULL, True, list);
        assert_int_equal(take_error(), cases[i][3]);
        assert_int_equal(context != NULL, cases[i][3] == Success);
        if (context)
            glXDestroyContext(display, context);
    }
}

static void *bind_and_clear(void *argument)
{
    const struct scene *scene = argument;
    if (!glXMakeCurrent(display, scene->window, scene->context))
        return NULL;
    clear_to(GREEN);
    glXMakeCurrent(display, None, NULL);
    return argument;
}

static void a_context_is_current_on_one_thread(void **state)
{
    (void)state;
    struct scene scene = start(true);
    assert_null(on_another_thread(bind_and_clear, &scene));
    assert_int_equal(take_error(), BadAccess);
    glXMakeCurrent(display, None, NULL);
    assert_non_null(on_another_thread(bind_and_clear, &scene));
    assert_true(glXMakeCurrent(display, scene.window, scene.context));
    assert_int_equal(read_pixel(0, 0), GREEN);
    stop(scene);
}

static long millis_of_swaps(const struct scene *scene, int interval, int count)
{
    LOOK_UP(PFNGLXSWAPINTERVALEXTPROC, "glXSwapIntervalEXT")(display, scene->window, interval);
    assert_int_equal(LOOK_UP(PFNGLXGETSWAPINTERVALMESAPROC, "glXGetSwapIntervalMESA")(), interval);
    struct timespec before;
    struct timespec after;
    clock_gettime(CLOCK_MONOTONIC, &before);
    for (int i = 0; i < count; i++)
        glXSwapBuffers(display, scene->window);
    clock_gettime(CLOCK_MONOTONIC, &after);
    return (after.tv_sec - before.tv_sec) * 1000 + (after.tv_nsec - before.tv_nsec) / 1000000;
}

static void a_swap_interval_holds_frames_apart(void **state)
{
    (void)state;
    struct scene scene = start(true);
    assert_true(millis_of_swaps(&scene, 3, 3) >= 95);
    setenv("vblank_mode", "3", true);
    assert_true(millis_of_swaps(&scene, 1, 7) >= 95);
    unsetenv("vblank_mode");

    /* However busy the machine, one pair of swaps in so many is not kept apart. */
    int tries = 1000;
    while (tries > 0 && millis_of_swaps(&scene, 1, 2) >= 16)
        tries--;
    assert_true(tries > 0);
    stop(scene);
}

static void x_fonts_become_the_bitmaps_that_x_draws(void **state)
{
    (void)state;
    struct scene scene = start(true);
    XFontStruct *font = XLoadQueryFont(display, "fixed");
    glXUseXFont(font->fid, 0, 128, 1000);
    clear_to(0);
    glWindowPos2i(2, SIDE - 20);
    glListBase(1000);
    glCallLists(4, GL_UNSIGNED_BYTE, "F gy");
    swap(scene.window);

    Window plain = open_window(display, NULL, 1);
    XGCValues values = {.font = font->fid, .foreground = BlackPixel(display, 0)};
    GC graphics = XCreateGC(display, plain, GCFont | GCForeground, &values);
    XFillRectangle(display, plain, graphics, 0, 0, SIDE, SIDE);
    XSetForeground(display, graphics, WhitePixel(display, 0));
    XDrawString(display, plain, graphics, 2, 20, "F gy", 4);
    for (int y = 5; y < 25; y++)
        for (int x = 0; x < 30; x++)
            assert_int_equal(shown_pixel(display, scene.window, x, y),
                             shown_pixel(display, plain, x, y));
    XFreeGC(display, graphics);
    XFreeFont(display, font);
    XDestroyWindow(display, plain);
    stop(scene);
}

int main(void)
{
    XInitThreads();
    display = XOpenDisplay(NULL);
    XSetErrorHandler(note_error);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_least_that_will_do_is_chosen),
        cmocka_unit_test(multisampled_configurations_match_too),
        cmocka_unit_test(only_a_swap_shows_the_back_buffer),
        cmocka_unit_test(a_single_buffer_shows_at_finish),
        cmocka_unit_test(the_first_frame_after_a_resize_fits),
        cmocka_unit_test(windows_and_shared_contexts_mix),
        cmocka_unit_test(destroyed_windows_give_back_their_surfaces),
        cmocka_unit_test(windows_may_be_multisampled),
        cmocka_unit_test(pbuffers_and_pixmaps_hold_pictures),
        cmocka_unit_test(a_later_opengl_fails_so_that_programs_can_fall_back),
        cmocka_unit_test(a_context_is_current_on_one_thread),
        cmocka_unit_test(a_swap_interval_holds_frames_apart),
        cmocka_unit_test(x_fonts_become_the_bitmaps_that_x_draws),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    XCloseDisplay(display);
    return failures;
}
