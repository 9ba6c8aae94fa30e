/* Gives each of Mesa's rasterising threads a CPU of its own. They are woken while the last frame is
 * still being carried and painted, so the kernel puts several on one CPU. A light frame is over
 * before it moves them, and takes up to twice as long. Mesa has no setting for this, but each of
 * those threads begins by naming itself, so this stands in front of glibc there. */
#include "server/worker/affinity.h"

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>

#include "proto/wire/sanitized.h"

/* Every release of Mesa starts so many. Beyond that it may leave some CPUs without one, and all
 * sessions would crowd on the others. */
enum {
    MAX_THREADS = 16
};

static cpu_set_t to_share;

void affinity_share(unsigned threads)
{
    if (sched_getaffinity(0, sizeof to_share, &to_share) != 0 ||
        CPU_COUNT(&to_share) != (int)threads || threads > MAX_THREADS)
        CPU_ZERO(&to_share);
}

#if !SANITIZED
static void take_cpu(unsigned long nth)
{
    cpu_set_t own;
    CPU_ZERO(&own);
    for (int cpu = 0; cpu < CPU_SETSIZE; cpu++)
        if (CPU_ISSET(cpu, &to_share) && nth-- == 0)
            CPU_SET(cpu, &own);
    if (CPU_COUNT(&own))
        sched_setaffinity(0, sizeof own, &own);
}

/* The sandbox lets a thread name only itself. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved. */
__attribute__((visibility("default"))) int pthread_setname_np(pthread_t thread, const char *name)
{
    static const char rasteriser[] = "llvmpipe-";
    if (!pthread_equal(thread, pthread_self()))
        return EPERM;
    if (strncmp(name, rasteriser, strlen(rasteriser)) == 0)
        take_cpu(strtoul(name + strlen(rasteriser), NULL, 10));
    return prctl(PR_SET_NAME, name, 0, 0, 0) == 0 ? 0 : errno;
}
#endif
