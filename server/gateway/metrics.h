/* What the gateway counts, and the text that Prometheus reads it from. */
#pragma once

#include <farlight.pb-c.h>
#include <stdio.h>

#include "proto/base/common.h"

/* Why a session ended, or a connection got none. */
enum reason {
    REASON_CLOSED, /* By its client. */
    REASON_ABANDONED,
    REASON_PROTOCOL,
    REASON_DENIED,
    REASON_BUSY,
    REASON_LIMIT,
    REASON_UNSUPPORTED,
    REASON_LOST,
    REASON_TIMEOUT,
    REASON_STOPPED,
    REASON_TLS,
    REASON_RATE,
    REASON_COUNT,
};

struct metrics {
    uint64_t connections;
    uint64_t sessions;
    uint64_t resumes;
    uint64_t bytes_received;
    uint64_t bytes_sent;
    uint64_t ended[REASON_COUNT];
    uint64_t refused[REASON_COUNT];
};

struct gateway;

/* The word that stands for a reason in the log and in the metrics. */
const char *reason_name(enum reason reason);

/* What a client is told for a reason, and the reason for what a session has told it. */
Wire__Failure__Cause reason_cause(enum reason reason);
enum reason reason_of(Wire__Failure__Cause cause);

void metrics_write(const struct gateway *gateway, FILE *out);
