/* A preloaded library that makes one allocation fail: the one that FAILING_ALLOCATION numbers, as
 * counted from the start of the program. It says so on standard output. */
#pragma GCC visibility push(default)

#include <errno.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t nmemb, size_t size);
void *__libc_realloc(void *ptr, size_t size);

static atomic_long left;

__attribute__((constructor)) static void start_counting(void)
{
    const char *number = getenv("FAILING_ALLOCATION");
    left = number ? strtol(number, NULL, 10) : 0;
}

static bool fails(void)
{
    static const char line[] = "an allocation failed\n";
    if (left <= 0 || --left != 0 || write(STDOUT_FILENO, line, sizeof line - 1) < 0)
        return false;
    errno = ENOMEM;
    return true;
}

void *malloc(size_t size)
{
    return fails() ? NULL : __libc_malloc(size);
}

void *calloc(size_t nmemb, size_t size)
{
    return fails() ? NULL : __libc_calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size)
{
    return fails() ? NULL : __libc_realloc(ptr, size);
}
