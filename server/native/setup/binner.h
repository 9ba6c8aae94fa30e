/* Sorts what a geometry job makes by the tiles that it touches, keeping its order in each. */
#pragma once

#include "server/native/scratch.h"
#include "server/native/setup/primitive.h"

enum {
    MAX_TILES = (MAX_VIEWPORT_SIDE / TILE_SIDE) * (MAX_VIEWPORT_SIDE / TILE_SIDE),
    BINS_ENTRIES = 8192,
};

struct entry {
    union {
        const struct shape *shape;
        const struct specks *specks;
    };
    uint32_t tile;
    bool has_specks;
};

/* Entries for a tile. It may also hold some that miss the tile. */
struct parcel {
    struct parcel *next;
    struct entry *entries;
    uint32_t count;
    uint32_t tile;
};

/* The specks that a tile is gathering. They may be added to by later jobs of the same thread. */
struct gathering {
    struct specks *specks;
    uint64_t lot;
};

struct bins {
    struct arena *arena;
    uint64_t round;
    uint32_t stretch;
    enum order order;
    uint64_t lot; /* It changes with the round or the stretch, which ends every gathering. */
    uint32_t columns;
    uint32_t tile_count;
    struct parcel **last; /* Where the next parcel is linked. */
    size_t sorted;        /* How many entries this job has sorted. */
    bool unsorted;        /* That was too many, so every tile gets all the rest. */
    bool failed;          /* Memory ran out. */
    uint32_t count;
    struct entry entries[BINS_ENTRIES];
    uint32_t touched[BINS_ENTRIES];
    struct gathering gathering[MAX_TILES];
    uint16_t tally[MAX_TILES]; /* All zero between sorts. */
};

/* Starts a job whose parcels will be listed at `parcels`. The bins start as all zeros.
 * `round` is above 0, and is never the same again once the parcels have been drawn. */
void bins_open(struct bins *bins, struct arena *arena, uint64_t round, uint32_t columns,
               uint32_t rows, struct parcel **parcels);

/* Says what kind of draw comes next. */
void bins_enter(struct bins *bins, uint32_t stretch, enum order order);

/* Ends the job. False if memory ran out in it. */
bool bins_close(struct bins *bins);

/* Memory for shapes and specks, which lasts until their tiles are drawn. NULL if it ran out. */
static inline void *bins_take(struct bins *bins, size_t size)
{
    void *memory = arena_take(bins->arena, size);
    bins->failed |= !memory;
    return memory;
}

/* The shape's box is inside the canvas, and not empty. */
void bins_add_shape(struct bins *bins, const struct shape *shape);

/* Starts a tile's next gathering. NULL if memory ran out. */
struct specks *bins_add_specks(struct bins *bins, uint32_t tile);

/* Specks for a tile, with room for MAX_LANES more. NULL if memory ran out. */
static inline struct specks *bins_specks(struct bins *bins, uint32_t tile)
{
    struct gathering gathering = bins->gathering[tile];
    if (gathering.lot == bins->lot && gathering.specks->count <= SPECKS_CAPACITY - MAX_LANES)
        return gathering.specks;
    return bins_add_specks(bins, tile);
}
