/* The sessions of a render, one after another, on a named server or a private one. */
#pragma once

#include <farlight.h>
#include <jansson.h>

#include "client/command/private_server.h"

struct connection {
    struct private_server server;
    fl_session *session; /* Owned. NULL between sessions. */
    bool shared;         /* The session is left as new, and so may serve the next input. */
    bool ever_opened;
    bool stuck;        /* The last attempt gave no session. */
    fl_result failure; /* How that attempt, or the last session, failed. */
    char cause[512];   /* Empty if it has been said. */
    json_t *stats;     /* Owned. The figures of the sessions that have ended. */
    json_t *explained; /* Owned. The codes that were printed, or NULL without --explain. */
};

/* A private server starts up while the caller goes on. False after a complaint. The connection is
 * to be destroyed either way. */
bool connection_init(struct connection *connection, bool explain);
void connection_destroy(struct connection *connection);

/* Opens the next session, on `engine` unless that is NULL or the user has named one. */
bool connection_open(struct connection *connection, const char *engine);

/* Ends the session, if there is one, once it has given all it owes. False after a failure. */
bool connection_close(struct connection *connection);

/* The same, but a shared session that is sound stays open. */
bool connection_settle(struct connection *connection);
