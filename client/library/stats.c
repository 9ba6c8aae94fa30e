#include "client/library/stats.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "client/library/session.h"

/* Text that is cut off at its capacity, and counted in full. */
struct text {
    char *start;
    size_t capacity;
    size_t length;
};

static void census_add(struct census *census, const char *name)
{
    struct census_entry seen = {0};
    snprintf(seen.name, sizeof seen.name, "%s", name);
    for (char *c = seen.name; *c; c++)
        if (*c < ' ' || *c > '~' || *c == '"' || *c == '\\')
            *c = '?';
    unsigned at = 0;
    while (at < census->size && strcmp(census->entries[at].name, seen.name) != 0)
        at++;
    if (at >= STATS_MAX_NAMES - 1) {
        at = STATS_MAX_NAMES - 1;
        seen = (struct census_entry){.name = "other"};
    }
    if (at == census->size)
        census->entries[census->size++] = seen;
    census->entries[at].count++;
}

void stats_count_wait(struct stats *stats, const char *call)
{
    stats->round_trips++;
    census_add(&stats->waits, call);
}

void stats_count_drawn(struct stats *stats, const Wire__Drawn *drawn)
{
    stats->frames++;
    stats->drawing += drawn->draw_micros;
    if (*drawn->fallback)
        census_add(&stats->fallbacks, drawn->fallback);
    else
        stats->native_frames++;
    stats->mixed_frames += *drawn->fallback && drawn->native_draws;
    stats->native_draws += drawn->native_draws;
    stats->native_vertices += drawn->native_vertices;
    stats->mesa_draws += drawn->mesa_draws;
    stats->mesa_vertices += drawn->mesa_vertices;
}

void stats_count_delivery(struct stats *stats, uint64_t asked_at, uint64_t now)
{
    if (!stats->delivered_frames++)
        stats->first_asked_at = asked_at;
    stats->last_delivered_at = now;
    stats->latencies += now - asked_at;
    stats->worst_latency = MAX(stats->worst_latency, now - asked_at);
}

PRINTF_LIKE(2, 3) static void put(struct text *text, const char *format, ...)
{
    size_t room = text->capacity - MIN(text->length, text->capacity);
    va_list args;
    va_start(args, format);
    text->length += (size_t)vsnprintf(room ? text->start + text->length : NULL, room, format, args);
    va_end(args);
}

static void put_count(struct text *text, const char *name, uint64_t count)
{
    put(text, "\"%s\": %" PRIu64 ", ", name, count);
}

/* The program's locale could make a comma of printf's decimal point. */
static void put_millionths(struct text *text, const char *name, uint64_t value, const char *end)
{
    put(text, "\"%s\": %" PRIu64 ".%06" PRIu64 "%s", name, value / 1000000, value % 1000000, end);
}

static void put_census(struct text *text, const char *name, const struct census *census,
                       const char *end)
{
    put(text, "\"%s\": {", name);
    for (unsigned i = 0; i < census->size; i++)
        put(text, "%s\"%s\": %" PRIu64, i ? ", " : "", census->entries[i].name,
            census->entries[i].count);
    put(text, "}%s", end);
}

/* The meter sees only frames being carried. Uploads, round trips and frames that wait their turn on
 * a long link show as waiting that no other stage accounts for. */
static uint64_t link_time(const struct stats *stats, const struct meter *meter)
{
    uint64_t others = stats->drawing + stats->encoding + stats->decoding + stats->callbacks;
    return MAX((uint64_t)meter->busy_micros, stats->waiting - MIN(others, stats->waiting));
}

static void put_times(struct text *text, const struct stats *stats, const struct meter *meter)
{
    uint64_t end = stats->ended_at ? stats->ended_at : now_micros();
    uint64_t total = stats->connected_at ? end - stats->connected_at : 0;
    uint64_t client = total - MIN(stats->waiting, total) + stats->callbacks;
    put(text, "\"latency\": {");
    put_millionths(text, "mean", stats->latencies / MAX(stats->delivered_frames, 1), ", ");
    put_millionths(text, "worst", stats->worst_latency, "}, ");
    put(text, "\"seconds\": {");
    put_millionths(text, "total", total, ", ");
    put_millionths(text, "client", MIN(client, total), ", ");
    put_millionths(text, "link", MIN(link_time(stats, meter), total), ", ");
    put_millionths(text, "drawing", stats->drawing, ", ");
    put_millionths(text, "encoding", stats->encoding, ", ");
    put_millionths(text, "decoding", stats->decoding, "}, ");
}

static void put_stats(struct text *text, const struct stats *stats, const struct meter *meter)
{
    double span = (double)stats->last_delivered_at - (double)stats->first_asked_at;
    double rate = 1e6 * (double)stats->delivered_frames / MAX(span, 1);
    put(text, "{");
    put_count(text, "frames", stats->frames);
    put_count(text, "native_frames", stats->native_frames);
    put_count(text, "mixed_frames", stats->mixed_frames);
    put_count(text, "native_draws", stats->native_draws);
    put_count(text, "native_vertices", stats->native_vertices);
    put_count(text, "mesa_draws", stats->mesa_draws);
    put_count(text, "mesa_vertices", stats->mesa_vertices);
    put_count(text, "delivered_frames", stats->delivered_frames);
    put_millionths(text, "frames_per_second", (uint64_t)(rate * 1e6), ", ");
    put_count(text, "round_trips", stats->round_trips);
    put_count(text, "bytes_sent", stats->link.bytes_sent);
    put_count(text, "bytes_received", stats->link.bytes_received);
    put_count(text, "resumes", stats->link.resumes);
    put_times(text, stats, meter);
    put_census(text, "waits", &stats->waits, ", ");
    put_census(text, "fallbacks", &stats->fallbacks, "}");
}

size_t fl_stats(fl_session *session, char *text, size_t capacity)
{
    struct text out = {.start = text, .capacity = text ? capacity : 0};
    if (!session) {
        put_stats(&out, &(struct stats){0}, &(struct meter){0});
        return out.length;
    }
    pthread_mutex_lock(&session->shared);
    session_refresh_figures(session);
    put_stats(&out, &session->stats, &session->meter);
    pthread_mutex_unlock(&session->shared);
    return out.length;
}
