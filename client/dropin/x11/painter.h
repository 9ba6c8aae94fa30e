/* Puts frames into an X window or pixmap. Frames arrive on libfarlight's thread, where the
 * program's Display must not be touched, so painters share a connection of their own. */
#pragma once

#include <xcb/xcb.h>

#include "client/library/frames.h"

struct painter;

/* The masks are those of the target's TrueColor visual. */
struct painter_target {
    xcb_drawable_t id;
    uint8_t depth;
    uint32_t masks[3]; /* Red, green and blue. */
};

/* NULL if the display cannot be opened, or its pixels are not whole bytes. */
struct painter *painter_new(const char *display_name, const struct painter_target *target);

/* NULL is allowed. */
void painter_free(struct painter *painter);

/* Returns when the X server has drawn the frame. A target that is gone is no error. */
void painter_paint(struct painter *painter, const fl_frame *frame);
