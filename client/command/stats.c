#include "client/command/stats.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/complain.h"
#include "client/command/memory.h"

json_t *stats_new(void)
{
    return must(json_pack("{si si si si si si}", "frames", 0, "native_frames", 0, "round_trips", 0,
                          "bytes_sent", 0, "bytes_received", 0, "sessions", 0));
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
}

void stats_add_session(json_t *total, fl_session *session)
{
    /* There is room for the figures to grow between the two calls. */
    size_t capacity = fl_stats(session, NULL, 0) + KIB;
    char *text = allocate(capacity, 1);
    fl_stats(session, text, capacity);
    json_t *figures = json_loads(text, 0, NULL);
    stats_add(total, figures);
    json_decref(figures);
    free(text);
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
