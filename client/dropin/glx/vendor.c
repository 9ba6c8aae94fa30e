/* The handshake with libglvnd, the strings, and errors. */
#include "client/dropin/glx/glx.h"

#include <X11/Xlibint.h>
#include <glvnd/libglxabi.h>

static const char extensions[] =
    "GLX_ARB_create_context GLX_ARB_create_context_profile GLX_ARB_get_proc_address "
    "GLX_ARB_multisample GLX_EXT_create_context_es2_profile GLX_EXT_swap_control "
    "GLX_EXT_visual_info GLX_EXT_visual_rating "
    "GLX_MESA_swap_control GLX_SGI_swap_control";

void glx_raise(Display *display, int code, int request, XID resource)
{
    int opcode = 0;
    int first_event = 0;
    int first_error = 0;
    bool has_glx =
        XQueryExtension(display, GLX_EXTENSION_NAME, &opcode, &first_event, &first_error);
    if (code >= GLX_ERROR)
        code = has_glx ? first_error + code - GLX_ERROR : BadMatch;
    LockDisplay(display);
    xError error = {
        .type = X_Error,
        .errorCode = code,
        .sequenceNumber = display->request,
        .resourceID = resource,
        .minorCode = request,
        .majorCode = opcode,
    };
    _XError(display, &error);
    UnlockDisplay(display);
}

static const char *get_client_string(Display *display, int name)
{
    (void)display;
    switch (name) {
    case GLX_VENDOR:
        return "farlight";
    case GLX_VERSION:
        return "1.4";
    case GLX_EXTENSIONS:
        return extensions;
    default:
        return NULL;
    }
}

static const char *query_server_string(Display *display, int screen, int name)
{
    (void)screen;
    return get_client_string(display, name);
}

static const char *query_extensions_string(Display *display, int screen)
{
    return query_server_string(display, screen, GLX_EXTENSIONS);
}

static const struct named_function string_functions[] = {
    NAMED_AS("glXGetClientString", get_client_string),
    NAMED_AS("glXQueryServerString", query_server_string),
    NAMED_AS("glXQueryExtensionsString", query_extensions_string),
    {0},
};

static void *get_proc_address(const GLubyte *name)
{
    static const struct named_function *const tables[] = {
        string_functions,       glx_config_functions, glx_context_functions,
        glx_drawable_functions, glx_font_functions,   glx_swap_control_functions,
    };
    return dropin_function(tables, COUNT_OF(tables), (const char *)name);
}

/* farlight is chosen for a whole process, never for one screen, so an extension's function has no
 * other vendor to dispatch to. */
static void *get_dispatch_address(const GLubyte *name)
{
    return dropin_find_function(glx_swap_control_functions, (const char *)name);
}

static void set_dispatch_index(const GLubyte *name, int index)
{
    (void)name;
    (void)index;
}

/* A screen that was turned down would go to the machine's own driver, without a word. */
static Bool is_screen_supported(Display *display, int screen)
{
    (void)display;
    (void)screen;
    return True;
}

/* NOLINTNEXTLINE(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp): libglvnd's name. */
__attribute__((visibility("default"))) __GLX_MAIN_PROTO(version, exports, vendor, imports)
{
    (void)exports;
    (void)vendor;
    if (GLX_VENDOR_ABI_GET_MAJOR_VERSION(version) != GLX_VENDOR_ABI_MAJOR_VERSION)
        return False;
    imports->isScreenSupported = is_screen_supported;
    imports->getProcAddress = get_proc_address;
    imports->getDispatchAddress = get_dispatch_address;
    imports->setDispatchIndex = set_dispatch_index;
    return True;
}
