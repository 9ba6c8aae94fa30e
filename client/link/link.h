/* The connection to a server: TCP, TLS, the handshake, heartbeats, and resuming after a cut.
 * To its user it is a stream of session messages in which none is lost or doubled. */
#pragma once

#include <farlight.h>
#include <farlight.pb-c.h>

#include "proto/wire/message.h"

struct link;

enum {
    LINK_ERROR_SIZE = 512
};

/* As the options of fl_set_option. Each may be NULL. */
struct link_options {
    const char *server;
    const char *token;
    const char *token_file;
    const char *tls;
    const char *tls_ca;
};

/* These run on the link's own thread, one at a time. */
struct link_listener {
    /* A message from the session, without its length. The bytes last for the call. */
    void (*message)(void *user, const uint8_t *message, size_t size);
    /* The link is over, and nothing more will come. A Failure message arrives this way. */
    void (*failure)(void *user, fl_result result, const char *text);
    void *user;
};

/* What the server said in its Welcome. */
struct link_server {
    uint32_t max_frame_side;
    uint32_t max_list_depth;
    unsigned capabilities; /* enum wire_capability */
    bool shaders;
};

struct link_figures {
    uint64_t bytes_sent;
    uint64_t bytes_received;
    uint64_t resumes;
    uint64_t round_trip_micros; /* The least that was seen lately. */
    bool uploads_fast; /* A large message has got through faster than it could be compressed. */
    bool direct;       /* The server is on this machine, with nothing in between. */
};

/* Connects and shakes hands, within a bounded time. A failure leaves one line in `error`. */
fl_result link_open(struct link **opened, const struct link_options *options,
                    const struct link_listener *listener, char error[LINK_ERROR_SIZE]);

/* Asks a server about itself, without a session. The answer lives in the arena. */
fl_result link_status(const Wire__Status **status, struct arena *arena,
                      const struct link_options *options, char error[LINK_ERROR_SIZE]);

/* Says goodbye, which ends the session at once, and frees the link. No listener runs after it. */
void link_close(struct link *link);

/* Lets go of the link in a child of fork, without disturbing the parent's use of it. */
void link_abandon(struct link *link);

/* Sends whole messages, each behind its length: in all, no more than one of
 * MESSAGE_SAFE_FROM_CLIENT bytes would take. It waits while the queue is full. Any thread but the
 * link's may call it. False if the link has failed. */
bool link_send(struct link *link, const uint8_t *messages, size_t size);

/* For a link that is about to close: link_send waits only until this time of now_micros, and once
 * it has given up it sends nothing more. */
void link_set_deadline(struct link *link, uint64_t deadline);

const struct link_server *link_server(const struct link *link);
struct link_figures link_figures(struct link *link);
