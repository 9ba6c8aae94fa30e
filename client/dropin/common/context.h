/* Contexts, and what is current on each thread. A thread has one current context, whichever door
 * it came through. Each door's context starts with this struct. */
#pragma once

#include "client/dropin/common/drawable.h"
#include "client/dropin/common/functions.h"
#include "client/dropin/common/stand_ins.h"
#include "client/dropin/common/versions.h"

#pragma GCC visibility push(default)

enum door {
    DOOR_OSMESA,
    DOOR_GLX,
    DOOR_EGL
};

struct context {
    enum door door;
    enum api api;
    fl_session *session;
    fl_context *gl; /* Owned. */
    atomic_int references;
    thread_claim claim;
};

/* It holds a reference to each. */
struct binding {
    struct context *context;
    struct drawable *draw;
    struct drawable *read;
};

enum bind_result {
    BIND_DONE,
    BIND_ELSEWHERE, /* The context, or an EGL surface, is current on another thread. */
    BIND_NO_ROOM    /* A surface could not be made, and the cause has been printed. */
};

/* Makes a context of `size` zeroed bytes, with one reference. `share` may be NULL. NULL if there
 * is no session or no room, and the cause has been printed. */
void *dropin_context_new(size_t size, enum door door, struct version version,
                         struct context *share);

/* Drops a reference. A context that is current lives on until it is not. */
void dropin_context_release(struct context *context);

/* This thread's binding, or an empty one if its context is another door's. */
struct binding dropin_current(enum door door);

/* Flushes the current context and binds another. The drawables are both NULL to draw only into
 * framebuffer objects. On failure the old binding stays. An OSMesa context may be taken from
 * another thread, and stays current there too, as on Mesa. */
enum bind_result dropin_bind(struct context *context, struct drawable *draw, struct drawable *read);

/* Flushes and unbinds the current context, if it is this door's. */
void dropin_unbind(enum door door);

/* Ends a drawable's frame, and shows it if it is a window. */
void dropin_swap(struct drawable *drawable);

/* Returns when all that the current context has drawn is on the screen. */
void dropin_wait_until_shown(void);

/* Comes after the current context has given the program pixels or results. It ends the program if
 * they may not be whole. */
void dropin_check_read_back(void);

#pragma GCC visibility pop
