/* Memory that is taken piece by piece during a frame and given back all at once. */
#pragma once

#include <pthread.h>

#include "server/native/constants.h"

enum {
    ARENA_BLOCK_BYTES = 256 << 10,
    ARENA_LARGEST_PIECE = ARENA_BLOCK_BYTES / 2,
};

/* Blocks that no arena is using. Any thread may draw on it. */
struct stock {
    pthread_mutex_t lock;
    struct block *blocks; /* Owned. */
};

/* One thread uses an arena at a time. All zeros but for the stock is an empty one. */
struct arena {
    _Alignas(CACHE_LINE) struct stock *stock;
    struct block *blocks; /* Owned. The first is being filled. */
    uint8_t *next;
    size_t room;
    size_t size; /* Of all its blocks. */
};

/* Frees the spare blocks. */
void stock_empty(struct stock *stock);

/* Starts a new block. False if memory ran out. */
bool arena_grow(struct arena *arena);

/* Unset bytes on a 16-byte boundary, at most ARENA_LARGEST_PIECE. NULL if memory ran out. */
static inline void *arena_take(struct arena *arena, size_t size)
{
    size = (size + 15) & ~(size_t)15;
    if (size > arena->room && !arena_grow(arena))
        return NULL;
    void *piece = arena->next;
    arena->next += size;
    arena->room -= size;
    return piece;
}

/* Keeps only the first `size` bytes of the piece that was taken last. */
static inline void arena_shorten(struct arena *arena, void *piece, size_t size)
{
    arena->room += (size_t)(arena->next - (uint8_t *)piece);
    arena->next = piece;
    arena_take(arena, size);
}

/* Returns every block to the stock. */
void arena_release(struct arena *arena);
