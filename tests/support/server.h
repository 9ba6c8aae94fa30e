/* A private farlightd for a C test or benchmark. A failure prints one line and exits. */
#pragma once

#include <farlight.h>
#include <sys/types.h>

struct test_server {
    pid_t pid;
    char address[80];
};

/* The farlightd to start, which is the build's own unless a test changes this. */
extern char *test_server_program;

/* Starts it on a free loopback port. Its flags follow, and end with NULL.
 * The user's own farlight settings, but for the CPU tier and the way to Mesa, first go from this
 * process. */
void test_server_start(struct test_server *server, ...) __attribute__((sentinel));

/* Checks that the server exits cleanly. */
void test_server_stop(struct test_server *server);

/* A connected session. Names and values for fl_set_option follow, and end with NULL. */
fl_session *test_session_open(const struct test_server *server, ...) __attribute__((sentinel));
