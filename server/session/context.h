/* A client's GL context: the state machine, and all that its calls set going. */
#pragma once

#include "server/feedback/feedback.h"
#include "server/session/parts.h"
#include "server/session/queries.h"

struct context {
    struct machine machine; /* First, so that the machine's owner can find the rest. */
    struct session *session;
    struct surface *draw; /* Either may be NULL. */
    struct surface *read;
    enum api api;
    struct gl3_context *gl3; /* Owned. NULL in OpenGL 2.1, for which the next two are. */
    struct programs programs;
    struct queries queries;
    struct feedback feedback;
    struct gather gather; /* The open primitive. */
    GLenum last_error;
    uint32_t failed_calls;
};

/* `share` may be NULL. NULL if memory ran out. */
struct context *context_new(struct session *session, enum api api, const struct context *share);

/* Takes a struct context, or NULL. */
void context_free(void *context);

/* Compiles or runs a call from the client, and returns the GL error that it raised. */
GLenum context_submit(struct context *context, const struct call *call, const size_t *sizes);

/* Raises and returns the error of a call whose pointers cannot be followed. */
GLenum context_refuse(struct context *context, const struct call *call, GLenum error);

/* Puts Mesa in use with the context's program, because of `reason`. */
bool context_use_mesa(struct context *context, const char *reason);

/* Keeps a display list from running on in a session that has failed. */
static inline void context_stop_if_failed(struct context *context)
{
    if (context->session->failed || context->session->engines.failure)
        context->machine.breakdown = "the session has failed";
}

/* Passes on to the engines which parts of the state have changed. */
static inline void context_collect_changes(struct context *context)
{
    engines_note_changes(&context->session->engines, context->machine.changed);
    context->machine.changed = 0;
}
