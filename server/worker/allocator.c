/* Stands in front of glibc's allocator, to learn when a library has been refused memory. Our own
 * code sees to its failures itself. */
#include <errno.h>
#include <malloc.h>
#include <stdlib.h>

#include "proto/wire/sanitized.h"
#include "server/memory/shortage.h"

#if !SANITIZED
#define EXPORTED __attribute__((visibility("default")))

extern const char __executable_start[], etext[];
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *old, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

static inline void *watched(void *memory, size_t size, const char *caller)
{
    if (!memory && size && (caller < __executable_start || caller >= etext))
        library_lacked_memory = true;
    return memory;
}

#define WATCHED(memory, size) watched(memory, size, __builtin_return_address(0))

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's are reserved. */
EXPORTED void *malloc(size_t size)
{
    return WATCHED(__libc_malloc(size), size);
}

EXPORTED void *calloc(size_t count, size_t size)
{
    return WATCHED(__libc_calloc(count, size), count && size);
}

EXPORTED void *realloc(void *old, size_t size)
{
    return WATCHED(__libc_realloc(old, size), size);
}

EXPORTED void *aligned_alloc(size_t alignment, size_t size)
{
    return WATCHED(__libc_memalign(alignment, size), size);
}

EXPORTED int posix_memalign(void **memory, size_t alignment, size_t size)
{
    void *taken = WATCHED(__libc_memalign(alignment, size), size);
    if (taken)
        *memory = taken;
    return taken ? 0 : ENOMEM;
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
#endif
