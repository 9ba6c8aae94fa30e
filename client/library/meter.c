#include "client/library/meter.h"

#include <math.h>

enum {
    SPAN_MICROS = 5000000,
    JITTER_MICROS = 500, /* Of each picture's delay, so much is put down to waking threads. */
    WAIT_MICROS = 200,   /* A message that was waited for so long had not been lying here... */
    READ_BYTES_A_MICRO = 1000, /* ...once the time to read it is taken off. */
    MAX_WAITS = 4,             /* The link is not charged with more than so many times the wait. */
    SAMPLE_BYTES = 256 * 1024,
    HOPE_BYTES = 1024 * 1024,
    SAMPLE_MICROS = 20000,
    VOTE_MICROS = 100000, /* A sample counts once more for each of these that it took. */
    NEAR_MICROS = 5000,   /* Further away, TCP takes many round trips to reach a high rate. */
    SMOOTH_FRAMES = 40,   /* The frames a second that a window's budget is for. */
    PROOF_BYTES = 32 * 1024,
    PROOF_MICROS = 10000000, /* How long one quick part shows that the link is local. */
};

/* In bytes a second. Each choice has a gap between its two rates, so that it does not flap. */
#define RATE_UNMEASURED 1e10
#define RATE_OF_A_FAR_LINK 2.5e6 /* Until it is measured. */
#define RAW_ABOVE 600e6
#define RAW_UNTIL 200e6
#define LZ4_ABOVE 150e6
#define LZ4_UNTIL 75e6

/* The frames beyond those that the round trip holds: one is drawn while another is carried. */
#define QUEUED_FRAMES 2.0

void meter_init(struct meter *meter)
{
    *meter = (struct meter){.least_offsets = {INFINITY, INFINITY},
                            .in_flight = METER_MIN_IN_FLIGHT,
                            .codec = WIRE__CODEC__CODEC_RAW};
    for (size_t i = 0; i < METER_SAMPLES; i++)
        meter->rates[i] = RATE_UNMEASURED;
}

/* Where both ends share a machine, a busy CPU looks like a slow link, and compressing would make it
 * busier. But they then share a clock too, so one large part that is quick by that clock proves
 * the link fast, however late the others are. */
static void seek_proof(struct meter *meter, const Wire__Frame *part, uint64_t now)
{
    if (part->data.len >= PROOF_BYTES && part->sent_micros <= now &&
        (double)(now - part->sent_micros) < 1e6 * (double)part->data.len / RAW_UNTIL)
        meter->local_until = now + PROOF_MICROS;
}

bool meter_is_local(const struct meter *meter)
{
    return meter->idle_since < meter->local_until;
}

/* The median sample, so that one hiccup changes nothing. */
static double rate(const struct meter *meter)
{
    if (meter_is_local(meter))
        return RATE_UNMEASURED;
    double median = RATE_UNMEASURED;
    for (size_t i = 0; i < METER_SAMPLES; i++) {
        unsigned not_above = 0;
        for (size_t j = 0; j < METER_SAMPLES; j++)
            not_above += meter->rates[j] <= meter->rates[i];
        if (not_above > METER_SAMPLES / 2)
            median = MIN(median, meter->rates[i]);
    }
    return median;
}

/* How much later a message came than it would have on an idle link with no limit to its rate. */
static double lateness(struct meter *meter, uint64_t sent, uint64_t now)
{
    if (now - meter->span_start >= SPAN_MICROS) {
        meter->span_start = now;
        meter->least_offsets[1] = meter->least_offsets[0];
        meter->least_offsets[0] = INFINITY;
    }
    double offset = (double)now - (double)sent;
    meter->least_offsets[0] = MIN(meter->least_offsets[0], offset);
    return offset - MIN(meter->least_offsets[0], meter->least_offsets[1]);
}

static void add_sample(struct meter *meter, double sample)
{
    meter->rates[meter->sample_count++ % METER_SAMPLES] = sample;
}

/* A link that is never waited for has room to spare, though how much is not known. So the budget
 * grows, and the codec stays. */
static void hope(struct meter *meter)
{
    double measured = rate(meter);
    add_sample(meter, MAX(measured, MIN(2 * measured, LZ4_UNTIL)));
    meter->untimed_bytes = 0;
}

