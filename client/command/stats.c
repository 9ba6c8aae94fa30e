#include "client/command/stats.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"

static json_t *figures_of(fl_session *session)
{
    /* There is room for the figures to grow between the two calls. */
    size_t capacity = fl_stats(session, NULL, 0) + KIB;
    char *text = allocate(capacity, 1);
    fl_stats(session, text, capacity);
    json_t *figures = json_loads(text, 0, NULL);
    free(text);
    return figures;
}

json_t *stats_new(void)
{
    json_t *total = must(figures_of(NULL));
    json_object_set_new(total, "sessions", json_integer(0));
    return total;
}

static double number_at(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

double stats_seconds(const json_t *total, const char *stage)
{
    return number_at(json_object_get(total, "seconds"), stage);
}

/* Numbers add up, objects add member by member, and of anything else the first stands. */
static void add_members(json_t *total, json_t *figures)
{
    const char *key;
    json_t *figure;
    json_object_foreach(figures, key, figure)
    {
        json_t *sum = json_object_get(total, key);
        if (!sum)
            json_object_set(total, key, figure);
        else if (json_is_object(sum))
            add_members(sum, figure);
        else if (json_is_integer(sum))
            json_integer_set(sum, json_integer_value(sum) + json_integer_value(figure));
        else if (json_is_real(sum))
            json_real_set(sum, json_real_value(sum) + json_number_value(figure));
    }
}

/* The latencies of two sets of frames, taken together. */
static json_t *joint_latency(const json_t *one, const json_t *other)
{
    const json_t *sets[] = {one, other};
    double frames = 0, sum = 0, worst = 0;
    for (size_t i = 0; i < COUNT_OF(sets); i++) {
        const json_t *latency = json_object_get(sets[i], "latency");
        frames += number_at(sets[i], "delivered_frames");
        sum += number_at(sets[i], "delivered_frames") * number_at(latency, "mean");
        worst = MAX(worst, number_at(latency, "worst"));
    }
    return json_pack("{sf sf}", "mean", sum / MAX(frames, 1), "worst", worst);
}

void stats_add(json_t *total, json_t *figures)
{
    json_t *latency = joint_latency(total, figures);
    json_object_set_new(figures, "sessions", json_integer(1));
    add_members(total, figures);

    /* These do not add up. */
    json_object_set_new(total, "latency", latency);
    double seconds = stats_seconds(total, "total");
    if (number_at(total, "sessions") > 1 && seconds > 0)
        json_object_set_new(total, "frames_per_second",
                            json_real(number_at(total, "delivered_frames") / seconds));
}

void stats_add_session(json_t *total, fl_session *session)
{
    json_t *figures = figures_of(session);
    stats_add(total, figures);
    json_decref(figures);
}

/* The standard stream that the path leads to, or -1. Opening its file anew would wipe it. */
static int standard_stream(const char *path)
{
    if (!strcmp(path, "-"))
        return STDOUT_FILENO;
    struct stat named, open;
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++) {
        if (!stat(path, &named) && !fstat(stream, &open) && named.st_dev == open.st_dev &&
            named.st_ino == open.st_ino)
            return stream;
    }
    return -1;
}

FILE *stats_open(const char *path)
{
    int stream = standard_stream(path);
    FILE *file = stream < 0 ? fopen(path, "we") : fdopen(fcntl(stream, F_DUPFD_CLOEXEC, 0), "w");
    if (!file)
        complain("cannot write %s: %s", path, strerror(errno));
    return file;
}

bool stats_write(const json_t *total, FILE *file, const char *path)
{
    bool written = !json_dumpf(total, file, JSON_REAL_PRECISION(6)) && fputc('\n', file) != EOF;
    return (!fclose(file) && written) || complain("cannot write %s: %s", path, strerror(errno));
}
