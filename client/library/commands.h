/* What the GL front end needs of a session: a way to send commands and to wait for answers.
 * All but commands_lock need the session's lock. On a failed session they do nothing. */
#pragma once

#include <farlight.h>
#include <farlight.pb-c.h>

#include "client/link/link.h"
#include "proto/codec/pixels.h"

/* The lock is not recursive. */
void commands_lock(fl_session *session);
void commands_unlock(fl_session *session);

/* Adds a command of at most MESSAGE_SAFE_FROM_CLIENT / 2 bytes to the batch, which is sent when it
 * is large enough. */
void commands_add(fl_session *session, const Wire__Command *command);
void commands_add_call(fl_session *session, Wire__Call *call);
void commands_add_control(fl_session *session, Wire__Control *control);

/* Adds a Control of the kind `body`, whose member the other arguments initialise. */
#define commands_control(session, body, ...)                                                       \
    commands_add_control(                                                                          \
        session, &(Wire__Control){.base = PROTOBUF_C_MESSAGE_INIT(&wire__control__descriptor),     \
                                  .body_case = WIRE__CONTROL__BODY_##body,                         \
                                  __VA_ARGS__})

/* Adds an Upload in a form that needs CAPABILITY_COMPRESSION, and records it in its plain one. */
void commands_add_filtered(fl_session *session, const Wire__Command *plain,
                           const Wire__Command *filtered);

/* Whether large commands are being compressed, so that it pays to make them compress well. */
bool commands_are_compressed(fl_session *session);

/* Sends the batch. */
void commands_flush(fl_session *session);

/* Gives the call a ticket, sends it and waits: one round trip. The reply has its parts joined,
 * to at most `limit` bytes, and lasts until the lock is released or this is called again.
 * NULL if the session failed. */
const Wire__Reply *commands_ask(fl_session *session, Wire__Call *call, size_t limit);

/* The same for a glReadPixels of 8-bit colours, whose sides the server's limit allows. They come
 * through the session's codec, without loss, and are written to the target. The reply has no data.
 */
const Wire__Reply *commands_ask_pixels(fl_session *session, Wire__Call *call,
                                       const struct pixel_target *target);

/* How many frames have been ended, or read by that call. */
uint64_t commands_picture_count(const fl_session *session);

/* Sends a glFinish, and waits only while more of them are unanswered than a round trip holds. */
void commands_pace(fl_session *session, Wire__Call *finish);

/* Sends a GetLight, and has the callback take the answer. */
fl_result commands_query_light(fl_session *session, GLenum light, GLenum pname,
                               fl_light_callback *callback, void *user);

/* Fails the session for good. The first cause is kept. */
void commands_fail(fl_session *session, fl_result result, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Sets the text of fl_error for a call that is turned down, and returns `result`. */
fl_result commands_refuse(fl_session *session, fl_result result, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* The server's limits, or NULL before the session is connected. */
const struct link_server *commands_server(const fl_session *session);

/* Whether the session was told to draw with the native engine alone. */
bool commands_are_native(const fl_session *session);

/* The GL front end's part of the session, or NULL before it is attached. */
struct front_end *commands_front_end(const fl_session *session);

/* What a session needs of its front end. */
struct front_end_hooks {
    /* Turns the vertices that this thread's context has gathered into commands. It comes before any
     * command that must follow them, such as a Present. */
    void (*flush)(struct front_end *front_end);
    /* Unbinds a surface that is about to be freed. */
    void (*forget_surface)(struct front_end *front_end, const fl_surface *surface);
    /* Frees the contexts too, and sends nothing. */
    void (*free)(struct front_end *front_end);
};

/* Gives the session its front end to own. */
void commands_attach(fl_session *session, struct front_end *front_end,
                     const struct front_end_hooks *hooks);

struct surface_facts {
    fl_session *session;
    uint32_t id;
    int width;
    int height;
    unsigned flags; /* As given to fl_surface_new. */
};

const struct surface_facts *surface_facts(const fl_surface *surface);
