/* Something that a context draws into: a window, a pixmap, a pbuffer or an OSMesa buffer. Each kind
 * starts with this struct. Its surface is made when it is first bound, and it lives on while it is
 * current on any thread, even if the program has destroyed it. */
#pragma once

#include <farlight.h>
#include <pthread.h>
#include <stdatomic.h>

#include "proto/codec/pixels.h"

#pragma GCC visibility push(default)

enum {
    DRAWABLE_MAX_INTERVAL = 60
};

/* The binding of the thread on which a thing is current, or NULL. */
typedef _Atomic(struct binding *) thread_claim;

struct drawable;

/* Any of the functions may be NULL. */
struct drawable_kind {
    /* Finds the size that the drawable should have now. False if it cannot be known. */
    bool (*measure)(struct drawable *drawable, int *width, int *height);

    /* Delivers the front buffer to the program or the screen, first swapping if `swap` is set. */
    void (*show)(struct drawable *drawable, bool swap);
    bool show_waits; /* The pixels are there when `show` returns. */

    /* Frees what the kind holds, after the last frame has been shown. */
    void (*destroy)(struct drawable *drawable);
};

struct drawable {
    const struct drawable_kind *kind;
    unsigned flags; /* For fl_surface_new. They may change until there is a surface. */
    atomic_int references;
    thread_claim claim;   /* Only EGL keeps a drawable to one thread. */
    atomic_bool measured; /* In the frame that is being drawn. */

    /* Swaps are at least this many sixtieths of a second apart. At 0 only the link holds them. */
    atomic_int interval;
    _Atomic uint64_t next_swap;

    pthread_mutex_t lock; /* Held to change the rest. */
    atomic_int width;
    atomic_int height;
    fl_session *session;
    fl_surface *surface; /* Owned. */
};

/* Makes a drawable of `size` zeroed bytes, with one reference. NULL if memory ran out. */
void *dropin_drawable_new(size_t size, const struct drawable_kind *kind, unsigned flags);

/* A drawable of a fixed size that is never shown. If the size is too large it is cut down for
 * `largest`, and the result is otherwise NULL. */
struct drawable *dropin_pbuffer_new(unsigned flags, int width, int height, bool largest);

/* Drops a reference. NULL is allowed. */
void dropin_drawable_release(struct drawable *drawable);

/* The size that the program would see now, which the surface may not have yet. */
void dropin_drawable_size(struct drawable *drawable, int *width, int *height);

/* For the kinds: frames_read and frames_show. False if the session has failed. */
bool dropin_drawable_read(struct drawable *drawable, const struct pixel_target *target);
bool dropin_drawable_stream(struct drawable *drawable, bool swap, fl_frame_callback *callback,
                            void *user);

#pragma GCC visibility pop

/* Sleeps until the swap interval allows another swap. */
void drawable_keep_interval(struct drawable *drawable);

/* Makes the surface, or brings it to the drawable's size. False if there is no surface of that
 * size, and the cause has been printed. */
bool drawable_prepare(struct drawable *drawable, fl_session *session);
