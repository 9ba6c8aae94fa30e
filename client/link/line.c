#include "client/link/line.h"

#include <errno.h>
#include <openssl/err.h>
#include <poll.h>
#include <pthread.h>
#include <sys/socket.h>

/* Nothing wakes a poll when the program closes its descriptor, so none lasts longer than this. */
enum {
    POLL_MILLIS = 200
};

static BIO_METHOD *quiet_socket;

static int socket_of(BIO *bio)
{
    return (int)(intptr_t)BIO_get_data(bio);
}

static int note_retry(BIO *bio, ssize_t count, int direction)
{
    BIO_clear_retry_flags(bio);
    if (count < 0 && (errno == EAGAIN || errno == EINTR))
        BIO_set_flags(bio, BIO_FLAGS_SHOULD_RETRY | direction);
    return (int)count;
}

static int read_socket(BIO *bio, char *data, int size)
{
    return note_retry(bio, recv(socket_of(bio), data, (size_t)size, 0), BIO_FLAGS_READ);
}

static int write_socket(BIO *bio, const char *data, int size)
{
    return note_retry(bio, send(socket_of(bio), data, (size_t)size, MSG_NOSIGNAL), BIO_FLAGS_WRITE);
}

static long control_socket(BIO *bio, int command, long number, void *pointer)
{
    (void)bio;
    (void)number;
    (void)pointer;
    return command == BIO_CTRL_FLUSH;
}

/* OpenSSL's own socket would raise SIGPIPE. */
static void make_quiet_socket(void)
{
    quiet_socket = BIO_meth_new(BIO_get_new_index() | BIO_TYPE_SOURCE_SINK, "farlight socket");
    if (!quiet_socket)
        return;
    BIO_meth_set_read(quiet_socket, read_socket);
    BIO_meth_set_write(quiet_socket, write_socket);
    BIO_meth_set_ctrl(quiet_socket, control_socket);
}

bool line_add_tls(struct line *line, SSL_CTX *context)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_quiet_socket);
    line->tls = SSL_new(context);
    BIO *bio = line->tls && quiet_socket ? BIO_new(quiet_socket) : NULL;
    if (!bio)
        return false;
    BIO_set_data(bio, (void *)(intptr_t)line->socket.number);
    BIO_set_init(bio, 1);
    SSL_set_bio(line->tls, bio, bio);
    SSL_set_mode(line->tls, SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER);
    return true;
}

static void reset_on_close(int socket, bool reset)
{
    setsockopt(socket, SOL_SOCKET, SO_LINGER, &(struct linger){.l_onoff = reset},
               sizeof(struct linger));
}

bool line_open(struct line *line, int family)
{
    int number = socket(family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    *line = (struct line){.socket = descriptor_adopt(number)};
    if (line_is_open(line))
        reset_on_close(line->socket.number, true);
    return line_is_open(line);
}

void line_abandon(struct line *line)
{
    descriptor_close(&line->socket);
    *line = NO_LINE;
}

void line_close(struct line *line)
{
    if (line->tls)
        SSL_free(line->tls);
    if (descriptor_get(&line->socket) >= 0)
        reset_on_close(line->socket.number, false);
    line_abandon(line);
}

void line_stop_reading(const struct line *line)
{
    if (descriptor_get(&line->socket) >= 0)
        shutdown(line->socket.number, SHUT_RD);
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
    if (descriptor_get(&line->socket) < 0)
        return LINE_GONE;
    if (!line->tls)
        return count_or_state(line, recv(line->socket.number, data, size, 0));
    ERR_clear_error();
    return count_or_state(line, SSL_read(line->tls, data, (int)size));
}

ssize_t line_write(struct line *line, const void *data, size_t size)
{
    if (descriptor_get(&line->socket) < 0)
        return LINE_GONE;
    if (!line->tls)
        return count_or_state(line, send(line->socket.number, data, size, MSG_NOSIGNAL));
    ERR_clear_error();
    return count_or_state(line, SSL_write(line->tls, data, (int)size));
}

bool line_wait(const struct line *line, short events, const struct patience *patience)
{
    struct pollfd watched = {line->socket.number, events, 0};
    for (uint64_t now; (now = now_micros()) < patience->deadline;) {
        if (patience->cancel && *patience->cancel)
            return false;
        uint64_t millis = (patience->deadline - now) / 1000 + 1;
        if (poll(&watched, 1, (int)MIN(millis, POLL_MILLIS)) > 0 ||
            descriptor_get(&line->socket) < 0)
            return true;
    }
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
