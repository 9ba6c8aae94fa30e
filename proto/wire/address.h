/* A server's address as users write it: HOST:PORT, or [IPV6]:PORT. */
#pragma once

#include "proto/base/common.h"

#define DEFAULT_ADDRESS "127.0.0.1:7420"

struct address {
    char host[256]; /* Without brackets. */
    char port[6];
};

struct sockaddr;

/* False unless the text has a host, and a port from 0 to 65535. */
bool address_parse(struct address *address, const char *text);

bool address_is_loopback(const struct sockaddr *address);

/* Gives a TCP socket to a peer on loopback a congestion control without pacing, which there would
 * only delay a frame. */
void unpace_if_loopback(int socket, const struct sockaddr *peer);
