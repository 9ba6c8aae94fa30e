/* Measures the link by the frames that cross it, and from that chooses the codec and the pace.
 * Times are in microseconds, and all are given by the caller. */
#pragma once

#include <frame.pb-c.h>

#include "proto/base/common.h"

enum {
    METER_SAMPLES = 5,
    METER_MIN_IN_FLIGHT = 2,
    METER_MAX_IN_FLIGHT = 10,
};

struct meter {
    /* Arrival less sending, on the two clocks. The least is that of a message on an idle link. Two
     * spans of time each have their own, so that it follows drift and changes of route. */
    double least_offsets[2];
    uint64_t span_start;
    uint64_t idle_since;  /* When the last message had been handled. */
    uint64_t local_until; /* Till then the link is known to be a fast one within this machine. */
    uint64_t timed_at;    /* When the last message came that this end was waiting for. */
    double untimed_bytes; /* What has come since. */
    double picture_micros;
    double sample_bytes;
    double sample_micros;
    double rates[METER_SAMPLES]; /* In bytes a second. */
    unsigned sample_count;
    double busy_micros; /* All the time that the link was seen to be carrying frames. */
    double in_flight;
    Wire__Codec codec;
};

void meter_init(struct meter *meter);

/* Notes a part of a picture when it arrives, and again when it has been dealt with. */
void meter_arrived(struct meter *meter, const Wire__Frame *part, uint64_t now);
void meter_handled(struct meter *meter, uint64_t now);

/* Notes how long a frame took, which was asked for as the last of `in_flight`. */
void meter_delivered(struct meter *meter, unsigned in_flight, uint64_t latency,
                     uint64_t round_trip);

/* Whether a frame has lately shown that the link is a fast one within this machine. */
bool meter_is_local(const struct meter *meter);

/* The lossless codec that delivers soonest. */
Wire__Codec meter_codec(struct meter *meter, uint64_t round_trip);

/* The bytes that a window's frame may have if motion is to stay smooth, or 0 for any number. */
uint32_t meter_budget(const struct meter *meter, uint64_t round_trip);

/* How many frames keep the link full without piling up. */
unsigned meter_in_flight(const struct meter *meter);
