/* A headless program that never flushes or swaps. */
#include "tests/dropin/life.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stddef.h>

bool door_open(void)
{
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    EGLConfig config = NULL;
    EGLint count = 0;
    eglInitialize(display, NULL, NULL);
    eglGetConfigs(display, &config, 1, &count);
    eglBindAPI(EGL_OPENGL_API);
    EGLint size[] = {EGL_WIDTH, 4, EGL_HEIGHT, 4, EGL_NONE};
    EGLSurface pbuffer = eglCreatePbufferSurface(display, config, size);
    EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, NULL);
    return context && eglMakeCurrent(display, pbuffer, pbuffer, context);
}

GLubyte door_finish_frame(void)
{
    GLubyte pixel[4] = {0};
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    return pixel[0];
}

void door_close(void)
{
    EGLDisplay display = eglGetCurrentDisplay();
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglTerminate(display);
}