static void end_picture(struct meter *meter)
{
    if (meter->untimed_bytes >= HOPE_BYTES)
        hope(meter);
    double busy = meter_is_local(meter) ? 0 : MAX(meter->picture_micros - JITTER_MICROS, 0);
    meter->picture_micros = 0;
    meter->busy_micros += busy;
    meter->sample_micros += busy;
    if (meter->sample_bytes < SAMPLE_BYTES && meter->sample_micros < SAMPLE_MICROS)
        return;
    double sample = 1e6 * meter->sample_bytes / MAX(meter->sample_micros, 1);
    double votes = MIN(1 + meter->sample_micros / VOTE_MICROS, METER_SAMPLES / 2.0 + 1);
    for (unsigned i = 0; i < (unsigned)votes; i++)
        add_sample(meter, sample);
    meter->sample_bytes = meter->sample_micros = 0;
}

/* The link was busy with a message since it was sent or since the last timed one came, whichever is
 * later. So the time that the server takes to draw is not counted. A late message that came while
 * this end was busy cannot be timed, and its bytes go with the next that can. */
static void time_part(struct meter *meter, const Wire__Frame *part, uint64_t now)
{
    double late = lateness(meter, part->sent_micros, now);
    double size = (double)part->data.len;
    double waited = (double)(now - meter->idle_since);
    double moment = WAIT_MICROS + size / READ_BYTES_A_MICRO;
    if (waited < moment && late >= moment) {
        meter->untimed_bytes += size;
        return;
    }
    double gap = (double)(now - meter->timed_at);
    double busy = MIN(late, gap);
    if (size > 0 && busy <= MAX_WAITS * MAX(waited, moment)) {
        meter->picture_micros += busy;
        meter->sample_bytes += size + (late >= gap ? meter->untimed_bytes : 0);
    }
    meter->untimed_bytes = 0;
    meter->timed_at = now;
}

void meter_arrived(struct meter *meter, const Wire__Frame *part, uint64_t now)
{
    seek_proof(meter, part, now);
    time_part(meter, part, now);
    if (part->last)
        end_picture(meter);
}

void meter_handled(struct meter *meter, uint64_t now)
{
    meter->idle_since = now;
}

/* Frames came at in_flight / latency, which tells how many of them the round trip holds. This is
 * the rule of FAST TCP. It needs no knowledge of what is slow: uploads, drawing or the link. */
void meter_delivered(struct meter *meter, unsigned in_flight, uint64_t latency, uint64_t round_trip)
{
    double travelling = in_flight * (double)round_trip / (double)MAX(latency, round_trip + 1);
    meter->in_flight += (travelling + QUEUED_FRAMES - meter->in_flight) / 2;
}

unsigned meter_in_flight(const struct meter *meter)
{
    return CLAMP((unsigned)meter->in_flight, METER_MIN_IN_FLIGHT, METER_MAX_IN_FLIGHT);
}

static bool is_far(const struct meter *meter, uint64_t round_trip)
{
    return round_trip > NEAR_MICROS && !meter_is_local(meter);
}

Wire__Codec meter_codec(struct meter *meter, uint64_t round_trip)
{
    if (is_far(meter, round_trip))
        return WIRE__CODEC__CODEC_ZSTD;
    double measured = rate(meter);
    if (measured > (meter->codec == WIRE__CODEC__CODEC_RAW ? RAW_UNTIL : RAW_ABOVE))
        meter->codec = WIRE__CODEC__CODEC_RAW;
    else if (measured > (meter->codec == WIRE__CODEC__CODEC_ZSTD ? LZ4_ABOVE : LZ4_UNTIL))
        meter->codec = WIRE__CODEC__CODEC_LZ4;
    else
        meter->codec = WIRE__CODEC__CODEC_ZSTD;
    return meter->codec;
}

uint32_t meter_budget(const struct meter *meter, uint64_t round_trip)
{
    bool guess = is_far(meter, round_trip) && meter->sample_count <= METER_SAMPLES / 2;
    double measured = guess ? RATE_OF_A_FAR_LINK : rate(meter);
    return measured < LZ4_ABOVE ? (uint32_t)(measured / SMOOTH_FRAMES) + 1 : 0;
}
