/* EGL. The windowed tests run if there is a DISPLAY, and the headless ones if there is none. */
#include "tests/dropin/checks.h"
#include "tests/dropin/x_windows.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdlib.h>

#define assert_refused(call, error)                                                                \
    do {                                                                                           \
        assert_false(call);                                                                        \
        assert_int_equal(eglGetError(), error);                                                    \
    } while (0)

struct scene {
    EGLDisplay display;
    EGLConfig config;
    EGLContext context;
};

static struct scene start(EGLDisplay display, EGLint surface_type)
{
    struct scene scene = {.display = display};
    EGLint major = 0;
    EGLint minor = 0;
    assert_true(eglInitialize(display, &major, &minor));
    assert_true(major == 1 && minor == 5);
    EGLint wishes[] = {EGL_SURFACE_TYPE, surface_type, EGL_DEPTH_SIZE, 16, EGL_NONE};
    EGLint count = 0;
    assert_true(eglChooseConfig(display, wishes, &scene.config, 1, &count) && count == 1);
    assert_true(eglBindAPI(EGL_OPENGL_API));
    scene.context = eglCreateContext(display, scene.config, EGL_NO_CONTEXT, NULL);
    assert_non_null(scene.context);
    return scene;
}

static struct scene start_headless(void)
{
    return start(eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL), EGL_PBUFFER_BIT);
}

static void bind(struct scene scene, EGLSurface surface)
{
    assert_true(eglMakeCurrent(scene.display, surface, surface, scene.context));
    assert_true(renderer_is_farlight());
}

static void stop(struct scene scene)
{
    assert_true(eglTerminate(scene.display));
    assert_true(eglMakeCurrent(scene.display, NULL, NULL, NULL));
}

static EGLSurface make_pbuffer(struct scene scene)
{
    EGLint size[] = {EGL_WIDTH, SIDE, EGL_HEIGHT, SIDE, EGL_NONE};
    return eglCreatePbufferSurface(scene.display, scene.config, size);
}

static void pbuffers_may_be_multisampled(void **state)
{
    (void)state;
    struct scene scene = start_headless();
    EGLint wishes[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_SAMPLES, 4, EGL_NONE}, count = 0;
    assert_true(eglChooseConfig(scene.display, wishes, &scene.config, 1, &count) && count == 1);
    scene.context = eglCreateContext(scene.display, scene.config, EGL_NO_CONTEXT, NULL);
    bind(scene, make_pbuffer(scene));
    glGetIntegerv(GL_SAMPLES, &count);
    assert_int_equal(count, 4);
    assert_true(edges_are_smoothed());
    stop(scene);
}

static void each_headless_platform_draws_in_pbuffers(void **state)
{
    (void)state;
    EGLDeviceEXT device = NULL;
    EGLint count = 0;
    ((PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT"))(1, &device, &count);
    assert_int_equal(count, 1);
    EGLDisplay displays[] = {
        eglGetDisplay(EGL_DEFAULT_DISPLAY),
        eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL),
        eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, NULL),
    };
    for (size_t i = 0; i < sizeof displays / sizeof *displays; i++) {
        struct scene scene = start(displays[i], EGL_PBUFFER_BIT);
        EGLSurface pbuffer = make_pbuffer(scene);
        bind(scene, pbuffer);
        clear_to(BLUE);
        fill_upper_half(RED);
        assert_true(eglSwapBuffers(scene.display, pbuffer));
        assert_int_equal(read_pixel(0, 0), BLUE);
        assert_int_equal(read_pixel(SIDE - 1, SIDE - 1), RED);
        stop(scene);
    }
}

static void a_context_without_a_surface_draws_in_framebuffer_objects(void **state)
{
    (void)state;
    struct scene scene = start_headless();
    bind(scene, EGL_NO_SURFACE);
    GLuint framebuffer = 0;
    GLuint colours = 0;
    glGenRenderbuffers(1, &colours);
    glBindRenderbuffer(GL_RENDERBUFFER, colours);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, SIDE, SIDE);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, colours);
    glViewport(0, 0, SIDE, SIDE);
    fill_upper_half(GREEN);
    EGLSync fence = eglCreateSync(scene.display, EGL_SYNC_FENCE, NULL);
    assert_int_equal(eglClientWaitSync(scene.display, fence, 0, EGL_FOREVER),
                     EGL_CONDITION_SATISFIED);
    assert_int_equal(read_pixel(0, SIDE - 1), GREEN);
    stop(scene);
}

