#include "server/native/scratch.h"

#include <stdlib.h>

struct block {
    struct block *next;
    _Alignas(16) uint8_t bytes[];
};

void stock_empty(struct stock *stock)
{
    pthread_mutex_lock(&stock->lock);
    while (stock->blocks) {
        struct block *block = stock->blocks;
        stock->blocks = block->next;
        free(block);
    }
    pthread_mutex_unlock(&stock->lock);
}

static struct block *stock_take(struct stock *stock)
{
    pthread_mutex_lock(&stock->lock);
    struct block *block = stock->blocks;
    if (block)
        stock->blocks = block->next;
    pthread_mutex_unlock(&stock->lock);
    return block ? block : malloc(ARENA_BLOCK_BYTES);
}

bool arena_grow(struct arena *arena)
{
    struct block *block = stock_take(arena->stock);
    if (!block)
        return false;
    block->next = arena->blocks;
    arena->blocks = block;
    arena->next = block->bytes;
    arena->room = ARENA_BLOCK_BYTES - sizeof *block;
    arena->size += ARENA_BLOCK_BYTES;
    return true;
}

void arena_release(struct arena *arena)
{
    struct stock *stock = arena->stock;
    pthread_mutex_lock(&stock->lock);
    while (arena->blocks) {
        struct block *block = arena->blocks;
        arena->blocks = block->next;
        block->next = stock->blocks;
        stock->blocks = block;
    }
    pthread_mutex_unlock(&stock->lock);
    *arena = (struct arena){.stock = stock};
}
