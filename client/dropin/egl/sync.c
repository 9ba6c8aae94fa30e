/* Fences. All of a process's commands run in the order in which they are flushed, so whatever is
 * done after a fence sees all that came before it: a fence is signalled as soon as it is made. */
#include "client/dropin/egl/egl.h"

#include <stdlib.h>

static EGLSync create_sync(struct egl_display *display, EGLenum type, const EGLAttrib *list)
{
    if (!egl_display_ready(display))
        return EGL_NO_SYNC;
    if (type != EGL_SYNC_FENCE)
        return egl_refuse(EGL_BAD_PARAMETER);
    if (list && list[0] != EGL_NONE)
        return egl_refuse(EGL_BAD_ATTRIBUTE);
    if (!dropin_current(DOOR_EGL).context)
        return egl_refuse(EGL_BAD_MATCH);
    dropin_glFinish();
    return egl_object_add(display, OBJECT_SYNC, malloc(1));
}

static EGLBoolean destroy_sync(struct egl_display *display, EGLSync sync)
{
    return egl_object_destroy(display, OBJECT_SYNC, sync);
}

static EGLint client_wait_sync(struct egl_display *display, EGLSync sync, EGLint flags,
                               EGLTime timeout)
{
    (void)flags;
    (void)timeout;
    return egl_object_find(display, OBJECT_SYNC, sync) ? EGL_CONDITION_SATISFIED : EGL_FALSE;
}

static EGLBoolean wait_sync(struct egl_display *display, EGLSync sync, EGLint flags)
{
    if (!egl_object_find(display, OBJECT_SYNC, sync))
        return EGL_FALSE;
    if (!dropin_current(DOOR_EGL).context)
        return egl_result(EGL_BAD_MATCH);
    return egl_result(flags ? EGL_BAD_PARAMETER : EGL_SUCCESS);
}

static EGLBoolean get_sync_attribute(struct egl_display *display, EGLSync sync, EGLint name,
                                     EGLAttrib *value)
{
    if (!egl_object_find(display, OBJECT_SYNC, sync))
        return EGL_FALSE;
    if (!value)
        return egl_result(EGL_BAD_PARAMETER);
    if (name == EGL_SYNC_TYPE)
        *value = EGL_SYNC_FENCE;
    else if (name == EGL_SYNC_STATUS)
        *value = EGL_SIGNALED;
    else if (name == EGL_SYNC_CONDITION)
        *value = EGL_SYNC_PRIOR_COMMANDS_COMPLETE;
    else
        return egl_result(EGL_BAD_ATTRIBUTE);
    return EGL_TRUE;
}

const struct named_function egl_sync_functions[] = {
    NAMED_AS("eglClientWaitSync", client_wait_sync),
    NAMED_AS("eglCreateSync", create_sync),
    NAMED_AS("eglDestroySync", destroy_sync),
    NAMED_AS("eglGetSyncAttrib", get_sync_attribute),
    NAMED_AS("eglWaitSync", wait_sync),
    {0},
};
