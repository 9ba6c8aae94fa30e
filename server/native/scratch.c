#include "server/native/scratch.h"

#include <stdlib.h>

struct page {
    struct page *next;
    _Alignas(16) uint8_t bytes[];
};

void page_pool_empty(struct page_pool *page_pool)
{
    pthread_mutex_lock(&page_pool->lock);
    while (page_pool->pages) {
        struct page *page = page_pool->pages;
        page_pool->pages = page->next;
        free(page);
    }
    pthread_mutex_unlock(&page_pool->lock);
}

static struct page *page_pool_take(struct page_pool *page_pool)
{
    pthread_mutex_lock(&page_pool->lock);
    struct page *page = page_pool->pages;
    if (page)
        page_pool->pages = page->next;
    pthread_mutex_unlock(&page_pool->lock);
    return page ? page : malloc(SCRATCH_PAGE_BYTES);
}

bool scratch_grow(struct scratch *scratch)
{
    struct page *page = page_pool_take(scratch->page_pool);
    if (!page)
        return false;
    page->next = scratch->pages;
    scratch->pages = page;
    scratch->next = page->bytes;
    scratch->room = SCRATCH_PAGE_BYTES - sizeof *page;
    scratch->size += SCRATCH_PAGE_BYTES;
    return true;
}

void scratch_release(struct scratch *scratch)
{
    struct page_pool *page_pool = scratch->page_pool;
    pthread_mutex_lock(&page_pool->lock);
    while (scratch->pages) {
        struct page *page = scratch->pages;
        scratch->pages = page->next;
        page->next = page_pool->pages;
        page_pool->pages = page;
    }
    pthread_mutex_unlock(&page_pool->lock);
    *scratch = (struct scratch){.page_pool = page_pool};
}
