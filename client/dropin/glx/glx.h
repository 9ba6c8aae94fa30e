/* What the files of the GLX vendor library share. libglvnd checks that a context or configuration
 * is ours before it passes one on, and keeps the answers to glXGetCurrent*. */
#pragma once

#include <GL/glx.h>
#include <X11/Xmd.h>
#include <X11/Xproto.h>

#include <GL/glxproto.h>

#include "client/dropin/common/context.h"

/* A GLXFBConfig points to one. They are static, because programs carry them between Displays. */
struct glx_config {
    int screen;
    int id; /* From 1. */
    unsigned flags;
};

/* NULL if the visual cannot be drawn in. */
const struct glx_config *glx_config_of_visual(Display *display, int screen, VisualID visual);

/* Finds a drawable for a context of `config`, which may be NULL. A plain X window becomes one at
 * its first use. The caller releases it. NULL if there is no such drawable. */
struct drawable *glx_drawable_find(Display *display, GLXDrawable id,
                                   const struct glx_config *config);

/* Added to an error code that counts from the GLX extension's first. */
enum {
    GLX_ERROR = 0x100
};

/* Hands the program an X error, as if the server had sent it. */
void glx_raise(Display *display, int code, int request, XID resource);

/* The Display of this thread's current context. */
Display *glx_current_display(void);

/* Each file's GLX functions. */
extern const struct named_function glx_config_functions[];
extern const struct named_function glx_context_functions[];
extern const struct named_function glx_drawable_functions[];
extern const struct named_function glx_font_functions[];
extern const struct named_function glx_swap_control_functions[];
