/* The inside of a session. A message goes from session.c through calls.c, geometry.c or controls.c
 * to a context, which runs it on the state machine. What draws goes on through drawing.c to the
 * engines, and present.c takes the result to the stream. */
#pragma once

#include "proto/codec/compression.h"
#include "proto/state/gather.h"
#include "proto/state/machine.h"
#include "proto/wire/message.h"
#include "server/engines/engines.h"
#include "server/explain/explain.h"
#include "server/gl3/gl3.h"
#include "server/probe/probe.h"
#include "server/session/session.h"
#include "server/stream/stream.h"

struct readback {
    Wire__Codec codec;
    bool opaque;
};

struct session {
    struct session_limits limits;
    struct outlet outlet;
    bool started; /* A message has come, so it is too late for Configure. */
    bool failed;
    bool skipping; /* As Control.skip_drawing. */

    struct pool *pool;      /* Owned, as are the next three. */
    struct engines engines; /* With its native pipeline. */
    struct stream *stream;
    struct explainer *explainer; /* NULL unless advice was asked for. */
    struct probe *probe;         /* Owned. NULL unless a pixel is watched. */
    bool told_lit_by_vertex;
    struct gl3 gl3;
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

/* Whether all work so far has been done. If some was lost, the session fails with the cause. No
 * answer may go out as whole without this. */
bool session_is_sound(struct session *session);

/* Sends a Drawn if anything has been drawn since the last. */
void session_picture_done(struct session *session);

/* Sends an Advice. `user` is the session. */
void session_advise(void *user, const char *code, const char *text);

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
