#include "tests/library/fake_link.h"

#include <stdlib.h>
#include <string.h>

#include "client/library/session.h"
#include "client/library/varint.h"
#include "proto/calls/call.h"

enum {
    KEY_OF_REPLY = BYTES_KEY(8),
    KEY_OF_REPLY_PART = BYTES_KEY(9),
};

static struct link {
    struct link_listener listener;
    struct bytes script; /* Messages, each behind its size_t. */
    size_t said;
} fake;

fl_session *fake_session_open(const char *codec, fl_explain_callback *explain, void *user)
{
    fl_session *session = fl_session_new();
    fl_set_option(session, "codec", codec);
    fl_set_option(session, "engine", "");
    fl_set_option(session, "record", "");
    fl_explain(session, explain, user);
    fl_connect(session);
    return session;
}

void fake_say_bytes(const uint8_t *message, size_t size)
{
    bytes_append(&fake.script, &size, sizeof size);
    bytes_append(&fake.script, message, size);
}

void fake_say(const Wire__ServerMessage *message)
{
    uint8_t *bytes = malloc(wire__server_message__get_packed_size(message) + 1);
    fake_say_bytes(bytes, wire__server_message__pack(message, bytes));
    free(bytes);
}

void fake_read_pixels(fl_session *session, unsigned width, unsigned height, uint32_t *pixels)
{
    Wire__Call call = WIRE__CALL__INIT;
    call.opcode = OP_ReadPixels;
    call.n_args = 4;
    call.args = (uint64_t[]){0, 0, width, height};
    commands_lock(session);
    commands_ask_pixels(session, &call,
                        &(struct pixel_target){(uint8_t *)pixels, 4L * width, PIXELS_RGBA});
    commands_unlock(session);
}

fl_result link_open(struct link **opened, const struct link_options *options,
                    const struct link_listener *listener, char error[LINK_ERROR_SIZE])
{
    (void)options;
    error[0] = '\0';
    fake = (struct link){.listener = *listener};
    *opened = &fake;
    return FL_OK;
}

void link_close(struct link *link)
{
    bytes_destroy(&link->script);
}

void link_set_deadline(struct link *link, uint64_t deadline)
{
    (void)link;
    (void)deadline;
}

void link_abandon(struct link *link)
{
    link_close(link);
}

/* Each message gets memory of its exact size, for the sanitizer to guard. */
static bool say_next(struct link *link, bool may_reply)
{
    size_t size;
    if (link->said == link->script.size)
        return false;
    memcpy(&size, link->script.data + link->said, sizeof size);
    const uint8_t *start = link->script.data + link->said + sizeof size;
    if (!may_reply && size && (*start == KEY_OF_REPLY || *start == KEY_OF_REPLY_PART))
        return false;
    link->said += sizeof size + size;
    uint8_t *message = memcpy(malloc(MAX(size, 1)), start, size);
    link->listener.message(link->listener.user, message, size);
    free(message);
    return true;
}

/* Once a question has its answer, further replies are kept for the next. */
bool link_send(struct link *link, const uint8_t *messages, size_t size)
{
    (void)messages;
    (void)size;
    const fl_session *session = link->listener.user;
    bool asked = session->question.ticket;
    bool spoke = false;
    while (say_next(link, !asked || session->question.ticket))
        spoke = true;
    if (asked ? session->question.ticket
              : spoke && session->frames.answered < session->frames.asked)
        link->listener.failure(link->listener.user, FL_LOST, "the server hung up");
    return true;
}

const struct link_server *link_server(const struct link *link)
{
    (void)link;
    static const struct link_server server = {.max_frame_side = FAKE_MAX_SIDE,
                                              .max_list_depth = 64};
    return &server;
}

struct link_figures link_figures(struct link *link)
{
    (void)link;
    return (struct link_figures){0};
}
