#include "server/gateway/listener.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "proto/wire/address.h"
#include "server/gateway/log.h"

/* A flood of connections must not keep the loop from the sessions. */
enum {
    ACCEPTS_PER_TURN = 16
};

static void describe(char text[ADDRESS_TEXT_SIZE], const struct sockaddr *address, socklen_t size)
{
    char host[62] = "";
    char port[6] = "";
    getnameinfo(address, size, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    snprintf(text, ADDRESS_TEXT_SIZE, strchr(host, ':') ? "[%s]:%s" : "%s:%s", host, port);
}

/* Returns NULL, or what went wrong. */
static const char *bind_to(struct listener *listener, const struct addrinfo *place)
{
    const int on = 1;
    const int off = 0;
    int fd = socket(place->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return strerror(errno);
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    if (place->ai_family == AF_INET6)
        setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off);

    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    if (bind(fd, place->ai_addr, place->ai_addrlen) != 0 || listen(fd, SOMAXCONN) != 0 ||
        getsockname(fd, (struct sockaddr *)&bound, &size) != 0) {
        const char *problem = strerror(errno);
        close(fd);
        return problem;
    }
    listener->fd = fd;
    listener->loopback = address_is_loopback(place->ai_addr);
    describe(listener->address, (struct sockaddr *)&bound, size);
    return NULL;
}

static const char *bind_to_text(struct listener *listener, const char *text)
{
    struct address address;
    if (!address_parse(&address, text))
        return "it is not HOST:PORT";
    struct addrinfo wanted = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *places;
    int error = getaddrinfo(address.host, address.port, &wanted, &places);
    if (error)
        return gai_strerror(error);
    const char *problem = bind_to(listener, places);
    for (struct addrinfo *place = places->ai_next; problem && place; place = place->ai_next)
        problem = bind_to(listener, place);
    freeaddrinfo(places);
    return problem;
}

bool listener_init(struct listener *listener, uv_loop_t *loop, const char *address)
{
    *listener = (struct listener){0};
    const char *problem = bind_to_text(listener, address);
    if (!problem) {
        int error = uv_poll_init(loop, &listener->poll, listener->fd);
        if (!error) {
            listener->poll.data = listener;
            return true;
        }
        close(listener->fd);
        problem = uv_strerror(error);
    }
    LOG(LEVEL_ERROR, "cannot_listen", LOG_STRING("address", address), LOG_STRING("error", problem));
    return false;
}

void listener_destroy(struct listener *listener)
{
    if (!listener->poll.data)
        return;
    uv_close((uv_handle_t *)&listener->poll, NULL);
    close(listener->fd);
}

static void on_readable(uv_poll_t *poll, int status, int events)
{
    (void)status;
    (void)events;
    struct listener *listener = poll->data;
    for (unsigned i = 0; i < ACCEPTS_PER_TURN; i++) {
        struct sockaddr_storage peer;
        socklen_t size = sizeof peer;
        int fd =
            accept4(listener->fd, (struct sockaddr *)&peer, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);
        if (fd < 0) {
            if (errno == EAGAIN || errno == ECONNABORTED)
                return;
            LOG(LEVEL_WARNING, "accept_paused", LOG_STRING("address", listener->address),
                LOG_STRING("error", strerror(errno)));
            listener->paused = true;
            uv_poll_stop(poll);
            return;
        }
        unpace_if_loopback(fd, (struct sockaddr *)&peer);
        char text[ADDRESS_TEXT_SIZE];
        describe(text, (struct sockaddr *)&peer, size);
        listener->accepted(listener->user, fd, text);
    }
}

void listener_start(struct listener *listener, listener_accepted *accepted, void *user)
{
    listener->accepted = accepted;
    listener->user = user;
    listener->paused = false;
    uv_poll_start(&listener->poll, UV_READABLE, on_readable);
}

void listener_tick(struct listener *listener)
{
    if (listener->paused)
        listener_start(listener, listener->accepted, listener->user);
}
