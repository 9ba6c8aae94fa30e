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

/* Opens the file before the work starts, so that a wrong path costs nothing. "-" is standard
 * output. NULL after a complaint. */
FILE *stats_open(const char *path);

/* Writes the figures and closes the file. False after a complaint. */
bool stats_write(const json_t *total, FILE *file, const char *path);
