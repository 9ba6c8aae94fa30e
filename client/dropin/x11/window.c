#include "client/dropin/x11/window.h"

#include <X11/Xlib-xcb.h>
#include <X11/Xutil.h>
#include <stdio.h>
#include <stdlib.h>

#include "client/dropin/common/process.h"
#include "client/dropin/x11/painter.h"

/* Questions go through the program's connection, so that they follow its own requests, and through
 * xcb, so that their errors do not reach its error handler. */
static bool get_geometry(Display *display, XID id, xcb_get_geometry_reply_t *geometry)
{
    xcb_connection_t *xcb = XGetXCBConnection(display);
    xcb_generic_error_t *error = NULL;
    dropin_critical_section_enter();
    xcb_get_geometry_reply_t *reply =
        xcb_get_geometry_reply(xcb, xcb_get_geometry(xcb, id), &error);
    dropin_critical_section_leave();
    free(error);
    if (!reply)
        return false;
    *geometry = *reply;
    free(reply);
    return true;
}

/* 0 if it is not a window. */
static VisualID get_visual(Display *display, XID id)
{
    xcb_connection_t *xcb = XGetXCBConnection(display);
    xcb_generic_error_t *error = NULL;
    xcb_get_window_attributes_reply_t *reply =
        xcb_get_window_attributes_reply(xcb, xcb_get_window_attributes(xcb, id), &error);
    VisualID visual = reply ? reply->visual : 0;
    free(error);
    free(reply);
    return visual;
}

static bool measure(struct drawable *drawable, int *width, int *height)
{
    struct window *window = (struct window *)drawable;
    Display *display = window->display;
    xcb_get_geometry_reply_t geometry;
    if (!display || !get_geometry(display, window->id, &geometry))
        return false;
    *width = geometry.width;
    *height = geometry.height;
    return true;
}

bool window_exists(struct window *window)
{
    int width = 0;
    int height = 0;
    return measure(&window->drawable, &width, &height);
}

static void paint(void *painter, const fl_frame *frame)
{
    painter_paint(painter, frame);
}

/* Programs count on a swap to send their own X requests, as it does when it is one of them. */
static void show_window(struct drawable *drawable, bool swap)
{
    struct window *window = (struct window *)drawable;
    Display *display = window->display;
    dropin_critical_section_enter();
    if (display)
        XFlush(display);
    dropin_critical_section_leave();
    dropin_drawable_stream(drawable, swap, paint, window->painter);
}

void window_copy(struct window *window, struct drawable *source)
{
    fl_frame frame = {.width = MAX(source->width, 1), .height = MAX(source->height, 1)};
    frame.changed = (struct rectangle){0, 0, frame.width, frame.height};
    struct pixel_target target = {.stride = (ptrdiff_t)frame.width * 4, .format = PIXELS_RGBA};
    frame.pixels = target.top_row = calloc(frame.height, target.stride);
    if (!frame.pixels)
        dropin_fail("out of memory for a pixmap's frame");
    else if (dropin_drawable_read(source, &target))
        painter_paint(window->painter, &frame);
    free(target.top_row);
}

/* The program may read a pixmap back, so it gets exact pixels. */
static void show_pixmap(struct drawable *drawable, bool swap)
{
    (void)swap;
    window_copy((struct window *)drawable, drawable);
}

static void destroy(struct drawable *drawable)
{
    painter_free(((struct window *)drawable)->painter);
}

/* A pixmap has no visual, and is painted as the first that has its depth. */
static bool describe_target(const struct window *window, struct painter_target *target)
{
    XVisualInfo wanted = {
        .visualid = window->visual, .screen = window->screen, .depth = target->depth};
    long mask = VisualScreenMask | VisualDepthMask | (window->visual ? VisualIDMask : 0);
    int count = 0;
    XVisualInfo *found = XGetVisualInfo(window->display, mask, &wanted, &count);
    bool has_masks = found && (found->class == TrueColor || found->class == DirectColor);
    if (has_masks) {
        target->masks[0] = found->red_mask;
        target->masks[1] = found->green_mask;
        target->masks[2] = found->blue_mask;
    }
    XFree(found);
    return has_masks;
}

struct window *window_new(Display *display, XID id, enum window_type type, unsigned flags)
{
    static const struct drawable_kind kinds[] = {
        [WINDOW_ON_SCREEN] = {.measure = measure, .show = show_window, .destroy = destroy},
        [WINDOW_PIXMAP] = {.show = show_pixmap, .show_waits = true, .destroy = destroy},
    };
    xcb_get_geometry_reply_t geometry;
    if (!get_geometry(display, id, &geometry))
        return NULL;
    VisualID visual = get_visual(display, id);
    if ((type == WINDOW_ON_SCREEN) != (visual != 0))
        return NULL;
    struct window *window = dropin_drawable_new(sizeof *window, &kinds[type], flags);
    if (!window)
        return NULL;
    window->drawable.width = geometry.width;
    window->drawable.height = geometry.height;
    window->display = display;
    window->id = id;
    window->visual = visual;
    for (int screen = 0; screen < ScreenCount(display); screen++)
        if (RootWindow(display, screen) == geometry.root)
            window->screen = screen;

    struct painter_target target = {.id = id, .depth = geometry.depth};
    if (describe_target(window, &target))
        window->painter = painter_new(DisplayString(display), &target);
    if (window->painter)
        return window;
    fprintf(stderr, "farlight: cannot paint the X drawable 0x%lx of depth %d on display %s\n", id,
            geometry.depth, DisplayString(display));
    dropin_drawable_release(&window->drawable);
    return NULL;
}
