/* Frames, for the drop-in libraries and the farlight command: more ways to ask for them than
 * farlight.h has. These functions take the session's lock themselves, and first flush what this
 * thread's context has gathered. Callbacks run as farlight.h says. */
#pragma once

#include <farlight.h>

#include "proto/codec/pixels.h"

struct fl_frame {
    int width;
    int height;
    const uint8_t *pixels;    /* As fl_frame_pixels, or NULL if the order had a target. */
    struct rectangle changed; /* In a window: holds all that differs from the frame before. */
};

struct frame_order {
    bool swap;       /* First copies the back buffer, if there is one, to the front. */
    unsigned shrink; /* 2 to 4: the server averages squares of this side, which divides both. */
    /* If it has a top row, every pixel is written there, and it must stay until the callback runs
     * or, should the session fail, until a function here or fl_wait has returned the failure. */
    struct pixel_target target;
    fl_frame_callback *callback;
    void *user;
};

/* Waits for the picture and writes every pixel, as exact as fl_read_frame's. */
fl_result frames_read(fl_surface *surface, bool swap, const struct pixel_target *target);

/* As fl_stream_frame: every frame, in order. */
fl_result frames_stream(fl_surface *surface, const struct frame_order *order);

/* The same for a surface that raw commands made, as in a replay. The order has no target. */
fl_result frames_stream_id(fl_session *session, uint32_t surface, const struct frame_order *order);

/* Asks for a window's picture, and then waits until the link has room for another. The frame is
 * opaque and may be lossy. If so, the callback runs again as the window is mended at rest,
 * at any time until fl_surface_free returns. */
fl_result frames_show(fl_surface *surface, bool swap, fl_frame_callback *callback, void *user);

/* Ends a frame that nobody is to see, and does not wait. */
fl_result frames_discard(fl_surface *surface, bool swap);

/* For a callback: copies an area of the frame to the same place in the target. */
void frame_copy(const fl_frame *frame, struct rectangle area, const struct pixel_target *target);
