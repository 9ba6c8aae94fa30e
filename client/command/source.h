/* Where `farlight render` gets its pictures from: a mesh, a scene or a recording. */
#pragma once

#include <farlight.h>

#include "client/library/frames.h"

/* A server's share of a render: a thread and its sessions. It works on one source at a time. */
struct lane;

/* What is saved of a frame. */
enum layer {
    LAYER_COLOR, /* R, G, B, A bytes. */
    LAYER_DEPTH, /* Floats: how far each pixel lies ahead of the camera, or 0. */
    LAYER_MASK,  /* uint32_t: the number of each pixel's object from 1, or 0. */
    LAYER_COUNT,
};

/* Packed rows of four bytes a pixel, the top row first. */
struct picture {
    const uint8_t *pixels;
    int width;
    int height;
    bool alpha;         /* Whether the fourth byte of a colour is saved. */
    bool premultiplied; /* The colours are weighted by it. */
    enum layer layer;
    size_t objects; /* The highest number that a mask could have. */
};

/* A source keeps this as the first member of a struct of its own. A function that opens one gives
 * NULL on failure, and has then said why with `complain`. */
struct source {
    size_t frames; /* They are numbered from 0. */
    size_t size;   /* The bytes that it holds once it is loaded. */
    bool flawed;   /* A part of the input is lost, which was said: the command fails in the end. */

    /* It is a recording: it has only colour, and asks lane_holds in place of lane_take. */
    bool recorded;

    /* NULL, or the slow part of opening, which is left out if no frame is wanted. False after a
     * complaint. */
    bool (*load)(struct source *source);

    /* Asks for the frames that the lane gives it, and need not wait for them. Several lanes may
     * call it at once, and each again and again. It stops early if a session fails, and leaves the
     * telling of that to the lane. It gives NULL, or a fault of its own for the caller to free. */
    char *(*render)(const struct source *source, struct lane *lane);
    void (*free)(struct source *source);
};

/* Gives the next frame for this lane to draw, if there is one. */
bool lane_take(struct lane *lane, size_t *frame);

/* Whether the frame is in the run that this lane is to draw, and is still missing. */
bool lane_holds(struct lane *lane, size_t frame);

bool lane_saves(const struct lane *lane, enum layer layer);

/* Waits for the lane's session, if it has one, ends it and opens another. `engine` is NULL, or the
 * one to use unless the user named one. The lane owns the session. NULL if either session failed.
 */
fl_session *lane_connect(struct lane *lane, const char *engine);

/* The same, for a source that frees all it makes there. Such sources share one session, which
 * costs more to start than a small mesh does to draw. */
fl_session *lane_share_session(struct lane *lane);

/* Starts --probe, if it was given, for that session's frames, which are shrunk by this factor. */
void lane_probe(struct lane *lane, unsigned shrink);

/* That session's surface for a layer, with depth. It outlasts the source, since freeing it would
 * wait for its frames. NULL if the session refuses the size. */
fl_surface *lane_surface(struct lane *lane, enum layer layer, int width, int height);

/* An order whose callback hands a frame's colours over. `form` lacks the pixels and the size. */
struct frame_order lane_order(struct lane *lane, size_t frame, const struct picture *form);

/* Hands over a picture, which is copied. The colours come last, and complete the frame. It waits
 * while the encoders are behind. */
void lane_deliver(struct lane *lane, size_t frame, const struct picture *picture);

/* Whether there is no point in drawing on: the session has failed, or a picture was not saved. */
bool lane_stopped(struct lane *lane);
