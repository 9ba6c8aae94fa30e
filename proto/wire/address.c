#include "proto/wire/address.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>

bool address_parse(struct address *address, const char *text)
{
    const char *colon = strrchr(text, ':');
    if (!colon)
        return false;
    const char *port = colon + 1;
    size_t digits = strspn(port, "0123456789");
    if (digits == 0 || digits >= sizeof address->port || port[digits] ||
        strtol(port, NULL, 10) > UINT16_MAX)
        return false;

    size_t length = (size_t)(colon - text);
    bool bracketed = length >= 2 && text[0] == '[' && text[length - 1] == ']';
    if (bracketed) {
        text++;
        length -= 2;
    }
    if (length == 0 || length >= sizeof address->host ||
        strcspn(text, bracketed ? "[] \t\r\n" : "[]: \t\r\n") < length)
        return false;

    *address = (struct address){0};
    memcpy(address->host, text, length);
    memcpy(address->port, port, digits);
    return true;
}

bool address_is_loopback(const struct sockaddr *address)
{
    if (address->sa_family == AF_INET)
        return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 == 127;
    const struct in6_addr *host = &((const struct sockaddr_in6 *)address)->sin6_addr;
    return IN6_IS_ADDR_LOOPBACK(host) || (IN6_IS_ADDR_V4MAPPED(host) && host->s6_addr[12] == 127);
}

void unpace_if_loopback(int socket, const struct sockaddr *peer)
{
    static const char unpaced[] = "reno";
    if (address_is_loopback(peer))
        setsockopt(socket, IPPROTO_TCP, TCP_CONGESTION, unpaced, strlen(unpaced));
}
