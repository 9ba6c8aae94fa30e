/* Linked into a farlight-session, it refuses one allocation of the session's own code. A client
 * chooses which by making a surface one pixel high: the width says how many from now. A surface two
 * pixels high ends the session, with a word on whether that allocation was reached. */
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "server/session/surface.h"

static _Atomic long left;

static bool refuses(void)
{
    return atomic_fetch_sub(&left, 1) == 1;
}

#define STINGY(name, failure, parameters, arguments)                                               \
    void *__real_##name parameters;                                                                \
    void *__wrap_##name parameters                                                                 \
    {                                                                                              \
        return refuses() ? (failure) : __real_##name arguments;                                    \
    }

STINGY(malloc, NULL, (size_t size), (size))
STINGY(calloc, NULL, (size_t count, size_t size), (count, size))
STINGY(realloc, NULL, (void *old, size_t size), (old, size))
STINGY(aligned_alloc, NULL, (size_t alignment, size_t size), (alignment, size))
STINGY(mmap, MAP_FAILED, (void *at, size_t size, int access, int flags, int file, off_t offset),
       (at, size, access, flags, file, offset))

void __real_surface_resize(struct surface *surface, GLsizei width, GLsizei height);

void __wrap_surface_resize(struct surface *surface, GLsizei width, GLsizei height)
{
    if (height == 2)
        session_fail(surface->session, WIRE__FAILURE__CAUSE__CAUSE_LOST,
                     left > 0 ? "not reached" : "survived");
    __real_surface_resize(surface, width, height);
    if (height == 1)
        left = width;
}
