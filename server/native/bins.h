/* Sorts what a geometry job makes by the tiles that it touches, keeping its order in each. */
#pragma once

#include "server/native/arena.h"
#include "server/native/shape.h"

enum {
    MAX_TILES = (MAX_VIEWPORT_SIDE / TILE_SIDE) * (MAX_VIEWPORT_SIDE / TILE_SIDE),
    BINS_ENTRIES = 8192,
};

struct entry {
    union {
        const struct shape *shape;
        const struct speck *specks;
    };
    uint32_t tile;
    uint16_t speck_count; /* 0 for a shape. */
    uint8_t alpha;        /* Of every speck. */
    bool wins_ties;       /* The specks' depth test is GL_LEQUAL. */
};

/* Entries for a tile. It may also hold some that miss the tile. */
struct parcel {
    struct parcel *next;
    struct entry *entries;
    uint32_t count;
    uint32_t tile;
};

struct bins {
    struct arena *arena;
    uint32_t columns;
    uint32_t tile_count;
    struct parcel **last; /* Where the next parcel is linked. */
    size_t sorted;        /* How many entries this job has sorted. */
    bool unsorted;        /* That was too many, so every tile gets all the rest. */
    bool failed;          /* Memory ran out. */
    uint32_t count;
    struct entry entries[BINS_ENTRIES];
    uint32_t touched[BINS_ENTRIES];
    uint16_t tally[MAX_TILES]; /* All zero between sorts. */
};

/* Starts a job whose parcels will be listed at `parcels`. The bins start as all zeros. */
void bins_open(struct bins *bins, struct arena *arena, uint32_t columns, uint32_t rows,
               struct parcel **parcels);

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

void bins_add(struct bins *bins, struct entry entry);
