/* The process's line in the file that FARLIGHT_REPORT names, from which `farlight run` learns the
 * session's figures and its fate. The line is padded to a fixed length and rewritten in place, so
 * that a program that is killed still leaves one. All zeros is a report with no line yet. */
#pragma once

#include <farlight.h>
#include <sys/types.h>

#include "proto/base/common.h"

struct report {
    char *path; /* Owned. NULL before the first write, and if no report is wanted. */
    off_t offset;
    uint64_t written_at;
};

/* Whether the line is old enough to be worth rewriting. */
bool report_is_stale(const struct report *report);

/* Writes the session's figures, with `error` unless that is NULL. */
void report_write(struct report *report, fl_session *session, const char *error);

void report_destroy(struct report *report);
