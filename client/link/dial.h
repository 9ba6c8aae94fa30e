/* Reaching a server: its name, TCP, TLS, and the exchange of a Hello for its answer. */
#pragma once

#include <sys/socket.h>

#include "client/link/line.h"
#include "client/link/link.h"
#include "proto/wire/address.h"

/* How long one attempt may take. */
#define DIAL_MICROS ((uint64_t)10000000)

struct dialer {
    char name[sizeof(struct address) + 4]; /* The server as the user wrote it. */
    struct address address;
    struct bytes tokens; /* Of struct token. The first is used. */
    enum {
        TLS_AUTO,
        TLS_ON,
        TLS_OFF
    } tls_mode;
    SSL_CTX *tls; /* Owned. It is made when first needed. */

    /* Where the server answered. Later calls go there, whatever its name has come to mean. */
    struct sockaddr_storage place;
    socklen_t place_size;

    bool refused;               /* In the last attempt, nothing was listening. */
    uint64_t round_trip_micros; /* Of the last Hello. */
    uint64_t bytes_sent;        /* These two count the last Hello and its answer. */
    uint64_t bytes_received;
    char error[LINK_ERROR_SIZE];
};

/* Each failure leaves one line in `error`. The dialer needs dialer_destroy even after one. */
fl_result dialer_init(struct dialer *dialer, const struct link_options *options);
void dialer_destroy(struct dialer *dialer);

/* Opens a line, and sends the Hello with the version and the token filled in. On success the
 * answer is of the kind that it asked for and lives in the arena, and otherwise the line is
 * closed. */
fl_result dial(struct dialer *dialer, struct line *line, Wire__Hello *hello, struct arena *arena,
               const Wire__ServerMessage **answer, const struct patience *patience);

/* Writes the error, and returns `result`. */
fl_result dialer_fail(struct dialer *dialer, fl_result result, const char *format, ...)
    PRINTF_LIKE(3, 4);

fl_result result_of_failure(const Wire__Failure *failure);
