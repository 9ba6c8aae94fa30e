/* GLX's windows, pixmaps and pbuffers, and swapping their buffers. */
#include <X11/Xlib-xcb.h>

#include "client/dropin/common/config.h"
#include "client/dropin/glx/registry.h"
#include "client/dropin/x11/window.h"

/* Held while a window is looked for and added, so that two threads cannot both add it. */
static pthread_mutex_t adding = PTHREAD_MUTEX_INITIALIZER;

static void add_plain_window(Display *display, XID id)
{
    registry_sweep(display);
    struct window *window = window_new(display, id, WINDOW_ON_SCREEN, 0);
    if (!window)
        return;
    const struct glx_config *config = glx_config_of_visual(display, window->screen, window->visual);
    if (!config) {
        dropin_drawable_release(&window->drawable);
        return;
    }
    window->drawable.flags = config->flags;
    registry_add(&(struct entry){.display = display,
                                 .id = id,
                                 .type = ENTRY_PLAIN_WINDOW,
                                 .config = config,
                                 .drawable = &window->drawable});
}

static bool find_entry(Display *display, XID id, struct entry *entry)
{
    if (registry_get(display, id, entry))
        return true;
    pthread_mutex_lock(&adding);
    bool found = registry_get(display, id, entry);
    if (!found) {
        add_plain_window(display, id);
        found = registry_get(display, id, entry);
    }
    pthread_mutex_unlock(&adding);
    return found;
}

/* A visual may stand for several configurations, so a window's is not settled until it is used. */
static void configure(struct entry *entry, const struct glx_config *config)
{
    if (entry->drawable->surface)
        return;
    entry->config = config;
    entry->drawable->flags = config->flags;
}

struct drawable *glx_drawable_find(Display *display, GLXDrawable id,
                                   const struct glx_config *config)
{
    struct entry entry;
    if (!find_entry(display, id, &entry))
        return NULL;
    if (config && entry.type == ENTRY_PLAIN_WINDOW) {
        configure(&entry, config);
        registry_update(&entry);
    }
    return entry.drawable;
}

/* A GLXWindow has its X window's identifier, so that a program may use either for the other. */
static GLXWindow create_window(Display *display, const struct glx_config *config, Window id,
                               const int *list)
{
    (void)list;
    struct entry entry;
    if (!find_entry(display, id, &entry)) {
        glx_raise(display, BadWindow, X_GLXCreateWindow, id);
        return None;
    }
    bool is_free = entry.type == ENTRY_PLAIN_WINDOW;
    if (is_free) {
        entry.type = ENTRY_WINDOW;
        configure(&entry, config);
        registry_update(&entry);
    }
    dropin_drawable_release(entry.drawable);
    if (!is_free)
        glx_raise(display, BadAlloc, X_GLXCreateWindow, id);
    return is_free ? id : None;
}

/* A GLXWindow does not outlive its X window. */
static void destroy_window(Display *display, GLXWindow id)
{
    registry_sweep(display);
    if (!registry_remove(display, id, ENTRY_WINDOW))
        glx_raise(display, GLX_ERROR + GLXBadWindow, X_GLXDestroyWindow, id);
}

/* libglvnd asks the X server which screen a drawable from another connection is on. So a pixmap
 * or pbuffer is named by a window that is never mapped. */
static XID add_named_by_window(struct entry entry, int request)
{
    xcb_connection_t *xcb = XGetXCBConnection(entry.display);
    entry.id = xcb_generate_id(xcb);
    if (!entry.drawable || !registry_add(&entry)) {
        glx_raise(entry.display, BadAlloc, request, 0);
        return None;
    }
    xcb_create_window(xcb, XCB_COPY_FROM_PARENT, entry.id,
                      RootWindow(entry.display, entry.config->screen), 0, 0, 1, 1, 0,
                      XCB_WINDOW_CLASS_INPUT_OUTPUT, XCB_COPY_FROM_PARENT, 0, NULL);
    XSync(entry.display, False);
    return entry.id;
}

static void remove_named_by_window(Display *display, XID id, enum entry_type type, int error,
                                   int request)
{
    if (registry_remove(display, id, type))
        XDestroyWindow(display, id);
    else
        glx_raise(display, GLX_ERROR + error, request, id);
}

static GLXPixmap create_pixmap(Display *display, const struct glx_config *config, Pixmap pixmap,
                               const int *list)
{
    (void)list;
    struct window *window =
        window_new(display, pixmap, WINDOW_PIXMAP, config->flags & ~FL_DOUBLE_BUFFER);
    if (!window) {
        glx_raise(display, BadPixmap, X_GLXCreatePixmap, pixmap);
        return None;
    }
    struct entry entry = {
        .display = display, .type = ENTRY_PIXMAP, .config = config, .drawable = &window->drawable};
    return add_named_by_window(entry, X_GLXCreatePixmap);
}

