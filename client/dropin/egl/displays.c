/* EGL displays, and the handles that they own. */
#include "client/dropin/egl/egl.h"

#include <stdlib.h>

#include "proto/base/descriptor.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct egl_display *displays;

static void release_context(void *context)
{
    dropin_context_release(context);
}

static const struct {
    EGLint error; /* For a handle that is not one. */
    void (*release)(void *object);
} object_types[] = {
    [OBJECT_CONTEXT] = {EGL_BAD_CONTEXT, release_context},
    [OBJECT_SURFACE] = {EGL_BAD_SURFACE, egl_surface_free},
    [OBJECT_SYNC] = {EGL_BAD_PARAMETER, free},
};

static struct egl_display *find_or_add(EGLenum platform, void *native, int screen)
{
    for (struct egl_display *display = displays; display; display = display->next)
        if (display->platform == platform && display->native == native &&
            display->wanted_screen == screen)
            return display;
    struct egl_display *display = malloc(sizeof *display);
    if (!display)
        return NULL;
    *display = (struct egl_display){
        .next = displays, .platform = platform, .native = native, .wanted_screen = screen};
    pthread_mutex_init(&display->lock, NULL);
    egl_configs_init(display);
    return displays = display;
}

static bool is_supported(EGLenum platform, const void *native)
{
    if (platform == EGL_PLATFORM_DEVICE_EXT)
        return !native || native == egl_device();
    if (platform == EGL_PLATFORM_SURFACELESS_MESA || platform == EGL_NONE)
        return native == NULL;
    return platform == EGL_PLATFORM_X11_KHR;
}

EGLDisplay egl_get_platform_display(EGLenum platform, void *native, const EGLAttrib *list)
{
    if (!is_supported(platform, native))
        return egl_refuse(EGL_BAD_PARAMETER);
    int screen = -1;
    for (; list && list[0] != EGL_NONE; list += 2) {
        if (platform != EGL_PLATFORM_X11_KHR || list[0] != EGL_PLATFORM_X11_SCREEN_KHR)
            return egl_refuse(EGL_BAD_ATTRIBUTE);
        screen = (int)list[1];
    }
    pthread_mutex_lock(&lock);
    struct egl_display *display = find_or_add(platform, native, screen);
    pthread_mutex_unlock(&lock);
    egl_result(display ? EGL_SUCCESS : EGL_BAD_ALLOC);
    return display;
}

static void disconnect(struct egl_display *display)
{
    if (display->x11 && display->x11 != display->native)
        XCloseDisplay(display->x11);
    display->x11 = NULL;
}

static bool connect_to_platform(struct egl_display *display)
{
    if (display->platform != EGL_PLATFORM_X11_KHR && display->platform != EGL_NONE)
        return true;
    unsigned reserved = standard_streams_reserve();
    display->x11 = display->native ? display->native : XOpenDisplay(NULL);
    standard_streams_release(reserved);
    if (!display->x11)
        return display->platform == EGL_NONE;
    display->screen =
        display->wanted_screen < 0 ? DefaultScreen(display->x11) : display->wanted_screen;
    if (display->screen < ScreenCount(display->x11))
        return true;
    disconnect(display);
    return false;
}

static EGLBoolean initialize(struct egl_display *display, EGLint *major, EGLint *minor)
{
    pthread_mutex_lock(&display->lock);
    bool ready = display->initialized || connect_to_platform(display);
    display->initialized = ready;
    pthread_mutex_unlock(&display->lock);
    if (ready && major)
        *major = 1;
    if (ready && minor)
        *minor = 5;
    return egl_result(ready ? EGL_SUCCESS : EGL_NOT_INITIALIZED);
}

static EGLBoolean terminate(struct egl_display *display)
{
    pthread_mutex_lock(&display->lock);
    display->initialized = false;
    for (int type = 0; type < OBJECT_TYPE_COUNT; type++)
        map_destroy(&display->objects[type], object_types[type].release);
    disconnect(display);
    pthread_mutex_unlock(&display->lock);
    return egl_result(EGL_SUCCESS);
}

bool egl_display_ready(struct egl_display *display)
{
    return egl_result(display->initialized ? EGL_SUCCESS : EGL_NOT_INITIALIZED);
}

void *egl_object_add(struct egl_display *display, enum object_type type, void *object)
{
    if (!object)
        return egl_refuse(EGL_BAD_ALLOC);
    pthread_mutex_lock(&display->lock);
    bool added = map_put(&display->objects[type], (uintptr_t)object, object);
    pthread_mutex_unlock(&display->lock);
    if (!added)
        object_types[type].release(object);
    return egl_result(added ? EGL_SUCCESS : EGL_BAD_ALLOC) ? object : NULL;
}

void *egl_object_find(struct egl_display *display, enum object_type type, void *handle)
{
    if (!egl_display_ready(display))
        return NULL;
    pthread_mutex_lock(&display->lock);
    void *object = map_get(&display->objects[type], (uintptr_t)handle);
    pthread_mutex_unlock(&display->lock);
    return object ? object : egl_refuse(object_types[type].error);
}

EGLBoolean egl_object_destroy(struct egl_display *display, enum object_type type, void *handle)
{
    if (!egl_display_ready(display))
        return EGL_FALSE;
    pthread_mutex_lock(&display->lock);
    void *object = map_take(&display->objects[type], (uintptr_t)handle);
    pthread_mutex_unlock(&display->lock);
    if (!object)
        return egl_result(object_types[type].error);
    object_types[type].release(object);
    return EGL_TRUE;
}

static const char *query_string(struct egl_display *display, EGLint name)
{
    if (!display && name == EGL_EXTENSIONS)
        return "EGL_EXT_client_extensions EGL_EXT_device_base EGL_EXT_device_enumeration "
               "EGL_EXT_device_query EGL_EXT_platform_base EGL_KHR_client_get_all_proc_addresses";
    if (!display)
        return egl_refuse(EGL_BAD_DISPLAY);
    if (!egl_display_ready(display))
        return NULL;
    switch (name) {
    case EGL_VENDOR:
        return "farlight";
    case EGL_VERSION:
        return "1.5";
    case EGL_CLIENT_APIS:
        return "OpenGL OpenGL_ES";
    case EGL_EXTENSIONS:
        return "EGL_KHR_create_context EGL_KHR_get_all_proc_addresses EGL_KHR_no_config_context "
               "EGL_KHR_surfaceless_context EGL_MESA_configless_context";
    default:
        return egl_refuse(EGL_BAD_PARAMETER);
    }
}

const struct named_function egl_display_functions[] = {
    NAMED_AS("eglInitialize", initialize),
    NAMED_AS("eglQueryString", query_string),
    NAMED_AS("eglTerminate", terminate),
    {0},
};
