/* A picture as a grid of tiles. */
#pragma once

#include "server/native/tile.h"

/* A picture that is finished tile by tile as it is asked for. */
struct picture {
    uint32_t width;
    uint32_t height;
    /* To be called once for each tile, from jobs of the pool. A view lasts until stream_present
     * returns, or until the next fetch. */
    struct tile (*tile)(void *self, unsigned column, unsigned row);
    void *self;
    /* If not NULL, only one row of tiles is there at a time, and this brings in the next. It is
     * called on the stream's own thread, outside any job of the pool. See stream_takes_rows. */
    void (*fetch)(void *self, unsigned row);
    /* Asked once every tile has been taken. If work was lost, the picture is never called whole. */
    bool (*is_whole)(void *maker);
    void *maker;
    bool opaque;      /* Its alpha does not matter, and is sent as 255. */
    bool independent; /* Nothing drawn before this surface's last Present shows in it. */
    bool captured;    /* Since that Present, its pixels went into lasting state, as a texture. */
};

static inline bool picture_is_whole(const struct picture *picture)
{
    return !picture->is_whole || picture->is_whole(picture->maker);
}

/* For whoever goes through a tile's rows. Where they are far apart, as in a frame of Mesa's, the
 * CPU does not foresee that the tile to the right comes next. */
static inline void fetch_next_tile(struct tile tile, size_t y)
{
    const char *next = (const char *)(tile.pixels + y * tile.stride) + sizeof(uint32_t[TILE_SIDE]);
    for (size_t at = 0; tile.stride > TILE_SIDE && at < sizeof(uint32_t[TILE_SIDE]); at += 64)
        __builtin_prefetch(next + at);
}

/* How many tiles it takes to cover a side. */
static inline unsigned tiles_along(uint32_t side)
{
    return (side + TILE_SIDE - 1) / TILE_SIDE;
}

/* How many pixels of a side the tile at `position` covers. */
static inline unsigned tile_extent(uint32_t side, unsigned position)
{
    return MIN(side - position * TILE_SIDE, (unsigned)TILE_SIDE);
}
