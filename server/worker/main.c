/* farlight-session: the process that farlightd starts for each client. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "proto/wire/sanitized.h"
#include "server/mesa/context.h"
#include "server/mesa/platform/library.h"
#include "server/mesa/platform/platform.h"
#include "server/native/native.h"
#include "server/native/pool.h"
#include "server/sandbox/sandbox.h"
#include "server/worker/affinity.h"
#include "server/worker/heap.h"
#include "server/worker/worker.h"

/* A process that is wanted at once should not be found in the middle of warming up. */
enum {
    WARM_DELAY_MILLIS = 50
};

#define THREAD_STACK_SIZE (2 * MIB)

/* The native pipeline and Mesa start up to this many threads for each that is asked for. */
#define STACKS_PER_THREAD 4

/* A process that cannot allocate this much more is at its limit. */
#define CRASH_MARGIN (16 * MIB)

static struct worker worker;

static void tune_process(void)
{
    heap_tune();

    /* A larger stack would count against the memory limit. */
    pthread_attr_t threads;
    pthread_attr_init(&threads);
    pthread_attr_setstacksize(&threads, THREAD_STACK_SIZE);
    pthread_setattr_default_np(&threads);
    pthread_attr_destroy(&threads);

    /* A terminal sends the first two to the whole group, and they are the gateway's to act on. */
    signal(SIGHUP, SIG_IGN);
    signal(SIGINT, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    closefrom(CHANNEL_EVENT_FD + 1);

    /* When the machine runs out of memory, a session should go before the gateway does. */
    FILE *score = fopen("/proc/self/oom_score_adj", "we");
    if (score) {
        fputs("1000", score);
        fclose(score);
    }
}

/* Mesa and LLVM meet a failed allocation with an abort or a null pointer. A crash at the memory
 * limit is put down to that, and any other is left to kill the process. */
static void on_crash(int number)
{
    bool lacked_memory = errno == ENOMEM;
    if (lacked_memory || mmap(NULL, CRASH_MARGIN, PROT_READ | PROT_WRITE,
                              MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) == MAP_FAILED)
        worker_fail(&worker, WIRE__FAILURE__CAUSE__CAUSE_LIMIT,
                    "the session ran out of memory (--max-memory-mib)");
    raise(number);
}

static void watch_for_crashes(void)
{
    struct sigaction action = {.sa_handler = on_crash, .sa_flags = (int)SA_RESETHAND};
    sigaction(SIGABRT, &action, NULL);
    sigaction(SIGSEGV, &action, NULL);
}

static void require(bool condition, const char *otherwise)
{
    if (!condition)
        worker_fail(&worker, WIRE__FAILURE__CAUSE__CAUSE_LOST, otherwise);
}

static void warm_up(struct session *session)
{
    session_warm(session);
    heap_warm();
    channel_warm(&worker.channel);
}

int main(void)
{
    if (!worker_init(&worker)) {
        fputs("farlight-session: this program is for farlightd to start\n", stderr);
        return EXIT_FAILURE;
    }
    struct channel_setup setup = worker.channel.page->setup;
    struct channel_report *report = &worker.channel.page->report;
    tune_process();
    if (!SANITIZED)
        watch_for_crashes();
    if (setup.limits.threads == 0)
        setup.limits.threads = pool_available_threads();
    affinity_share(setup.limits.threads);
    snprintf(report->tier, sizeof report->tier, "%s", native_tier());

    const struct mesa_library *library = mesa_library();
    report->has_mesa = library->kind != MESA_NONE;

    /* Nothing tells which files a Mesa outside the system's folders will want, so it is loaded
     * while all can still be read. A failure is kept for the first command that needs Mesa. */
    bool loads_early = report->has_mesa && !library->in_system;
    mesa_configure(setup.limits.threads, false);
    if (loads_early)
        platform_start();

    /* A change of user clears the parent-death signal, so it is set afterwards. */
    unsigned held = sandbox_begin(setup.caches_shaders && !loads_early);
    prctl(PR_SET_PDEATHSIG, SIGKILL, 0, 0, 0);
    require(getppid() == setup.gateway, "the gateway has gone");

    struct session *session = session_new(&setup.limits, &worker.outlet);
    require(session != NULL, "a session cannot start its threads");

    /* Without Landlock to choose among files, the seal shuts them all, Mesa's included. */
    loads_early |= !(held & SANDBOX_LANDLOCK);
    if (loads_early && !SANITIZED)
        mesa_start();
    enum file_access access = loads_early && !SANITIZED ? FILES_SHUT
                              : setup.caches_shaders    ? FILES_CACHED
                                                        : FILES_READ;
    mesa_configure(setup.limits.threads, access == FILES_CACHED);
    uint64_t stacks = (uint64_t)setup.limits.threads * STACKS_PER_THREAD * THREAD_STACK_SIZE;
    int sealed = sandbox_seal(held, setup.memory + stacks, access);
    require(sealed >= 0, "a session's resource limits cannot be set");
    report->sandbox = (uint32_t)sealed;
    worker_set_stage(&worker, STAGE_READY);

    if (setup.warm && !worker_await_client(&worker, WARM_DELAY_MILLIS)) {
        worker_set_stage(&worker, STAGE_WARMING);
        warm_up(session);
        worker_set_stage(&worker, STAGE_WARM);
    }
    worker_serve(&worker, session);
}
