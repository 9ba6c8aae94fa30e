/* farlightd: one libuv loop that relays between clients' sockets and their session processes.
 *
 *   listener -> connection -> handshake -> tenant -> process
 *
 * A connection is one socket. A tenant is one session, which may outlast many connections. */
#pragma once

#include "proto/wire/message.h"
#include "server/gateway/access.h"
#include "server/gateway/admin.h"
#include "server/gateway/listener.h"
#include "server/gateway/metrics.h"
#include "server/gateway/spares.h"
#include "server/gateway/throttle.h"

/* Every time limit is checked at this pace. */
enum {
    TICK_MILLIS = 100
};

struct gateway {
    uv_loop_t loop;
    uv_timer_t tick;
    uv_signal_t signals[3];
    const struct settings *settings;
    struct access access;
    struct listener listener;
    struct throttle *throttle; /* Owned. NULL without a limit on handshakes. */
    struct admin admin;
    struct spares spares;
    TAILQ_HEAD(, connection) connections; /* Owned, oldest first. */
    TAILQ_HEAD(, tenant) tenants;         /* Owned. */
    unsigned connection_count;
    unsigned tenant_count;
    struct arena arena; /* For the link message in hand. */
    struct metrics metrics;
    uint64_t started_at;
    bool draining;
    uint64_t drain_deadline;
    bool stopped;
    bool failed;
};

/* Serves until a signal stops it. False if it could not start, which it has logged. */
bool gateway_run(const struct settings *settings);

/* Holds every session and connection to its time limits. */
void gateway_check_clocks(struct gateway *gateway);

/* Milliseconds, as of this turn of the loop. */
static inline uint64_t gateway_now(const struct gateway *gateway)
{
    return uv_now(&gateway->loop);
}
