/* A client's GL context: the state machine, and all that its calls set going. */
#pragma once

#include "server/feedback/feedback.h"
#include "server/session/parts.h"

struct context {
    struct machine machine; /* First, so that the machine's owner can find the rest. */
    struct session *session;
    struct mesa_context *mesa; /* Owned. */
    struct surface *draw;      /* Either may be NULL. */
    struct surface *read;

    /* The parts of the state that have changed since Mesa, and the journal, last got them. */
    uint32_t unsynced;
    uint32_t unjournaled;

    struct gather gather; /* The open primitive. */
    struct feedback feedback;
    GLenum last_error;
};

/* `share` may be NULL. NULL if memory ran out. */
struct context *context_new(struct session *session, const struct context *share);

/* Takes a struct context, or NULL. */
void context_free(void *context);

/* Compiles or runs a call from the client, and returns the GL error that it raised. */
GLenum context_submit(struct context *context, const struct call *call, const size_t *sizes);

/* Raises and returns the error of a call whose pointers cannot be followed. */
GLenum context_refuse(struct context *context, const struct call *call, GLenum error);

/* Puts the context's Mesa context in use, with its state. If it cannot, the session fails. */
bool context_use_mesa(struct context *context);

/* Has Mesa make a call, with whatever surfaces are attached. It returns the GL error. */
GLenum context_forward(struct context *context, const struct call *call);

static inline void context_collect_changes(struct context *context)
{
    context->unsynced |= context->machine.changed;
    context->unjournaled |= context->machine.changed;
    context->machine.changed = 0;
}
