/* The handshake with libglvnd, and each thread's error. */
#include "client/dropin/egl/egl.h"

#include <glvnd/libeglabi.h>

static const __EGLapiExports *glvnd;
static __EGLvendorInfo *self;
static _Thread_local EGLint last_error = EGL_SUCCESS;

EGLBoolean egl_result(EGLint error)
{
    /* Extension functions are called directly, so libglvnd must be told whom to ask. */
    glvnd->setLastVendor(self);
    last_error = error;
    return error == EGL_SUCCESS;
}

void *egl_refuse(EGLint error)
{
    egl_result(error);
    return NULL;
}

static EGLint get_error(void)
{
    EGLint error = last_error;
    last_error = EGL_SUCCESS;
    return error;
}

static void *get_proc_address(const char *name)
{
    static const struct named_function own[] = {NAMED_AS("eglGetError", get_error), {0}};
    static const struct named_function *const tables[] = {
        own,
        egl_config_functions,
        egl_context_functions,
        egl_device_functions,
        egl_display_functions,
        egl_sharing_functions,
        egl_surface_functions,
        egl_sync_functions,
    };
    return dropin_function(tables, COUNT_OF(tables), name);
}

/* farlight is the only vendor in its process, so there is no other to dispatch to. */
static void *get_dispatch_address(const char *name)
{
    return dropin_find_function(egl_device_functions, name);
}

static void set_dispatch_index(const char *name, int index)
{
    (void)name;
    (void)index;
}

static EGLBoolean supports_api(EGLenum api)
{
    return api == EGL_OPENGL_API || api == EGL_OPENGL_ES_API;
}

static const char *get_vendor_string(int name)
{
    if (name != __EGL_VENDOR_STRING_PLATFORM_EXTENSIONS)
        return NULL;
    return "EGL_EXT_platform_device EGL_EXT_platform_x11 EGL_KHR_platform_x11 "
           "EGL_MESA_platform_surfaceless";
}

EGLenum egl_bound_api(void)
{
    return glvnd->getCurrentApi();
}

/* NOLINTNEXTLINE(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp): libglvnd's name. */
__attribute__((visibility("default"))) EGLBoolean __egl_Main(uint32_t version,
                                                             const __EGLapiExports *exports,
                                                             __EGLvendorInfo *vendor,
                                                             __EGLapiImports *imports)
{
    if (EGL_VENDOR_ABI_GET_MAJOR_VERSION(version) != EGL_VENDOR_ABI_MAJOR_VERSION)
        return EGL_FALSE;
    glvnd = exports;
    self = vendor;
    imports->getPlatformDisplay = egl_get_platform_display;
    imports->getSupportsAPI = supports_api;
    imports->getVendorString = get_vendor_string;
    imports->getProcAddress = get_proc_address;
    imports->getDispatchAddress = get_dispatch_address;
    imports->setDispatchIndex = set_dispatch_index;
    return EGL_TRUE;
}
