/* An X window or pixmap as a drawable, for GLX and EGL alike. */
#pragma once

#include <X11/Xlib.h>

#include "client/dropin/common/drawable.h"

struct window {
    struct drawable drawable;
    _Atomic(Display *) display; /* The program's. Set it to NULL before that is closed. */
    XID id;
    VisualID visual;
    int screen;
    struct painter *painter; /* Owned. */
};

enum window_type {
    WINDOW_ON_SCREEN,
    WINDOW_PIXMAP
};

/* NULL if `id` is not of that type, or cannot show true colour. */
struct window *window_new(Display *display, XID id, enum window_type type, unsigned flags);

/* Paints a drawable's exact front buffer into the window, and waits for that. */
void window_copy(struct window *window, struct drawable *source);

/* Whether X still has the window. */
bool window_exists(struct window *window);
