/* One connection to a server, plain or under TLS. One thread at a time may use it. It raises no
 * SIGPIPE, because the program's signals are the program's own. */
#pragma once

#include <openssl/ssl.h>
#include <stdatomic.h>

#include "proto/base/descriptor.h"

struct line {
    struct descriptor socket; /* Non-blocking. If the program closes it, the line is cut. */
    SSL *tls;                 /* Owned. NULL on a plain line. */
};

#define NO_LINE ((struct line){.socket.number = -1})

/* What line_read and line_write return in place of a count. */
enum {
    LINE_WAIT = 0,
    LINE_GONE = -1,
};

/* When to stop waiting: at a time of now_micros, or soon after a flag goes up. */
struct patience {
    uint64_t deadline;
    const atomic_bool *cancel; /* Or NULL. */
};

/* Makes the socket. Should the process die, the server sees a reset, which tells a dead client from
 * a cut one and overtakes what is unread. False, with errno set, on failure. */
bool line_open(struct line *line, int family);

static inline bool line_is_open(const struct line *line)
{
    return line->socket.number >= 0;
}

/* Makes `tls` for the line, ready for its handshake. */
bool line_add_tls(struct line *line, SSL_CTX *context);

/* What was written still goes out. */
void line_close(struct line *line);

/* Lets go of the line in a child of fork, and leaves it as it is for the parent. */
void line_abandon(struct line *line);

/* Ends a wait for reading, on any thread. The line can still be written. */
void line_stop_reading(const struct line *line);

ssize_t line_read(struct line *line, void *data, size_t size);

/* After LINE_WAIT, the next write must start with the same bytes. */
ssize_t line_write(struct line *line, const void *data, size_t size);

/* Waits for the poll events, or for the line to break. False if patience ran out. */
bool line_wait(const struct line *line, short events, const struct patience *patience);

/* These move exactly `size` bytes. False if the line broke or patience ran out. */
bool line_read_all(struct line *line, void *data, size_t size, const struct patience *patience);
bool line_write_all(struct line *line, const void *data, size_t size,
                    const struct patience *patience);
