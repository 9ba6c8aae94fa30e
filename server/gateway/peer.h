/* A client's socket, plain or under TLS. It never waits and it queues nothing, so a client that
 * stops reading costs the gateway no memory. */
#pragma once

#include <openssl/ssl.h>
#include <uv.h>

#include "proto/base/common.h"

struct peer {
    uv_poll_t poll;
    int fd;
    int watched;
    SSL *tls;       /* Owned. NULL on a plain connection. */
    bool undecided; /* The server has TLS, and the client has yet to show whether it does. */
    bool reading_needs_write;
    enum parting {
        PARTING_NONE,   /* As far as anyone knows, the other end is there. */
        PARTING_CLOSED, /* By the client, or by a proxy or a tunnel on the way. */
        PARTING_RESET,  /* As the library has its socket do when its process dies. */
    } parting;
    const char *tls_failure; /* Why the TLS handshake failed, or NULL. */
};

/* What peer_read and peer_write return in place of a count. */
enum {
    PEER_WAIT = 0,
    PEER_GONE = -1,
};

/* Takes over the socket, unless it fails. `tls` may be NULL. */
bool peer_init(struct peer *peer, uv_loop_t *loop, int fd, SSL_CTX *tls);

/* The struct must last until `closed` is called. */
void peer_destroy(struct peer *peer, uv_close_cb closed);

ssize_t peer_read(struct peer *peer, void *data, size_t size);

/* After PEER_WAIT, the next write must be of the same bytes. */
ssize_t peer_write(struct peer *peer, const void *data, size_t size);

/* The loop has reported a hang-up, or with `error` a reset. */
void peer_note_parting(struct peer *peer, bool error);

/* Says that nothing more will be written. */
void peer_finish(struct peer *peer);

/* Whether TLS holds bytes that were received, of which the socket will not tell. */
bool peer_has_more(const struct peer *peer);

/* The bytes that TLS has taken from the socket, its handshake included. */
uint64_t peer_tls_bytes(const struct peer *peer);

/* Has `ready` called when the peer can be read or written, or has hung up. */
void peer_watch(struct peer *peer, bool read, bool write, uv_poll_cb ready);
