#include "client/link/line.h"

#include <errno.h>
#include <openssl/err.h>
#include <poll.h>
#include <pthread.h>
#include <sys/socket.h>
#include <unistd.h>

static BIO_METHOD *quiet_socket;

static int write_quietly(BIO *bio, const char *data, int size)
{
    int count = (int)send((int)BIO_get_fd(bio, NULL), data, (size_t)size, MSG_NOSIGNAL);
    BIO_clear_retry_flags(bio);
    if (count < 0 && BIO_sock_should_retry(count))
        BIO_set_retry_write(bio);
    return count;
}

/* OpenSSL's own socket, but for the way that it writes. */
static void make_quiet_socket(void)
{
    const BIO_METHOD *usual = BIO_s_socket();
    quiet_socket = BIO_meth_new(BIO_TYPE_SOCKET, "farlight socket");
    if (!quiet_socket)
        return;
    BIO_meth_set_create(quiet_socket, BIO_meth_get_create(usual));
    BIO_meth_set_destroy(quiet_socket, BIO_meth_get_destroy(usual));
    BIO_meth_set_ctrl(quiet_socket, BIO_meth_get_ctrl(usual));
    BIO_meth_set_read(quiet_socket, BIO_meth_get_read(usual));
    BIO_meth_set_write(quiet_socket, write_quietly);
}

bool line_add_tls(struct line *line, SSL_CTX *context)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_quiet_socket);
    line->tls = SSL_new(context);
    BIO *bio = line->tls && quiet_socket ? BIO_new(quiet_socket) : NULL;
    if (!bio)
        return false;
    BIO_set_fd(bio, line->fd, BIO_NOCLOSE);
    SSL_set_bio(line->tls, bio, bio);
    SSL_set_mode(line->tls, SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER);
    return true;
}

void line_close(struct line *line)
{
    if (line->tls)
        SSL_free(line->tls);
    if (line->fd >= 0)
        close(line->fd);
    *line = (struct line){.fd = -1};
}

static ssize_t count_or_state(const struct line *line, ssize_t count)
{
    if (count > 0)
        return count;
    if (!line->tls)
        return count < 0 && (errno == EAGAIN || errno == EINTR) ? LINE_WAIT : LINE_GONE;
    int error = SSL_get_error(line->tls, (int)count);
    ERR_clear_error();
    return error == SSL_ERROR_WANT_READ || error == SSL_ERROR_WANT_WRITE ? LINE_WAIT : LINE_GONE;
}

ssize_t line_read(struct line *line, void *data, size_t size)
{
    if (!line->tls)
        return count_or_state(line, recv(line->fd, data, size, 0));
    ERR_clear_error();
    return count_or_state(line, SSL_read(line->tls, data, (int)size));
}

ssize_t line_write(struct line *line, const void *data, size_t size)
{
    if (!line->tls)
        return count_or_state(line, send(line->fd, data, size, MSG_NOSIGNAL));
    ERR_clear_error();
    return count_or_state(line, SSL_write(line->tls, data, (int)size));
}

bool line_wait(const struct line *line, short events, const struct patience *patience)
{
    struct pollfd watched[] = {{line->fd, events, 0}, {patience->cancel, POLLIN, 0}};
    for (uint64_t now; (now = now_micros()) < patience->deadline;)
        if (poll(watched, COUNT_OF(watched), (int)((patience->deadline - now + 999) / 1000)) > 0)
            return watched[1].revents == 0;
    return false;
}

bool line_read_all(struct line *line, void *data, size_t size, const struct patience *patience)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = line_read(line, (uint8_t *)data + done, size - done);
        if (count == LINE_GONE || (count == LINE_WAIT && !line_wait(line, POLLIN, patience)))
            return false;
        done += (size_t)count;
    }
    return true;
}

bool line_write_all(struct line *line, const void *data, size_t size,
                    const struct patience *patience)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = line_write(line, (const uint8_t *)data + done, size - done);
        if (count == LINE_GONE || (count == LINE_WAIT && !line_wait(line, POLLOUT, patience)))
            return false;
        done += (size_t)count;
    }
    return true;
}
