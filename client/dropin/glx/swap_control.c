/* The three extensions that set a drawable's swap interval. */
#include "client/dropin/glx/glx.h"

static void swap_interval_ext(Display *display, GLXDrawable id, int interval)
{
    struct drawable *drawable = glx_drawable_find(display, id, NULL);
    if (!drawable)
        glx_raise(display, BadWindow, X_GLXVendorPrivate, id);
    else if (interval < 0)
        glx_raise(display, BadValue, X_GLXVendorPrivate, interval);
    else
        drawable->interval = MIN(interval, DRAWABLE_MAX_INTERVAL);
    dropin_drawable_release(drawable);
}

static int swap_interval_mesa(int interval)
{
    struct drawable *drawable = dropin_current(DOOR_GLX).draw;
    if (!drawable)
        return GLX_BAD_CONTEXT;
    if (interval < 0)
        return GLX_BAD_VALUE;
    drawable->interval = MIN(interval, DRAWABLE_MAX_INTERVAL);
    return Success;
}

static int get_swap_interval_mesa(void)
{
    struct drawable *drawable = dropin_current(DOOR_GLX).draw;
    return drawable ? drawable->interval : 0;
}

static int swap_interval_sgi(int interval)
{
    return interval > 0 ? swap_interval_mesa(interval) : GLX_BAD_VALUE;
}

const struct named_function glx_swap_control_functions[] = {
    NAMED_AS("glXGetSwapIntervalMESA", get_swap_interval_mesa),
    NAMED_AS("glXSwapIntervalEXT", swap_interval_ext),
    NAMED_AS("glXSwapIntervalMESA", swap_interval_mesa),
    NAMED_AS("glXSwapIntervalSGI", swap_interval_sgi),
    {0},
};