static GLXPixmap create_visual_pixmap(Display *display, const XVisualInfo *visual, Pixmap pixmap)
{
    const struct glx_config *config =
        glx_config_of_visual(display, visual->screen, visual->visualid);
    if (config)
        return create_pixmap(display, config, pixmap, NULL);
    glx_raise(display, BadValue, X_GLXCreateGLXPixmap, visual->visualid);
    return None;
}

static void destroy_pixmap(Display *display, GLXPixmap id)
{
    remove_named_by_window(display, id, ENTRY_PIXMAP, GLXBadPixmap, X_GLXDestroyPixmap);
}

static GLXPbuffer create_pbuffer(Display *display, const struct glx_config *config, const int *list)
{
    struct entry entry = {
        .display = display,
        .type = ENTRY_PBUFFER,
        .config = config,
        .largest = dropin_list_value(list, None, GLX_LARGEST_PBUFFER, False),
        .preserved = dropin_list_value(list, None, GLX_PRESERVED_CONTENTS, True),
    };
    entry.drawable =
        dropin_pbuffer_new(config->flags, dropin_list_value(list, None, GLX_PBUFFER_WIDTH, 0),
                           dropin_list_value(list, None, GLX_PBUFFER_HEIGHT, 0), entry.largest);
    return add_named_by_window(entry, X_GLXCreatePbuffer);
}

static void destroy_pbuffer(Display *display, GLXPbuffer id)
{
    remove_named_by_window(display, id, ENTRY_PBUFFER, GLXBadPbuffer, X_GLXDestroyPbuffer);
}

static bool require_entry(Display *display, XID id, int request, struct entry *entry)
{
    bool found = find_entry(display, id, entry);
    if (!found)
        glx_raise(display, GLX_ERROR + GLXBadDrawable, request, id);
    return found;
}

static void swap_buffers(Display *display, GLXDrawable id)
{
    struct entry entry;
    if (!require_entry(display, id, X_GLXSwapBuffers, &entry))
        return;
    dropin_swap(entry.drawable);
    dropin_drawable_release(entry.drawable);
}

static void query_drawable(Display *display, GLXDrawable id, int name, unsigned *value)
{
    struct entry entry;
    if (!require_entry(display, id, X_GLXGetDrawableAttributes, &entry))
        return;
    int width = 0;
    int height = 0;
    if (name == GLX_WIDTH || name == GLX_HEIGHT) {
        dropin_drawable_size(entry.drawable, &width, &height);
        *value = name == GLX_WIDTH ? width : height;
    } else if (name == GLX_FBCONFIG_ID) {
        *value = entry.config->id;
    } else if (name == GLX_PRESERVED_CONTENTS) {
        *value = entry.preserved;
    } else if (name == GLX_LARGEST_PBUFFER) {
        *value = entry.largest;
    } else if (name == GLX_SWAP_INTERVAL_EXT) {
        *value = entry.drawable->interval;
    } else if (name == GLX_MAX_SWAP_INTERVAL_EXT) {
        *value = DRAWABLE_MAX_INTERVAL;
    }
    dropin_drawable_release(entry.drawable);
}

/* The one event of GLX 1.4 tells of a pbuffer's loss, which never happens. */
static void select_event(Display *display, GLXDrawable id, unsigned long mask)
{
    struct entry entry;
    if (!require_entry(display, id, X_GLXChangeDrawableAttributes, &entry))
        return;
    entry.event_mask = mask;
    registry_update(&entry);
    dropin_drawable_release(entry.drawable);
}

static void get_selected_event(Display *display, GLXDrawable id, unsigned long *mask)
{
    struct entry entry;
    if (!require_entry(display, id, X_GLXGetDrawableAttributes, &entry))
        return;
    *mask = entry.event_mask;
    dropin_drawable_release(entry.drawable);
}

const struct named_function glx_drawable_functions[] = {
    NAMED_AS("glXCreateGLXPixmap", create_visual_pixmap),
    NAMED_AS("glXCreatePbuffer", create_pbuffer),
    NAMED_AS("glXCreatePixmap", create_pixmap),
    NAMED_AS("glXCreateWindow", create_window),
    NAMED_AS("glXDestroyGLXPixmap", destroy_pixmap),
    NAMED_AS("glXDestroyPbuffer", destroy_pbuffer),
    NAMED_AS("glXDestroyPixmap", destroy_pixmap),
    NAMED_AS("glXDestroyWindow", destroy_window),
    NAMED_AS("glXGetSelectedEvent", get_selected_event),
    NAMED_AS("glXQueryDrawable", query_drawable),
    NAMED_AS("glXSelectEvent", select_event),
    NAMED_AS("glXSwapBuffers", swap_buffers),
    {0},
};
