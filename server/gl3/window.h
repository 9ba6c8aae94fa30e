/* Mesa's copy of a surface's buffers, in one group of contexts at a time. Pixels cross only when
 * the other side needs them, so a frame costs one copy of the buffer that is shown. */
#pragma once

#include "server/gl3/context.h"

struct window_copy {
    struct resource *resource; /* Held, or NULL. */
    GLuint texture;            /* With the top row first, as Mesa has a window. */
    GLuint samples;            /* A renderbuffer, in a multisampled window. */
    bool stale;                /* The resource has later pixels... */
    bool drawn;                /* ...or Mesa has. */
    bool unresolved;           /* The samples are later than the texture. */
};

struct window {
    struct visual visual;
    struct box box;
    struct window_copy copies[WINDOW_BUFFERS];
    struct gl3_group *group; /* Or NULL. */
    struct window *next;
    uint64_t storage; /* Never the same for other names of Mesa's. */
};

/* Gives the window storage in the context's group. Either this or the next may leave another
 * context in use for a while. */
void window_join(struct window *window, struct gl3_context *context);

/* Gives all back, and leaves it without storage. */
void window_leave(struct window *window);

/* Brings a buffer up to date in Mesa: its texture if `resolved`, and otherwise what is drawn on. */
void window_fetch(struct window *window, struct gl3_context *context, enum window_buffer buffer,
                  bool resolved);

/* Attaches the buffers of a window, or none for NULL: the front is colour 0, and the back colour 1.
 */
void window_attach(const struct window *window, GLuint framebuffer, bool resolved);

/* Deletes the storage of windows that have left the context's group. */
void window_sweep(struct gl3_context *context);
