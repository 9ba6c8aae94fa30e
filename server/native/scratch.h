/* Memory that is taken piece by piece during a frame and given back all at once. */
#pragma once

#include <pthread.h>

#include "server/native/constants.h"

enum {
    SCRATCH_PAGE_BYTES = 256 << 10,
    SCRATCH_LARGEST_PIECE = SCRATCH_PAGE_BYTES / 2,
};

/* Pages that no scratch allocator is using. Any thread may draw on it. */
struct page_pool {
    pthread_mutex_t lock;
    struct page *pages; /* Owned. */
};

/* One thread uses a scratch allocator at a time. All zeros but for the page pool is an empty one.
 */
struct scratch {
    _Alignas(CACHE_LINE) struct page_pool *page_pool;
    struct page *pages; /* Owned. The first is being filled. */
    uint8_t *next;
    size_t room;
    size_t size; /* Of all its pages. */
};

/* Frees the spare pages. */
void page_pool_empty(struct page_pool *page_pool);

/* Starts a new page. False if memory ran out. */
bool scratch_grow(struct scratch *scratch);

/* Unset bytes on a 16-byte boundary, at most SCRATCH_LARGEST_PIECE. NULL if memory ran
 * out. */
static inline void *scratch_take(struct scratch *scratch, size_t size)
{
    size = (size + 15) & ~(size_t)15;
    if (size > scratch->room && !scratch_grow(scratch))
        return NULL;
    void *piece = scratch->next;
    scratch->next += size;
    scratch->room -= size;
    return piece;
}

/* The same at the start of a cache line. */
static inline void *scratch_take_lines(struct scratch *scratch, size_t size)
{
    uint8_t *piece = scratch_take(scratch, size + CACHE_LINE);
    return piece ? piece + -(uintptr_t)piece % CACHE_LINE : NULL;
}

/* Keeps only the first `size` bytes of the piece that was taken last. */
static inline void scratch_shorten(struct scratch *scratch, void *piece, size_t size)
{
    scratch->room += (size_t)(scratch->next - (uint8_t *)piece);
    scratch->next = piece;
    scratch_take(scratch, size);
}

/* Returns every page to the page pool. */
void scratch_release(struct scratch *scratch);
