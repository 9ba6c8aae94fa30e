/* A copy of the picture that the client keeps for a surface. It tells which tiles have changed, and
 * it holds the pixels while they are encoded in the background or wait to be sent without loss. */
#pragma once

#include "server/stream/picture.h"

/* What the client has of a tile. */
enum fidelity {
    FIDELITY_STALE,
    FIDELITY_LOSSY,
    FIDELITY_EXACT,
};

struct replica_tile {
    struct tile view;
    enum fidelity fidelity;
};

struct replica {
    uint32_t surface;
    uint32_t width;
    uint32_t height;
    bool window;
    bool opaque;
    uint64_t mend_micros;      /* When lossy tiles may next be sent again. */
    size_t budget;             /* The last Present's. */
    double lossless_tile_size; /* The mean of the tiles that were last sent, in bytes. */
    int quality;               /* The JPEG quality that came near the budget last time. */
    uint32_t *pixels;          /* Owned. One tile after another. */
    struct replica_tile tiles[];
};

/* Every tile starts stale. NULL if memory ran out. */
struct replica *replica_new(uint32_t surface, uint32_t width, uint32_t height);
void replica_free(struct replica *replica);

/* Copies a tile and marks it stale, if it has changed. Threads may update different tiles. */
void replica_update(struct replica *replica, size_t index, struct tile tile);

/* Marks up to so many lossy tiles stale, from the top down, so that they are sent again. */
void replica_spoil(struct replica *replica, size_t most);

/* How many tiles the client has at just this fidelity. */
size_t replica_count(const struct replica *replica, enum fidelity fidelity);
