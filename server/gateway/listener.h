/* A listening socket. Out of descriptors, it leaves clients in the kernel's queue and tries again
 * later, where libuv's own listener would drop them without a word. */
#pragma once

#include <uv.h>

#include "proto/base/common.h"

enum {
    ADDRESS_TEXT_SIZE = 72
};

/* Takes over a non-blocking socket. */
typedef void listener_accepted(void *user, int fd, const char *peer);

struct listener {
    uv_poll_t poll;
    int fd;
    char address[ADDRESS_TEXT_SIZE]; /* With the port that it really has. */
    bool loopback;
    bool paused;
    listener_accepted *accepted; /* NULL until it is started. */
    void *user;
};

/* Binds the address. It logs a failure. All zeros is a listener that is not open. */
bool listener_init(struct listener *listener, uv_loop_t *loop, const char *address);
void listener_destroy(struct listener *listener);

void listener_start(struct listener *listener, listener_accepted *accepted, void *user);

/* Ends a pause. */
void listener_tick(struct listener *listener);