static void what_cannot_be_met_fails_as_egl_says(void **state)
{
    (void)state;
    struct scene scene = start_headless();
    EGLint core[] = {EGL_CONTEXT_MAJOR_VERSION,
                     4,
                     EGL_CONTEXT_MINOR_VERSION,
                     3,
                     EGL_CONTEXT_OPENGL_PROFILE_MASK,
                     EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                     EGL_NONE};
    assert_refused(eglCreateContext(scene.display, scene.config, NULL, core), EGL_BAD_MATCH);
    assert_refused(eglBindAPI(EGL_OPENVG_API), EGL_BAD_PARAMETER);
    EGLint vectors[] = {EGL_SURFACE_TYPE, 0, EGL_RENDERABLE_TYPE, EGL_OPENVG_BIT, EGL_NONE};
    EGLint count = -1;
    assert_true(eglChooseConfig(scene.display, vectors, NULL, 0, &count) && count == 0);
    EGLint huge[] = {EGL_WIDTH, 20000, EGL_HEIGHT, 1, EGL_NONE};
    assert_refused(eglCreatePbufferSurface(scene.display, scene.config, huge), EGL_BAD_ALLOC);
    assert_refused(
        eglInitialize(eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, NULL, NULL), NULL, NULL),
        EGL_NOT_INITIALIZED);
    stop(scene);
}

static void a_wish_for_the_default_api_finds_opengl(void **state)
{
    (void)state;
    struct scene scene = start_headless();
    EGLint wishes[] = {EGL_SURFACE_TYPE, 0, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES_BIT, EGL_NONE};
    EGLint count = 0;
    assert_true(eglChooseConfig(scene.display, wishes, &scene.config, 1, &count) && count == 1);
    EGLint apis = 0;
    assert_true(eglGetConfigAttrib(scene.display, scene.config, EGL_RENDERABLE_TYPE, &apis));
    assert_int_equal(apis, EGL_OPENGL_BIT | EGL_OPENGL_ES2_BIT | EGL_OPENGL_ES3_BIT);
    stop(scene);
}

static void handles_are_checked(void **state)
{
    (void)state;
    struct scene scene = start_headless();
    EGLSurface pbuffer = make_pbuffer(scene);
    bind(scene, pbuffer);
    assert_true(eglDestroySurface(scene.display, pbuffer));
    assert_refused(eglSwapBuffers(scene.display, pbuffer), EGL_BAD_SURFACE);
    assert_refused(eglCreateContext(scene.display, &scene, NULL, NULL), EGL_BAD_CONFIG);
    assert_refused(eglMakeCurrent(scene.display, NULL, NULL, &scene), EGL_BAD_CONTEXT);
    assert_true(eglTerminate(scene.display));
    assert_refused(make_pbuffer(scene), EGL_NOT_INITIALIZED);
    /* What is current outlives its handle. */
    clear_to(RED);
    assert_int_equal(read_pixel(0, 0), RED);
    stop(scene);
}

static EGLSurface contested;

/* Returns its argument if the thread could bind the surface. */
static void *bind_contested(void *argument)
{
    const struct scene *scene = argument;
    if (eglMakeCurrent(scene->display, contested, contested, scene->context))
        return argument;
    return eglGetError() == EGL_BAD_ACCESS ? NULL : contested;
}

static void a_surface_is_current_on_one_thread_at_a_time(void **state)
{
    (void)state;
    struct scene scene = start_headless();
    struct scene other = start_headless();
    contested = make_pbuffer(scene);
    bind(scene, contested);
    assert_null(on_another_thread(bind_contested, &other));
    bind(scene, EGL_NO_SURFACE);
    assert_ptr_equal(on_another_thread(bind_contested, &other), &other);
    bind(scene, contested);
    stop(scene);
}

