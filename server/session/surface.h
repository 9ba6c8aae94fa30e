/* A surface: the buffers of a window, a pbuffer or an OSMesa context. */
#pragma once

#include "server/engines/resource.h"
#include "server/session/parts.h"

struct surface {
    struct session *session;
    struct visual visual;
    struct box box;
    struct resource *back;          /* Held, as are the next two. It is the only one... */
    struct resource *front;         /* ...unless this is not NULL. */
    struct resource *depth_stencil; /* Or NULL. */
    struct window *window; /* Owned, or NULL until a context after OpenGL 2.1 uses the surface. */
    int16_t *accum;        /* Owned, or NULL while it is all zeros. */

    GLbitfield written; /* The buffers that have been drawn on since their last whole clear. */

    /* Since the last Present, for struct picture: */
    bool restarted; /* At some point every buffer had one value throughout. */
    bool leans_on_past;
    bool captured;
};

/* It needs surface_resize before any other use. NULL if memory ran out. */
struct surface *surface_new(struct session *session, const struct visual *visual);

/* Takes a struct surface, or NULL. */
void surface_free(void *surface);

void surface_resize(struct surface *surface, GLsizei width, GLsizei height);

/* The target that has the buffers with these names. */
struct target surface_target(const struct surface *surface, const GLenum *names, unsigned count);

void surface_note_writes(struct surface *surface, GLbitfield buffers);
void surface_note_clear(struct surface *surface, const struct gl_state *state, GLbitfield buffers);

/* Notes that pixels of a buffer go into something that outlasts the frame. */
void surface_note_capture(struct surface *surface, const struct resource *buffer);
