/* One client's GL: it takes the client's messages and gives replies and frames. It knows nothing
 * of sockets or processes. Mesa's state is global, so a process has one session at a time. */
#pragma once

#include "proto/base/common.h"
#include "server/stream/outlet.h"

struct session;

struct session_limits {
    uint32_t max_frame_side;
    uint32_t max_list_depth;
    unsigned threads; /* 0 for as many as the process can keep busy. */
    bool shaders;
};

/* Makes a session ready for a client. It starts threads. NULL if that failed. */
struct session *session_new(const struct session_limits *limits, const struct outlet *outlet);
void session_free(struct session *session);

/* Brings in the pages that a first frame needs. */
void session_warm(struct session *session);

/* Runs one ClientMessage, given without its length. False ends the session, which has then sent a
 * Failure that says why. */
bool session_handle(struct session *session, const uint8_t *message, size_t size);

/* To be called when no message is waiting. It does what was put off until then, and returns the
 * milliseconds after which it wants another call if still none has come, or -1 for never. */
int session_rest(struct session *session);