static void *bind_and_leave(void *argument)
{
    const struct scene *scene = argument;
    return eglMakeCurrent(scene->display, NULL, NULL, scene->context) ? argument : NULL;
}

static void a_thread_that_ends_lets_its_context_go(void **state)
{
    (void)state;
    struct scene scene = start_headless();
    assert_non_null(on_another_thread(bind_and_leave, &scene));
    bind(scene, EGL_NO_SURFACE);
    assert_null(on_another_thread(bind_and_leave, &scene));
    stop(scene);
}

static void windows_show_swaps_and_follow_their_size(void **state)
{
    (void)state;
    Display *x11 = XOpenDisplay(NULL);
    struct scene scene = start(eglGetDisplay(x11), EGL_WINDOW_BIT);
    Window window = open_window(x11, NULL, 0);
    EGLSurface surface = eglCreatePlatformWindowSurface(scene.display, scene.config, &window, NULL);
    assert_refused(eglCreateWindowSurface(scene.display, scene.config, window, NULL),
                   EGL_BAD_ALLOC);
    assert_refused(eglCreateWindowSurface(scene.display, scene.config, window + 99, NULL),
                   EGL_BAD_NATIVE_WINDOW);
    bind(scene, surface);
    for (int side = SIDE; side <= 2 * SIDE; side += SIDE) {
        XResizeWindow(x11, window, side, side);
        clear_to(BLUE);
        glViewport(0, 0, side, side);
        fill_upper_half(RED);
        assert_true(eglSwapBuffers(scene.display, surface) && eglWaitClient());
        assert_int_equal(shown_pixel(x11, window, side - 1, 0), RED);
        assert_int_equal(shown_pixel(x11, window, side - 1, side - 1), BLUE);
    }
    /* A frame is still on its way when its window and its Display go. */
    clear_to(GREEN);
    eglSwapBuffers(scene.display, surface);
    XCloseDisplay(x11);
    stop(scene);
}

static void pixmaps_are_drawn_in_and_copied_to(void **state)
{
    (void)state;
    Display *x11 = XOpenDisplay(NULL);
    struct scene scene = start(eglGetDisplay(x11), EGL_PIXMAP_BIT);
    Pixmap pixmap = XCreatePixmap(x11, DefaultRootWindow(x11), SIDE, SIDE, DefaultDepth(x11, 0));
    bind(scene, eglCreatePixmapSurface(scene.display, scene.config, pixmap, NULL));
    clear_to(GREEN);
    eglWaitClient();
    assert_int_equal(shown_pixel(x11, pixmap, 0, 0), GREEN);
    EGLSurface pbuffer = make_pbuffer(scene);
    bind(scene, pbuffer);
    clear_to(RED);
    assert_true(eglCopyBuffers(scene.display, pbuffer, pixmap));
    assert_int_equal(shown_pixel(x11, pixmap, 0, 0), RED);
    stop(scene);
    XCloseDisplay(x11);
}

int main(void)
{
    const struct CMUnitTest headless[] = {
        cmocka_unit_test(pbuffers_may_be_multisampled),
        cmocka_unit_test(each_headless_platform_draws_in_pbuffers),
        cmocka_unit_test(a_context_without_a_surface_draws_in_framebuffer_objects),
        cmocka_unit_test(what_cannot_be_met_fails_as_egl_says),
        cmocka_unit_test(a_wish_for_the_default_api_finds_opengl),
        cmocka_unit_test(handles_are_checked),
        cmocka_unit_test(a_thread_that_ends_lets_its_context_go),
        cmocka_unit_test(a_surface_is_current_on_one_thread_at_a_time),
    };
    const struct CMUnitTest windowed[] = {
        cmocka_unit_test(windows_show_swaps_and_follow_their_size),
        cmocka_unit_test(pixmaps_are_drawn_in_and_copied_to),
    };
    const char *name = getenv("DISPLAY");
    return name && *name ? cmocka_run_group_tests(windowed, NULL, NULL)
                         : cmocka_run_group_tests(headless, NULL, NULL);
}
