#include "server/mesa/platform/platform.h"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdlib.h>

static EGLDisplay display;

bool platform_start(void)
{
    /* A GPU would need devices that the sandbox does not allow, and would draw other pixels. */
    setenv("LIBGL_ALWAYS_SOFTWARE", "1", 1);
    display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    return display != EGL_NO_DISPLAY && eglInitialize(display, NULL, NULL) &&
           eglBindAPI(EGL_OPENGL_API);
}

void *platform_context_new(void *share)
{
    return eglCreateContext(display, EGL_NO_CONFIG_KHR, share, NULL);
}

void platform_context_free(void *context)
{
    eglDestroyContext(display, context);
}

bool platform_make_current(void *context)
{
    return eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context);
}

platform_function platform_function_named(const char *name)
{
    return eglGetProcAddress(name);
}
