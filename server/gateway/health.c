#include "server/gateway/health.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "proto/wire/address.h"

/* Returns NULL, or what is wrong. Linux takes an address of all zeros to mean this machine. */
static const char *ask(int fd, const struct addrinfo *place)
{
    static const char request[] = "GET /healthz HTTP/1.0\r\n\r\n";
    const struct timeval patience = {.tv_sec = 3};
    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    if (connect(fd, place->ai_addr, place->ai_addrlen) != 0 ||
        send(fd, request, strlen(request), MSG_NOSIGNAL) < 0)
        return strerror(errno);

    /* Nothing matters but the start of the status line. */
    char answer[sizeof "HTTP/1.1 200"] = "";
    ssize_t size = recv(fd, answer, sizeof answer - 1, MSG_WAITALL);
    if (size <= 0)
        return "it does not answer";
    bool well = strcmp(answer, "HTTP/1.1 200") == 0 || strcmp(answer, "HTTP/1.0 200") == 0;
    return well ? NULL : "its answer is not 200 OK";
}

static const char *probe(const char *admin)
{
    struct address address;
    struct addrinfo *places;
    if (!address_parse(&address, admin) ||
        getaddrinfo(address.host, address.port, &(struct addrinfo){.ai_socktype = SOCK_STREAM},
                    &places) != 0)
        return "its name is not known";
    const char *problem = "it has no usable address";
    for (struct addrinfo *place = places; problem && place; place = place->ai_next) {
        int fd = socket(place->ai_family, SOCK_STREAM, 0);
        if (fd >= 0) {
            problem = ask(fd, place);
            close(fd);
        }
    }
    freeaddrinfo(places);
    return problem;
}

bool check_health(const char *admin)
{
    const char *problem = probe(admin);
    if (problem)
        fprintf(stderr, "farlightd: the server at %s is not healthy: %s\n", admin, problem);
    return !problem;
}
