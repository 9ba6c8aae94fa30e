/* Paces the handshakes that come from one address. Each costs the gateway's one thread a signature,
 * and may cost the machine a process. */
#pragma once

#include "proto/base/common.h"

enum {
    THROTTLE_SLOTS = 16384,       /* Addresses that hash alike share a rate. */
    THROTTLE_BURST_MILLIS = 5000, /* After a rest, this much of the rate may come at once. */
    THROTTLE_WAIT_MILLIS = 2000,
};

struct throttle {
    uint64_t salt;                       /* So that nobody can choose to share a stranger's slot. */
    uint64_t paid_until[THROTTLE_SLOTS]; /* In microseconds. */
};

/* NULL if memory ran out. The caller frees it. */
struct throttle *throttle_new(void);

/* Counts a connection from HOST:PORT, and gives the milliseconds that it has to wait for its turn,
 * or -1 if that is too long. An IPv6 network of 64 bits counts as one address. */
int throttle_admit(struct throttle *throttle, const char *peer, uint32_t per_second,
                   uint64_t now_millis);
