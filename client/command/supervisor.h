/* Watches over a program and all that it starts.
 *
 * A launcher may end and leave the real program in the background. The user's shell must then get
 * the launcher's status, while the private server goes on. So the command splits in two: the first
 * process only passes on signals and gives the status, and the second is the supervisor. */
#pragma once

#include <signal.h>

#include "proto/base/common.h"

struct supervisor {
    pid_t front;         /* The process that the user started. */
    sigset_t first_mask; /* The blocked signals that it started with. */
};

/* Returns only in the supervisor, or with false after a complaint. */
bool supervisor_start(struct supervisor *supervisor);

/* Runs the program to its end, and gives its status as a shell would. */
int supervisor_run(const struct supervisor *supervisor, char *const *arguments);

/* If the program has left processes behind, this has the command end with `status`, and returns
 * once they are gone too. `server` is a child that does not count, or 0. */
void supervisor_linger(const struct supervisor *supervisor, int status, pid_t server);
