/* Mesa's contexts through OSMesa. */
#include <farlight_gl.h>
#include <stddef.h>

#include "server/mesa/platform/platform.h"

static struct {
    void *(*create_context)(GLenum format, GLint depth, GLint stencil, GLint accum, void *share);
    void (*destroy_context)(void *context);
    GLboolean (*make_current)(void *context, void *buffer, GLenum type, GLsizei, GLsizei);
    platform_function (*get_proc_address)(const char *name);
} osmesa;

static const char *start(const char *path)
{
    static const char *const names[] = {"OSMesaCreateContextExt", "OSMesaDestroyContext",
                                        "OSMesaMakeCurrent", "OSMesaGetProcAddress", NULL};
    return platform_open(path, names, &osmesa);
}

static void *context_new(void *share)
{
    return osmesa.create_context(GL_RGBA, 0, 0, 0, share);
}

static void context_free(void *context)
{
    osmesa.destroy_context(context);
}

static bool make_current(void *context)
{
    /* OSMesa wants a buffer, though nothing is drawn into it. */
    static GLuint pixel;
    if (!context)
        return osmesa.make_current(NULL, NULL, GL_UNSIGNED_BYTE, 0, 0);
    return osmesa.make_current(context, &pixel, GL_UNSIGNED_BYTE, 1, 1);
}

static platform_function function_named(const char *name)
{
    return osmesa.get_proc_address(name);
}

const struct platform platform_osmesa = {start, context_new, context_free, make_current,
                                         function_named};
