/* The HTTP port for operators: /healthz, /readyz and /metrics. */
#pragma once

#include <sys/queue.h>

#include "server/gateway/listener.h"

struct gateway;

struct admin {
    struct gateway *gateway;
    struct listener listener;
    struct MHD_Daemon *daemon; /* Owned. It runs on the gateway's loop, through `events`. */
    uv_poll_t events;
    TAILQ_HEAD(, request) requests; /* Owned, oldest first. */
    unsigned count;
};

/* Binds the port. It logs a failure. All zeros is an admin that is not open. */
bool admin_init(struct admin *admin, struct gateway *gateway);
void admin_destroy(struct admin *admin);

void admin_start(struct admin *admin);

/* Drops the requests that have taken too long. */
void admin_tick(struct admin *admin);
