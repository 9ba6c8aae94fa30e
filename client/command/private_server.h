/* A farlightd for this command alone, on a free loopback port with a random token. */
#pragma once

#include <sys/types.h>

#include "proto/base/common.h"

/* All zeros is one that is not running. It never outlives this process. */
struct private_server {
    pid_t process;
    int announcement; /* Where it tells its address, or -1 once it has. */
    int log;
};

/* Starts it and goes on. False after a complaint. */
bool private_server_start(struct private_server *server);

/* Waits until it listens, and points the library's variables at it. False after a complaint. */
bool private_server_await(struct private_server *server);

bool private_server_has_died(const struct private_server *server);

void private_server_stop(struct private_server *server);
