#include "server/gateway/throttle.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "proto/wire/address.h"

struct throttle *throttle_new(void)
{
    struct throttle *throttle = calloc(1, sizeof *throttle);
    if (throttle && getrandom(&throttle->salt, sizeof throttle->salt, 0) < 0)
        throttle->salt = now_micros();
    return throttle;
}

static uint64_t network_of(const char *peer)
{
    struct address address;
    struct in6_addr host;
    uint64_t network = 0;
    if (!address_parse(&address, peer))
        return network;
    address.host[strcspn(address.host, "%")] = 0;
    if (inet_pton(AF_INET6, address.host, &host) != 1)
        inet_pton(AF_INET, address.host, &network);
    else if (IN6_IS_ADDR_V4MAPPED(&host))
        memcpy(&network, &host.s6_addr[12], sizeof(struct in_addr));
    else
        memcpy(&network, &host, sizeof network);
    return network;
}

/* Multiply-shift hashing, with the salt as the odd multiplier. */
static size_t slot_of(const struct throttle *throttle, const char *peer)
{
    return network_of(peer) * (throttle->salt | 1) >> (64 - __builtin_ctz(THROTTLE_SLOTS));
}

/* This is the generic cell rate algorithm. */
int throttle_admit(struct throttle *throttle, const char *peer, uint32_t per_second,
                   uint64_t now_millis)
{
    uint64_t *paid_until = &throttle->paid_until[slot_of(throttle, peer)];
    uint64_t next = MAX(*paid_until, now_millis * 1000) + 1000000 / per_second;
    int wait = (int)(next / 1000 - now_millis) - THROTTLE_BURST_MILLIS;
    if (wait > THROTTLE_WAIT_MILLIS)
        return -1;
    *paid_until = next;
    return MAX(wait, 0);
}
