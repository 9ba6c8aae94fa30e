/* The figures of --stats: those of all sessions, as one JSON object. */
#pragma once

#include <farlight.h>
#include <jansson.h>

#include "proto/base/common.h"

/* The figures before any session. */
json_t *stats_new(void);

/* Adds one session's figures, as fl_stats gives them. */
void stats_add(json_t *total, json_t *figures);
void stats_add_session(json_t *total, fl_session *session);

/* The time that went into "drawing", "link" and so on. */
double stats_seconds(const json_t *total, const char *stage);

/* Replaces the file, or leaves it empty if `total` is NULL. False after a complaint. */
bool stats_write(const json_t *total, const char *path);
