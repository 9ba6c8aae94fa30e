/* Plain X windows for the GLX and EGL tests, and what the screen shows in them. */
#pragma once

#include <X11/Xlib.h>
#include <X11/Xutil.h>

enum {
    SIDE = 64
};

/* Windows of different places do not overlap. */
static inline Window open_window(Display *display, const XVisualInfo *info, int place)
{
    Visual *visual = info ? info->visual : DefaultVisual(display, 0);
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes settings = {.colormap = XCreateColormap(display, root, visual, AllocNone)};
    Window window = XCreateWindow(display, root, 200 * place, 0, SIDE, SIDE, 0, CopyFromParent,
                                  InputOutput, visual, CWColormap | CWBorderPixel, &settings);
    XMapWindow(display, window);
    return window;
}

/* As 0xRRGGBB, with each channel's top bit repeated, so that any depth of screen gives the same. */
static inline unsigned shown_pixel(Display *display, Drawable drawable, int x, int y)
{
    XImage *image = XGetImage(display, drawable, x, y, 1, 1, AllPlanes, ZPixmap);
    unsigned long pixel = XGetPixel(image, 0, 0);
    XDestroyImage(image);
    const Visual *visual = DefaultVisual(display, 0);
    const unsigned long masks[] = {visual->red_mask, visual->green_mask, visual->blue_mask};
    unsigned colour = 0;
    for (int i = 0; i < 3; i++)
        colour = colour << 8 | ((pixel & masks[i]) > masks[i] / 2 ? 255 : 0);
    return colour;
}
