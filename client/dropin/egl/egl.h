/* What the files of the EGL vendor library share. libglvnd checks that a display is ours before it
 * passes one on, and keeps the answers to eglGetCurrent*. Every other handle is checked here. */
#pragma once

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <X11/Xlib.h>

#include "client/dropin/common/context.h"
#include "proto/base/map.h"

enum {
    EGL_CONFIG_COUNT = 12
};

/* An EGLConfig points to one. */
struct egl_config {
    struct egl_display *display;
    int id;         /* From 1. */
    unsigned flags; /* A window's surface has a back buffer besides. */
};

enum object_type {
    OBJECT_CONTEXT,
    OBJECT_SURFACE,
    OBJECT_SYNC,
    OBJECT_TYPE_COUNT
};

/* An EGLDisplay points to one. It lasts as long as the process. */
struct egl_display {
    struct egl_display *next;
    EGLenum platform; /* EGL_NONE for the default: X if there is a server, and headless if not. */
    void *native;
    int wanted_screen; /* Or -1. */
    struct egl_config configs[EGL_CONFIG_COUNT];

    pthread_mutex_t lock; /* Held to change the rest. */
    atomic_bool initialized;
    Display *x11; /* NULL if headless. Owned unless it is `native`. */
    int screen;
    struct map objects[OBJECT_TYPE_COUNT]; /* Each is its own handle, and its key. */
};

/* Sets the thread's error, and returns whether that is EGL_SUCCESS. */
EGLBoolean egl_result(EGLint error);

/* The same for functions that return a handle: it returns NULL. */
void *egl_refuse(EGLint error);

/* What eglBindAPI last chose on this thread. */
EGLenum egl_bound_api(void);

/* These are false or NULL, with the error set, unless the display is initialized and has the
 * handle. */
bool egl_display_ready(struct egl_display *display);
bool egl_config_valid(struct egl_display *display, const struct egl_config *config);
void *egl_object_find(struct egl_display *display, enum object_type type, void *handle);

/* Returns the object as a handle. If memory runs out it frees it, and returns NULL. */
void *egl_object_add(struct egl_display *display, enum object_type type, void *object);

EGLBoolean egl_object_destroy(struct egl_display *display, enum object_type type, void *handle);

EGLDisplay egl_get_platform_display(EGLenum platform, void *native, const EGLAttrib *list);

void egl_configs_init(struct egl_display *display);

/* An EGLSurface points to one. */
struct egl_surface {
    struct drawable *drawable; /* A reference. All but a pbuffer's is a struct window. */
    const struct egl_config *config;
    EGLint type; /* EGL_WINDOW_BIT, EGL_PIXMAP_BIT or EGL_PBUFFER_BIT. */
    EGLint largest;
    EGLint swap_behaviour;
};

void egl_surface_free(void *handle);

/* EGL_BACK_BUFFER or EGL_SINGLE_BUFFER. */
EGLint egl_surface_render_buffer(const struct egl_surface *surface);

/* Each file's EGL functions. */
extern const struct named_function egl_config_functions[];
extern const struct named_function egl_context_functions[];
extern const struct named_function egl_device_functions[];
extern const struct named_function egl_display_functions[];
extern const struct named_function egl_sharing_functions[];
extern const struct named_function egl_surface_functions[];
extern const struct named_function egl_sync_functions[];

/* The handle of the one EGLDevice. */
EGLDeviceEXT egl_device(void);
