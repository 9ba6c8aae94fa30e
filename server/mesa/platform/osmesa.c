#include "server/mesa/platform/platform.h"

#include <GL/osmesa.h>
#include <stddef.h>

bool platform_start(void)
{
    return true;
}

void *platform_context_new(void *share)
{
    return OSMesaCreateContextExt(OSMESA_RGBA, 0, 0, 0, share);
}

void platform_context_free(void *context)
{
    OSMesaDestroyContext(context);
}

bool platform_make_current(void *context)
{
    /* OSMesa wants a buffer, though nothing is drawn into it. */
    static GLuint pixel;
    if (!context)
        return OSMesaMakeCurrent(NULL, NULL, GL_UNSIGNED_BYTE, 0, 0);
    return OSMesaMakeCurrent(context, &pixel, GL_UNSIGNED_BYTE, 1, 1);
}

platform_function platform_function_named(const char *name)
{
    return (platform_function)OSMesaGetProcAddress(name);
}
