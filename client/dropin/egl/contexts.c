/* Making and binding EGL contexts. */
#include "client/dropin/egl/egl.h"

#include "client/dropin/common/config.h"

/* An EGLContext points to one. */
struct egl_context {
    struct context context;
    struct egl_display *display;
    const struct egl_config *config; /* Or NULL. */
    EGLint render_buffer;            /* That of the surface it was last bound to. */
};

/* Robustness is not offered. */
static EGLint judge_attribute(EGLint name, EGLint value)
{
    const EGLint flags =
        EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR | EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR;
    const EGLint robust = EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR;
    switch (name) {
    case EGL_CONTEXT_MAJOR_VERSION:
    case EGL_CONTEXT_MINOR_VERSION:
    case EGL_CONTEXT_OPENGL_PROFILE_MASK:
    case EGL_CONTEXT_OPENGL_DEBUG:
    case EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE:
        return EGL_SUCCESS;
    case EGL_CONTEXT_FLAGS_KHR:
        if (value & ~(flags | robust))
            return EGL_BAD_ATTRIBUTE;
        return value & robust ? EGL_BAD_MATCH : EGL_SUCCESS;
    case EGL_CONTEXT_OPENGL_ROBUST_ACCESS:
        return value ? EGL_BAD_MATCH : EGL_SUCCESS;
    case EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY:
        return value == EGL_NO_RESET_NOTIFICATION ? EGL_SUCCESS : EGL_BAD_MATCH;
    default:
        return EGL_BAD_ATTRIBUTE;
    }
}

static EGLint judge_attributes(const EGLint *list, struct version *version)
{
    for (const EGLint *pair = list; pair && pair[0] != EGL_NONE; pair += 2) {
        EGLint error = judge_attribute(pair[0], pair[1]);
        if (error != EGL_SUCCESS)
            return error;
    }
    const EGLint core = EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT;
    EGLint flags = dropin_list_value(list, EGL_NONE, EGL_CONTEXT_FLAGS_KHR, 0);
    EGLint profile = dropin_list_value(list, EGL_NONE, EGL_CONTEXT_OPENGL_PROFILE_MASK, core);
    *version = (struct version){
        .major = dropin_list_value(list, EGL_NONE, EGL_CONTEXT_MAJOR_VERSION, 1),
        .minor = dropin_list_value(list, EGL_NONE, EGL_CONTEXT_MINOR_VERSION, 0),
        .core = profile == core,
        .forward_compatible =
            dropin_list_value(list, EGL_NONE, EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE,
                              flags & EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR),
        .es = egl_bound_api() == EGL_OPENGL_ES_API,
    };
    bool profile_fits = version->core || profile == EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT ||
                        version->major < 3 || version->minor < 2;
    return profile_fits && dropin_version_support(*version) == VERSION_SUPPORTED ? EGL_SUCCESS
                                                                                 : EGL_BAD_MATCH;
}

static EGLContext create_context(struct egl_display *display, const struct egl_config *config,
                                 EGLContext share, const EGLint *list)
{
    if (config ? !egl_config_valid(display, config) : !egl_display_ready(display))
        return EGL_NO_CONTEXT;
    if (share && !egl_object_find(display, OBJECT_CONTEXT, share))
        return EGL_NO_CONTEXT;
    struct version version = {0};
    if (!egl_result(judge_attributes(list, &version)))
        return EGL_NO_CONTEXT;
    struct egl_context *context = dropin_context_new(sizeof *context, DOOR_EGL, version, share);
    if (context) {
        context->display = display;
        context->config = config;
    }
    return egl_object_add(display, OBJECT_CONTEXT, context);
}

static EGLBoolean destroy_context(struct egl_display *display, EGLContext context)
{
    return egl_object_destroy(display, OBJECT_CONTEXT, context);
}

static EGLBoolean release_thread(void)
{
    dropin_unbind(DOOR_EGL);
    return egl_result(EGL_SUCCESS);
}

static EGLBoolean make_current(struct egl_display *display, struct egl_surface *draw,
                               struct egl_surface *read, struct egl_context *context)
{
    if (!context && !draw && !read)
        return release_thread();
    if (!context || !draw != !read)
        return egl_result(EGL_BAD_MATCH);
    if (!egl_object_find(display, OBJECT_CONTEXT, context))
        return EGL_FALSE;
    if (draw && (!egl_object_find(display, OBJECT_SURFACE, draw) ||
                 !egl_object_find(display, OBJECT_SURFACE, read)))
        return EGL_FALSE;

    static const EGLint errors[] = {[BIND_DONE] = EGL_SUCCESS,
                                    [BIND_ELSEWHERE] = EGL_BAD_ACCESS,
                                    [BIND_NO_ROOM] = EGL_BAD_ALLOC};
    enum bind_result result =
        dropin_bind(&context->context, draw ? draw->drawable : NULL, read ? read->drawable : NULL);
    if (result == BIND_DONE)
        context->render_buffer = draw ? egl_surface_render_buffer(draw) : EGL_NONE;
    return egl_result(errors[result]);
}

static EGLBoolean query_context(struct egl_display *display, struct egl_context *context,
                                EGLint name, EGLint *value)
{
    if (!egl_object_find(display, OBJECT_CONTEXT, context))
        return EGL_FALSE;
    if (!value)
        return egl_result(EGL_BAD_PARAMETER);
    if (name == EGL_CONFIG_ID)
        *value = context->config ? context->config->id : 0;
    else if (name == EGL_CONTEXT_CLIENT_TYPE)
        *value = context->context.api == API_ES ? EGL_OPENGL_ES_API : EGL_OPENGL_API;
    else if (name == EGL_CONTEXT_CLIENT_VERSION)
        *value = context->context.api == API_GL21 ? 2 : 3;
    else if (name == EGL_RENDER_BUFFER)
        *value = context->context.claim ? context->render_buffer : EGL_NONE;
    else
        return egl_result(EGL_BAD_ATTRIBUTE);
    return EGL_TRUE;
}

static EGLBoolean wait_client(void)
{
    dropin_wait_until_shown();
    return egl_result(EGL_SUCCESS);
}

static EGLBoolean wait_native(EGLint engine)
{
    const struct egl_context *context = (struct egl_context *)dropin_current(DOOR_EGL).context;
    if (engine != EGL_CORE_NATIVE_ENGINE)
        return egl_result(EGL_BAD_PARAMETER);
    if (context && context->display->x11)
        XSync(context->display->x11, False);
    return egl_result(EGL_SUCCESS);
}

static EGLBoolean swap_interval(struct egl_display *display, EGLint interval)
{
    if (!egl_display_ready(display))
        return EGL_FALSE;
    struct binding current = dropin_current(DOOR_EGL);
    if (!current.draw)
        return egl_result(current.context ? EGL_BAD_SURFACE : EGL_BAD_CONTEXT);
    current.draw->interval = CLAMP(interval, 0, DRAWABLE_MAX_INTERVAL);
    return EGL_TRUE;
}

const struct named_function egl_context_functions[] = {
    NAMED_AS("eglCreateContext", create_context), NAMED_AS("eglDestroyContext", destroy_context),
    NAMED_AS("eglMakeCurrent", make_current),     NAMED_AS("eglQueryContext", query_context),
    NAMED_AS("eglReleaseThread", release_thread), NAMED_AS("eglSwapInterval", swap_interval),
    NAMED_AS("eglWaitClient", wait_client),       NAMED_AS("eglWaitGL", wait_client),
    NAMED_AS("eglWaitNative", wait_native),       {0},
};
