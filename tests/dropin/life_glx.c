/* A program with a window, whose frames are judged on the screen. */
#include "tests/dropin/life.h"
#include "tests/dropin/x_windows.h"

#include <GL/glx.h>

static Display *display;
static Window window;

bool door_open(void)
{
    display = XOpenDisplay(NULL);
    XVisualInfo *visual = glXChooseVisual(display, 0, (int[]){GLX_RGBA, GLX_DOUBLEBUFFER, None});
    window = open_window(display, visual, 0);
    GLXContext context = glXCreateContext(display, visual, NULL, True);
    XFree(visual);
    return context && glXMakeCurrent(display, window, context);
}

GLubyte door_finish_frame(void)
{
    XRaiseWindow(display, window);
    XSync(display, False);
    glFinish();
    glXSwapBuffers(display, window);
    glFinish();
    XImage *image = XGetImage(display, window, 0, 0, 1, 1, AllPlanes, ZPixmap);
    GLubyte red = XGetPixel(image, 0, 0) >> 16;
    XDestroyImage(image);
    return red;
}

void door_close(void)
{
    GLXContext context = glXGetCurrentContext();
    glXMakeCurrent(display, None, NULL);
    glXDestroyContext(display, context);
}
