/* What the native pipeline leaves to Mesa. */
#include "server/native/native.h"

const char *native_obstacle(const struct native_setup *setup, const struct draw *draw,
                            const struct pixel_rectangle *pixels)
{
    const struct gl_state *state = setup->state;

    if (setup->counter)
        return "glBeginQuery";
    if (pixels && pixels->kind != PIXELS_BITMAP)
        return "glDrawPixels";
    if (draw)
        return NULL;
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++)
        if (setup->textures[unit])
            return "glBitmap with texturing";
    if (state->enabled[CAP_FOG])
        return "glBitmap with GL_FOG";
    if (state->enabled[CAP_COLOR_SUM] ||
        (state->enabled[CAP_LIGHTING] && state->lighting.color_control != GL_SINGLE_COLOR))
        return "glBitmap with a secondary colour";
    return NULL;
}
