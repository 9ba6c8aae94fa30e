/* The ways in which EGL hands pixels to other APIs. All but eglCopyBuffers need OpenGL ES, OpenVG
 * or an extension that farlight lacks, and fail as EGL says that they then do. */
#include "client/dropin/egl/egl.h"

#include "client/dropin/x11/window.h"

static EGLBoolean copy_buffers(struct egl_display *display, struct egl_surface *surface, XID pixmap)
{
    if (!egl_object_find(display, OBJECT_SURFACE, surface))
        return EGL_FALSE;
    struct binding current = dropin_current(DOOR_EGL);
    if (surface->drawable != current.draw)
        return egl_result(EGL_BAD_SURFACE);
    struct window *target =
        display->x11 ? window_new(display->x11, pixmap, WINDOW_PIXMAP, 0) : NULL;
    if (!target)
        return egl_result(EGL_BAD_NATIVE_PIXMAP);
    window_copy(target, surface->drawable);
    dropin_check_read_back();
    dropin_drawable_release(&target->drawable);
    return EGL_TRUE;
}

/* No configuration can be bound to a texture. */
static EGLBoolean bind_texture(struct egl_display *display, EGLSurface surface, EGLint buffer)
{
    (void)buffer;
    return egl_object_find(display, OBJECT_SURFACE, surface) && egl_result(EGL_BAD_SURFACE);
}

static EGLSurface create_from_client_buffer(struct egl_display *display, EGLenum type,
                                            EGLClientBuffer buffer, EGLConfig config,
                                            const EGLint *list)
{
    (void)type;
    (void)buffer;
    (void)list;
    return egl_config_valid(display, config) ? egl_refuse(EGL_BAD_PARAMETER) : EGL_NO_SURFACE;
}

static EGLImage create_image(struct egl_display *display, EGLContext context, EGLenum target,
                             EGLClientBuffer buffer, const EGLAttrib *list)
{
    (void)context;
    (void)target;
    (void)buffer;
    (void)list;
    return egl_display_ready(display) ? egl_refuse(EGL_BAD_PARAMETER) : EGL_NO_IMAGE;
}

static EGLBoolean destroy_image(struct egl_display *display, EGLImage image)
{
    (void)image;
    return egl_display_ready(display) && egl_result(EGL_BAD_PARAMETER);
}

const struct named_function egl_sharing_functions[] = {
    NAMED_AS("eglBindTexImage", bind_texture),
    NAMED_AS("eglCopyBuffers", copy_buffers),
    NAMED_AS("eglCreateImage", create_image),
    NAMED_AS("eglCreatePbufferFromClientBuffer", create_from_client_buffer),
    NAMED_AS("eglDestroyImage", destroy_image),
    NAMED_AS("eglReleaseTexImage", bind_texture),
    {0},
};
