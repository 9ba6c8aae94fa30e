/* Stands in for client/link, so that a test can play a server that says anything at all. There is
 * one such link at a time, and it has no thread: it answers inside link_send. */
#pragma once

#include <farlight.h>
#include <farlight.pb-c.h>

enum {
    FAKE_MAX_SIDE = 128
};

/* A connected session, whose server has nothing to say yet. */
fl_session *fake_session_open(const char *codec, fl_explain_callback *explain, void *user);

/* Queues what the server says when it is next sent something. If the client then still lacks its
 * answer or a frame, the server hangs up, so that nobody waits for ever. */
void fake_say(const Wire__ServerMessage *message);
void fake_say_bytes(const uint8_t *message, size_t size);

/* The same for one member of ServerMessage, as in FAKE_SAY(REPLY, reply, &my_reply). */
#define FAKE_SAY(CASE, member, value)                                                              \
    fake_say(&(Wire__ServerMessage){.base = {.descriptor = &wire__server_message__descriptor},     \
                                    .body_case = WIRE__SERVER_MESSAGE__BODY_##CASE,                \
                                    .member = (value)})

/* Asks for packed RGBA rows as a large glReadPixels does, whatever their size. */
void fake_read_pixels(fl_session *session, unsigned width, unsigned height, uint32_t *pixels);
