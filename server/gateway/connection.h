/* One client's socket, from accepting it to closing it. */
#pragma once

#include "server/gateway/gateway.h"
#include "server/gateway/intake.h"
#include "server/gateway/peer.h"

enum phase {
    PHASE_QUEUED,    /* Its address has come too often, so it is not read yet. */
    PHASE_GREETING,  /* Its Hello has not come. */
    PHASE_RELAYING,  /* It has a tenant. */
    PHASE_ENDING,    /* Its last message is on its way. What comes in is thrown away. */
    PHASE_LINGERING, /* All is written. Closing before the client does could destroy it. */
    PHASE_CLOSED,    /* The struct lasts until the next turn of the loop. */
};

struct connection {
    struct peer peer;
    struct gateway *gateway;
    TAILQ_ENTRY(connection) all;
    char address[ADDRESS_TEXT_SIZE];
    enum phase phase;
    uint64_t phase_millis; /* Counted in ticks, so that a gateway that was held up blames nobody. */
    struct tenant *tenant; /* Not NULL exactly in PHASE_RELAYING. */
    bool had_tenant;
    uint64_t queued_millis; /* How long PHASE_QUEUED lasts. */
    uint64_t token;         /* The number of its token, once that is known, or 0. */

    struct intake intake;
    bool starved; /* The intake waits for room in the ring. */
    uint64_t heard_at;

    /* Link messages go out between runs of whole session messages. */
    uint64_t sent;
    uint64_t run_end;
    uint8_t note[1024];
    size_t note_size;
    size_t note_sent;
    bool blocked; /* The socket takes no more for now. */

    uint64_t heartbeat_at;
    uint64_t released; /* As the last heartbeat said. */
    uint64_t stamp;    /* One to repeat, or 0. */
};

/* A listener_accepted, whose user is the gateway. */
void connection_accept(void *user, int fd, const char *address);

/* Closes the socket, with no last message. This may free its tenant. */
void connection_close(struct connection *connection);

/* Sends what the session has written, and reads on if it has made room. This may close it. */
void connection_pump(struct connection *connection);

/* Checks the time limits. This may close it. */
void connection_tick(struct connection *connection);

/* Queues a link message. The one before it has been sent. */
void connection_say(struct connection *connection, const Wire__ServerMessage *message);

void connection_enter(struct connection *connection, enum phase phase);

/* Turns away a connection that has no tenant, telling it why. */
void connection_refuse(struct connection *connection, enum reason reason, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Makes a Failure the last message. */
void connection_fail(struct connection *connection, enum reason reason, const char *text);

/* Closes the oldest connection that has no session, if it is at least so old. */
bool connection_evict(struct gateway *gateway, const struct connection *except, uint64_t millis);
