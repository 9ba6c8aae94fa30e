/* Finds the rest of farlight from this program's own place, and starts other programs. */
#pragma once

#include <signal.h>
#include <sys/types.h>

#include "proto/base/common.h"

/* The full path of `name` in one of two folders, given from the one that holds this program: where
 * it is installed, or else where it is built. The caller frees it. NULL if it is in neither. */
char *find_beside(const char *installed, const char *built, const char *name);

struct launch {
    char *const *arguments; /* The first is looked up on PATH if it has no slash. */
    int streams[3];         /* What it gets as standard input, output and error. */
    int kept;               /* Another descriptor that it gets, under the same number, or 0. */
    const sigset_t *mask;   /* Its blocked signals, or NULL for none. */
    bool own_group;         /* It is out of reach of the terminal's signals. */
    int orphan_signal;      /* What it gets when this process ends. */
};

/* Starts a program, from the main thread. It gives -1, with errno set, if that fails. */
pid_t launch_program(const struct launch *launch);

/* Waits for a program to end, and gives its status as waitpid does. */
int await_program(pid_t program);

/* The last line that was written to a file, or "". */
void read_last_line(int file, char *line, size_t capacity);
