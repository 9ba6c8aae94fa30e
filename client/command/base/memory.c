#include "client/command/base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "client/command/base/complain.h"

void *must(void *memory)
{
    if (!memory) {
        complain("out of memory");
        _exit(EXIT_FAILURE);
    }
    return memory;
}

void *allocate(size_t count, size_t size)
{
    return must(calloc(MAX(count, 1), size));
}

char *text_of(const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return must(length < 0 ? NULL : text);
}

/* The advice covers whole pages, so that it splits no mapping and realloc can still move it. */
static void ask_for_huge_pages(void *memory, size_t size)
{
    size_t lead = (uintptr_t)memory % (size_t)getpagesize();
    if (memory && size >= 8 * MIB)
        madvise((char *)memory - lead, lead + size, MADV_HUGEPAGE);
}

void *allocate_large(size_t count, size_t size)
{
    void *memory = calloc(MAX(count, 1), size);
    ask_for_huge_pages(memory, count * size);
    return memory;
}

bool reserve_large(struct bytes *bytes, size_t more)
{
    if (!bytes_reserve(bytes, more))
        return false;
    ask_for_huge_pages(bytes->data, bytes->capacity);
    return true;
}
