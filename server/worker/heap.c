#include "server/worker/heap.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "proto/base/common.h"

#define HUGE_PAGE_SIZE (2 * MIB)
#define WARM_SIZE (4 * MIB)

void heap_tune(void)
{
    /* Frames allocate the same large blocks over and over. Keeping them saves the page faults. */
    mallopt(M_TRIM_THRESHOLD, INT32_MAX);
    mallopt(M_MMAP_THRESHOLD, 1 << 30);

    /* The gateway has told malloc to ask for huge pages, which it does only for so large a step. */
    mallopt(M_TOP_PAD, HUGE_PAGE_SIZE);

    /* Each further arena would count against the memory limit. */
    mallopt(M_ARENA_MAX, 1);
}

void heap_warm(void)
{
    void *block = malloc(WARM_SIZE);
    if (block)
        explicit_bzero(block, WARM_SIZE);
    free(block);
}

/* malloc_trim cuts the top of the heap only by whole huge pages. */
static void release_top(void)
{
    size_t page = (size_t)getpagesize();
    size_t pages = mallinfo2().keepcost / page;
    size_t size = pages > 2 ? (pages - 2) * page : 0;
    void *top = size ? aligned_alloc(page, size) : NULL;
    if (top)
        madvise(top, size, MADV_DONTNEED);
    free(top);
}

void heap_rest(void)
{
    /* The kernel would otherwise fill the holes again, to make huge pages of them. */
    prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
    malloc_trim(0);
    release_top();
}

void heap_wake(void)
{
    prctl(PR_SET_THP_DISABLE, 0, 0, 0, 0);
}
