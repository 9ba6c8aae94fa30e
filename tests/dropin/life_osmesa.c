/* A program whose frames come to its own memory. */
#include "tests/dropin/life.h"

#include <GL/osmesa.h>
#include <stddef.h>

static GLubyte pixels[4 * 4 * 4];

bool door_open(void)
{
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    return OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, 4, 4);
}

GLubyte door_finish_frame(void)
{
    glFinish();
    return pixels[0];
}

void door_close(void)
{
    OSMesaDestroyContext(OSMesaGetCurrentContext());
}
