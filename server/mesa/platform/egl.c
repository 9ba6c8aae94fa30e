/* Mesa's contexts through surfaceless EGL. */
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/mesa/platform/platform.h"

enum {
    EGL_OPENGL_API = 0x30a2,
    EGL_PLATFORM_SURFACELESS_MESA = 0x31dd,
};

static struct {
    void *(*get_platform_display)(unsigned kind, void *native, const intptr_t *attributes);
    unsigned (*initialize)(void *display, int32_t *major, int32_t *minor);
    unsigned (*bind_api)(unsigned api);
    void *(*create_context)(void *display, void *config, void *share, const int32_t *attributes);
    unsigned (*destroy_context)(void *display, void *context);
    unsigned (*make_current)(void *display, void *draw, void *read, void *context);
    platform_function (*get_proc_address)(const char *name);
} egl;

static void *display;

/* Tells libglvnd of Mesa alone: the machine may have a GPU's driver too.
 * A description lies under the prefix, which is one or two folders above the library. */
static void name_vendor(const char *path)
{
    static const char *const prefixes[] = {"..", "../..", "../../../usr"};
    char file[PATH_MAX];
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++) {
        snprintf(file, sizeof file, "%.*s/%s/share/glvnd/egl_vendor.d/50_mesa.json",
                 (int)(strrchr(path, '/') - path), path, prefixes[i]);
        if (access(file, R_OK) == 0) {
            setenv("__EGL_VENDOR_LIBRARY_FILENAMES", file, 1);
            return;
        }
    }
}

static const char *start(const char *path)
{
    static const char *const names[] = {
        "eglGetPlatformDisplay", "eglInitialize",  "eglBindAPI",        "eglCreateContext",
        "eglDestroyContext",     "eglMakeCurrent", "eglGetProcAddress", NULL};
    /* A GPU would need devices that the sandbox does not allow, and would draw other pixels. */
    setenv("LIBGL_ALWAYS_SOFTWARE", "1", 1);
    name_vendor(path);
    /* libglvnd would keep quiet about a vendor that does not load. */
    const char *fault = platform_open(path, (const char *[]){NULL}, NULL);
    if (fault || (fault = platform_open("libEGL.so.1", names, &egl)))
        return fault;
    display = egl.get_platform_display(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    if (!display)
        return "libEGL has no surfaceless display";
    if (!egl.initialize(display, NULL, NULL) || !egl.bind_api(EGL_OPENGL_API))
        return "its EGL finds no software driver";
    return NULL;
}

static void *context_new(void *share)
{
    return egl.create_context(display, NULL, share, NULL);
}

static void context_free(void *context)
{
    egl.destroy_context(display, context);
}

static bool make_current(void *context)
{
    return egl.make_current(display, NULL, NULL, context);
}

static platform_function function_named(const char *name)
{
    return egl.get_proc_address(name);
}

const struct platform platform_egl = {start, context_new, context_free, make_current,
                                      function_named};
