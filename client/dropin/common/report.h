/* The process's line in the file that FARLIGHT_REPORT names, from which `farlight run` learns the
 * session's figures and its fate. The line is padded to a fixed length and rewritten in place, so
 * that a program that is killed still leaves one. All zeros is a report with no line. */
#pragma once

#include <farlight.h>
#include <sys/types.h>

#include "proto/base/descriptor.h"

struct report {
    char *path; /* Owned, until the process ends. */
    struct descriptor file;
    off_t offset;
};

/* Adds a line to the file, unless `path` is NULL. */
void report_start(struct report *report, const char *path);

/* Writes the session's figures, with `error` unless that is NULL. False if there is no line. */
bool report_write(struct report *report, fl_session *session, const char *error);
