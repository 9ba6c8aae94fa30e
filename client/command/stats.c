#include "client/command/stats.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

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

double stats_seconds(const json_t *total, const char *stage)
{
    return json_number_value(json_object_get(json_object_get(total, "seconds"), stage));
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

void stats_add(json_t *total, json_t *figures)
{
    json_object_set_new(figures, "sessions", json_integer(1));
    add_members(total, figures);
    /* Rates do not add up. */
    double frames = json_number_value(json_object_get(total, "delivered_frames"));
    double seconds = stats_seconds(total, "total");
    if (json_integer_value(json_object_get(total, "sessions")) > 1 && seconds > 0)
        json_object_set_new(total, "frames_per_second", json_real(frames / seconds));
}

void stats_add_session(json_t *total, fl_session *session)
{
    json_t *figures = figures_of(session);
    stats_add(total, figures);
    json_decref(figures);
}

bool stats_write(const json_t *total, const char *path)
{
    FILE *file = fopen(path, "we");
    bool written = file != NULL;
    if (file && total)
        written = !json_dumpf(total, file, JSON_REAL_PRECISION(6)) && fputc('\n', file) != EOF;
    if (file && fclose(file))
        written = false;
    return written || complain("cannot write %s: %s", path, strerror(errno));
}
