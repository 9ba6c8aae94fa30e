/* The inside of a session. A message goes from session.c through calls.c, geometry.c or controls.c
 * to a context, which runs it. What draws goes on through engines.c to a surface, whose
 * journal.c feeds the native pipeline, or Mesa by way of replay.c. picture.c takes the result to
 * the stream. */
#pragma once

#include "proto/codec/compression.h"
#include "proto/state/gather.h"
#include "proto/state/machine.h"
#include "proto/wire/message.h"
#include "server/explain/explain.h"
#include "server/memory/counted.h"
#include "server/mesa/context.h"
#include "server/native/native.h"
#include "server/session/session.h"
#include "server/stream/stream.h"

struct readback {
    Wire__Codec codec;
    bool opaque;
};

struct session {
    struct session_limits limits;
    struct outlet outlet;
    Wire__Engine engine;
    bool started; /* A message has come, so it is too late for Configure. */
    bool failed;
    bool skipping; /* As Control.skip_drawing. */

    struct pool *pool; /* Owned, as are the next three. */
    struct native *native;
    struct stream *stream;
    struct explainer *explainer; /* NULL unless advice was asked for. */
    struct arena arena;
    struct decompressor decompressor;

    struct map contexts; /* These three own their values. */
    struct map surfaces;
    struct map buffers;
    struct context *current;
    const struct readback *readback; /* While a glReadPixels runs that a picture is to answer. */
    struct range_cache ranges;
    struct blob *counting; /* Held, or NULL: the indices 0, 1, 2 and so on. */

    /* Since the last Drawn: */
    bool drawn;
    const char *offscreen; /* What had Mesa draw outside any surface, or NULL. */
    uint64_t busy_micros;
    uint64_t busy_since;

    uint64_t last_message; /* When, in microseconds. */
    bool trimmed;
};

/* Ends the session with a Failure. Only the first one is sent. */
void session_fail(struct session *session, Wire__Failure__Cause cause, const char *format, ...)
    PRINTF_LIKE(3, 4);

#define session_malformed(session, ...)                                                            \
    session_fail(session, WIRE__FAILURE__CAUSE__CAUSE_PROTOCOL, "malformed message: " __VA_ARGS__)

/* Passes on whether there was memory for `what`, and fails the session if not. */
bool session_afford(struct session *session, bool afforded, const char *what);

/* Sends a Drawn if anything has been drawn since the last. `fallback` is that of the surface. */
void session_picture_done(struct session *session, const char *fallback);

/* Sends the reply to a ticket, with a long first entry in parts. */
void session_reply(struct session *session, Wire__Reply *reply);

/* Each decodes, checks and runs one kind of command. */
void run_call(struct session *session, const Wire__Call *wire);
void run_light(struct session *session, const Wire__Light *wire);
void run_get_light(struct session *session, const Wire__GetLight *wire);
void run_draw(struct session *session, const Wire__Draw *wire);
void run_upload(struct session *session, const Wire__Upload *wire);
void run_control(struct session *session, const Wire__Control *wire);

/* A draw, and the storage that its arrays lie in. */
struct geometry {
    struct counted counted;
    struct draw draw;
    size_t places;       /* The sum of its runs' counts. */
    struct blob **blobs; /* Held: one for each array, and one or NULL for the indices. */
};

/* A copy of what has been gathered, or NULL if memory ran out. */
struct geometry *geometry_of_gather(const struct gather *gather);
