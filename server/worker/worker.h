/* The session process's end of its channel: it feeds the session and carries its messages out. */
#pragma once

#include <pthread.h>

#include "server/channel/channel.h"

struct worker {
    struct channel channel;
    struct outlet outlet;
    pthread_mutex_t sending; /* Makes one thread at a time the writer of the ring out. */
    uint64_t told_tail;      /* How much of the ring in the gateway was last told is free. */
    atomic_bool owes_call;   /* The ring out has a message that the gateway has not been told of. */
};

/* False if the process was not given a channel. */
bool worker_init(struct worker *worker);

void worker_set_stage(struct worker *worker, enum channel_stage stage);

/* Returns whether a client came within the time. */
bool worker_await_client(struct worker *worker, int millis);

/* Runs the client's messages until the session fails or the gateway ends the process. */
_Noreturn void worker_serve(struct worker *worker, struct session *session);

/* Ends the process. The gateway passes the cause on, after all that was sent before. A signal
 * handler may call it. */
_Noreturn void worker_fail(struct worker *worker, Wire__Failure__Cause cause, const char *text);
