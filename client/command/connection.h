/* Sessions, one after another, on a named server or a private one. */
#pragma once

#include <farlight.h>
#include <jansson.h>
#include <pthread.h>

#include "client/command/private_server.h"

/* What the sessions of all a command's connections have to tell. */
struct reports {
    pthread_mutex_t lock;
    json_t *stats; /* Owned. The figures of the sessions that have ended. */
    bool explain;
    json_t *explained; /* Owned. The text for each code that came. */
    bool silent;       /* Those are not printed. */
};

void reports_init(struct reports *reports, bool explain);
void reports_destroy(struct reports *reports);

struct connection {
    struct reports *reports;
    const char *address; /* NULL for the private server. */
    struct private_server server;
    fl_session *session; /* Owned. NULL between sessions. */
    bool shared;         /* The session draws scenes, and may serve the next. */
    bool ever_opened;
    bool stuck;        /* The last attempt gave no session. */
    fl_result failure; /* How that attempt, or the last session, failed. */
    char cause[512];   /* Empty if it has been said. */
};

/* A private server starts up while the caller goes on. False after a complaint. The connection is
 * to be destroyed either way. */
bool connection_init(struct connection *connection, struct reports *reports, const char *address);
void connection_destroy(struct connection *connection);

/* Waits for a private server, and replaces one that has died. False after a complaint. */
bool connection_await_server(struct connection *connection);

/* Opens the next session. A recording names its `engine`, which holds unless the user has named
 * one. With NULL the session is for scenes, and is shared. */
bool connection_open(struct connection *connection, const char *engine);

/* Ends the session, if there is one, once it has given all it owes. False after a failure. */
bool connection_close(struct connection *connection);
