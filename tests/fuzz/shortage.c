#include "tests/fuzz/shortage.h"

#include <malloc.h>
#include <string.h>

#define LARGEST (16 * MIB)

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size);
const char *__real_platform_start(void);

struct shortage shortage;

static void *filled(void *memory, size_t from, size_t size)
{
    if (memory && from < size)
        memset((uint8_t *)memory + from, shortage.filling, size - from);
    return memory;
}

void *__wrap_malloc(size_t size)
{
    return size > LARGEST ? NULL : filled(__real_malloc(size), 0, size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return size && count > LARGEST / size ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *old, size_t size)
{
    size_t kept = malloc_usable_size(old);
    return size > LARGEST ? NULL : filled(__real_realloc(old, size), kept, size);
}

void *__wrap_aligned_alloc(size_t alignment, size_t size)
{
    return size > LARGEST ? NULL : filled(__real_aligned_alloc(alignment, size), 0, size);
}

const char *__wrap_platform_start(void)
{
    return shortage.no_mesa ? "this run does without it" : __real_platform_start();
}

/* Freed memory is overwritten, so that Mesa crashes if it reads some. And it is soon used again,
 * which saves page faults. */
__attribute__((visibility("default"))) const char *__asan_default_options(void)
{
    return "max_free_fill_size=4096:quarantine_size_mb=32";
}

/* Mesa keeps a little of each context that has been current. */
__attribute__((visibility("default"))) const char *__lsan_default_suppressions(void)
{
    return "leak:libOSMesa.so\nleak:_dri.so\n";
}
