/* The figures behind fl_stats. Times are in microseconds. */
#pragma once

#include <farlight.pb-c.h>

#include "client/link/link.h"

enum {
    STATS_MAX_NAMES = 64, /* Names beyond these are counted together, as "other". */
    STATS_NAME_SIZE = 96,
};

/* How often each of some names has come up. */
struct census {
    unsigned size;
    struct census_entry {
        char name[STATS_NAME_SIZE]; /* Fit to stand in JSON. */
        uint64_t count;
    } entries[STATS_MAX_NAMES];
};

struct stats {
    uint64_t frames;
    uint64_t native_frames;
    uint64_t mixed_frames;
    uint64_t native_draws;
    uint64_t native_vertices;
    uint64_t mesa_draws;
    uint64_t mesa_vertices;
    uint64_t delivered_frames;
    uint64_t round_trips;
    uint64_t connected_at;
    uint64_t ended_at;
    uint64_t first_asked_at;
    uint64_t last_delivered_at;
    uint64_t latencies; /* Their sum: from asking for a frame until its callback has returned. */
    uint64_t worst_latency;
    uint64_t waiting; /* In the program's threads, for the server or for a callback. */
    uint64_t callbacks;
    uint64_t drawing;
    uint64_t encoding;
    uint64_t decoding;
    struct link_figures link; /* As they last were. */
    struct census fallbacks;
    struct census waits;
};

/* Counts a round trip, and the call that waited for it. */
void stats_count_wait(struct stats *stats, const char *call);

void stats_count_drawn(struct stats *stats, const Wire__Drawn *drawn);
void stats_count_delivery(struct stats *stats, uint64_t asked_at, uint64_t now);
