/* One connection to a server, plain or under TLS. One thread at a time may use it. It raises no
 * SIGPIPE, because the program's signals are the program's own. */
#pragma once

#include <openssl/ssl.h>
#include <sys/types.h>

#include "proto/base/common.h"

struct line {
    int fd;   /* Non-blocking. -1 if the line is closed. */
    SSL *tls; /* Owned. NULL on a plain line. */
};

/* What line_read and line_write return in place of a count. */
enum {
    LINE_WAIT = 0,
    LINE_GONE = -1,
};

/* When to stop waiting: at a time of now_micros, or when a descriptor can be read. */
struct patience {
    uint64_t deadline;
    int cancel; /* -1 for none. */
};

/* Makes `tls` for the line, ready for its handshake. */
bool line_add_tls(struct line *line, SSL_CTX *context);

void line_close(struct line *line);

ssize_t line_read(struct line *line, void *data, size_t size);

/* After LINE_WAIT, the next write must start with the same bytes. */
ssize_t line_write(struct line *line, const void *data, size_t size);

/* Waits for the poll events. False if patience ran out. */
bool line_wait(const struct line *line, short events, const struct patience *patience);

/* These move exactly `size` bytes. False if the line broke or patience ran out. */
bool line_read_all(struct line *line, void *data, size_t size, const struct patience *patience);
bool line_write_all(struct line *line, const void *data, size_t size,
                    const struct patience *patience);
