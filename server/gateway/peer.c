#include "server/gateway/peer.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <string.h>
#include <unistd.h>

/* The kernel finds dead clients that send no heartbeats, in about two minutes. */
static void tune_socket(int fd)
{
    static const struct {
        int level, name, value;
    } options[] = {
        {IPPROTO_TCP, TCP_NODELAY, 1},   {SOL_SOCKET, SO_KEEPALIVE, 1},
        {IPPROTO_TCP, TCP_KEEPIDLE, 60}, {IPPROTO_TCP, TCP_KEEPINTVL, 10},
        {IPPROTO_TCP, TCP_KEEPCNT, 6},
    };
    for (size_t i = 0; i < COUNT_OF(options); i++)
        setsockopt(fd, options[i].level, options[i].name, &options[i].value, sizeof(int));
}

bool peer_init(struct peer *peer, uv_loop_t *loop, int fd, SSL_CTX *tls)
{
    *peer = (struct peer){.fd = fd, .undecided = tls != NULL, .tls = tls ? SSL_new(tls) : NULL};
    if ((tls && (!peer->tls || SSL_set_fd(peer->tls, fd) != 1)) ||
        uv_poll_init(loop, &peer->poll, fd) != 0) {
        SSL_free(peer->tls);
        return false;
    }
    if (tls)
        SSL_set_accept_state(peer->tls);
    tune_socket(fd);
    return true;
}

void peer_destroy(struct peer *peer, uv_close_cb closed)
{
    uv_close((uv_handle_t *)&peer->poll, closed);
    SSL_free(peer->tls);
    close(peer->fd);
}

void peer_note_parting(struct peer *peer, bool error)
{
    peer->parting = MAX(peer->parting, error ? PARTING_RESET : PARTING_CLOSED);
}

static ssize_t gone(struct peer *peer, int error)
{
    peer_note_parting(peer, error == ECONNRESET);
    return PEER_GONE;
}

static ssize_t plain_result(struct peer *peer, ssize_t result)
{
    if (result > 0)
        return result;
    if (result < 0 && (errno == EAGAIN || errno == EINTR))
        return PEER_WAIT;
    return gone(peer, result < 0 ? errno : 0);
}

static ssize_t tls_result(struct peer *peer, int error, size_t done)
{
    if (error == SSL_ERROR_NONE)
        return (ssize_t)done;
    if (error == SSL_ERROR_WANT_READ || error == SSL_ERROR_WANT_WRITE)
        return PEER_WAIT;
    int cause = error == SSL_ERROR_SYSCALL ? errno : 0;
    if (!peer->tls_failure && !SSL_is_init_finished(peer->tls)) {
        const char *reason = ERR_reason_error_string(ERR_peek_error());
        peer->tls_failure = reason ? reason : "the client went away";
    }
    return gone(peer, cause);
}

/* A client without TLS is read plainly, only so that it can be told why it is refused. */
static ssize_t decide(struct peer *peer)
{
    static const uint8_t tls_start[] = {0x16, 0x03};
    uint8_t start[sizeof tls_start];
    ssize_t size = plain_result(peer, recv(peer->fd, start, sizeof start, MSG_PEEK));
    if (size <= 0)
        return size;
    peer->undecided = false;
    if (memcmp(start, tls_start, (size_t)size) != 0) {
        SSL_free(peer->tls);
        peer->tls = NULL;
    }
    return size;
}

ssize_t peer_read(struct peer *peer, void *data, size_t size)
{
    if (peer->undecided) {
        ssize_t result = decide(peer);
        if (result <= 0)
            return result;
    }
    if (!peer->tls)
        return plain_result(peer, recv(peer->fd, data, size, 0));
    size_t done = 0;
    ERR_clear_error();
    int error = SSL_get_error(peer->tls, SSL_read_ex(peer->tls, data, size, &done));
    peer->reading_needs_write = error == SSL_ERROR_WANT_WRITE;
    return tls_result(peer, error, done);
}

ssize_t peer_write(struct peer *peer, const void *data, size_t size)
{
    if (!peer->tls)
        return plain_result(peer, send(peer->fd, data, size, MSG_NOSIGNAL));
    if (!SSL_is_init_finished(peer->tls))
        return PEER_GONE;
    size_t done = 0;
    ERR_clear_error();
    int error = SSL_get_error(peer->tls, SSL_write_ex(peer->tls, data, size, &done));
    return tls_result(peer, error, done);
}

void peer_finish(struct peer *peer)
{
    if (peer->tls)
        SSL_shutdown(peer->tls);
    shutdown(peer->fd, SHUT_WR);
}

bool peer_has_more(const struct peer *peer)
{
    return peer->tls && SSL_pending(peer->tls) > 0;
}

uint64_t peer_tls_bytes(const struct peer *peer)
{
    return peer->tls ? BIO_number_read(SSL_get_rbio(peer->tls)) : 0;
}

void peer_watch(struct peer *peer, bool read, bool write, uv_poll_cb ready)
{
    int events = UV_DISCONNECT | (read ? UV_READABLE : 0) |
                 (write || (read && peer->reading_needs_write) ? UV_WRITABLE : 0);
    if (events != peer->watched)
        uv_poll_start(&peer->poll, events, ready);
    peer->watched = events;
}
