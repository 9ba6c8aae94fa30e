/* Sends one picture at a time, as Frame messages. Each thread of a pool takes a strip of tiles,
 * joins those of one kind into patches, and encodes and sends them while they are in its cache. */
#pragma once

#include "server/native/pool.h"
#include "server/stream/outlet.h"
#include "server/stream/replica.h"

struct sender;

/* What to send. It has a picture, a replica, or both. */
struct shipment {
    Wire__Frame header;            /* What the last message says. The sender adds its own times. */
    const struct picture *picture; /* If NULL, the pixels are the replica's. */
    struct replica *replica;       /* If not NULL, it is updated from the picture... */
    enum fidelity wanted;          /* ...and only tiles below this fidelity are sent. */
    Wire__Codec codec;
    int quality;       /* Not 0: JPEG at this quality, where it is smaller than the codec's. */
    size_t exact_size; /* The quality holds only once the picture has taken so many bytes. */
    bool opaque;       /* Alpha is sent as 255. */
    bool announce;     /* An empty message goes first. */
};

struct shipment_sizes {
    size_t sent;
    size_t lossless; /* What would have been sent with a quality of 0. */
};

/* NULL if memory ran out. After that, sending cannot fail. */
struct sender *sender_new(struct pool *pool, const struct outlet *outlet);
void sender_free(struct sender *sender);

struct shipment_sizes sender_send(struct sender *sender, const struct shipment *shipment);
