/* The one EGLDevice, which headless programs enumerate to find a display. */
#include "client/dropin/egl/egl.h"

EGLDeviceEXT egl_device(void)
{
    static char device;
    return &device;
}

static EGLBoolean query_devices(EGLint capacity, EGLDeviceEXT *devices, EGLint *count)
{
    if (!count || (devices && capacity < 1))
        return egl_result(EGL_BAD_PARAMETER);
    if (devices)
        devices[0] = egl_device();
    *count = 1;
    return egl_result(EGL_SUCCESS);
}

static EGLBoolean query_device_attribute(EGLDeviceEXT device, EGLint name, const EGLAttrib *value)
{
    (void)name;
    (void)value;
    return egl_result(device == egl_device() ? EGL_BAD_ATTRIBUTE : EGL_BAD_DEVICE_EXT);
}

static const char *query_device_string(EGLDeviceEXT device, EGLint name)
{
    if (device != egl_device())
        return egl_refuse(EGL_BAD_DEVICE_EXT);
    return egl_result(name == EGL_EXTENSIONS ? EGL_SUCCESS : EGL_BAD_PARAMETER) ? "" : NULL;
}

static EGLBoolean query_display_attribute(struct egl_display *display, EGLint name,
                                          EGLAttrib *value)
{
    if (!egl_display_ready(display))
        return EGL_FALSE;
    if (name != EGL_DEVICE_EXT)
        return egl_result(EGL_BAD_ATTRIBUTE);
    *value = (EGLAttrib)egl_device();
    return EGL_TRUE;
}

const struct named_function egl_device_functions[] = {
    NAMED_AS("eglQueryDeviceAttribEXT", query_device_attribute),
    NAMED_AS("eglQueryDeviceStringEXT", query_device_string),
    NAMED_AS("eglQueryDevicesEXT", query_devices),
    NAMED_AS("eglQueryDisplayAttribEXT", query_display_attribute),
    {0},
};
