#include "server/native/pool.h"

#include <limits.h>
#include <linux/futex.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The stages of a frame follow each other within microseconds, and waking a thread takes tens of
 * them, so a thread watches this long for its event before it sleeps. */
enum {
    WATCH_MICROS = 40,
    STACK_BYTES = 1 << 20,
};

/* A counter that threads can wait on. */
struct event {
    _Atomic uint32_t count;
    _Atomic uint32_t sleepers;
};

struct worker {
    struct pool *pool;
    pthread_t handle;
    unsigned thread;
};

/* A thread reads the job only after it has claimed an index, and a run cannot end while an index
 * is claimed. So the caller never waits for a thread that was slow to wake. */
struct pool {
    pool_job *job;
    void *user;
    size_t count;
    _Atomic ptrdiff_t unclaimed;
    _Atomic size_t unfinished;
    struct event started;
    struct event finished;
    uint32_t finished_before; /* Its count when this run started. */
    bool running;
    _Atomic bool stopping;
    unsigned worker_count;
    struct worker workers[];
};

static _Thread_local unsigned own_thread;

unsigned pool_thread(void)
{
    return own_thread;
}

static void event_raise(struct event *event, int waking)
{
    event->count++;
    if (event->sleepers)
        syscall(SYS_futex, &event->count, FUTEX_WAKE_PRIVATE, waking, NULL, NULL, 0);
}

static void event_await(struct event *event, uint32_t seen)
{
    for (uint64_t end = now_micros() + WATCH_MICROS; event->count == seen && now_micros() < end;)
        continue;
    while (event->count == seen) {
        event->sleepers++;
        syscall(SYS_futex, &event->count, FUTEX_WAIT_PRIVATE, seen, NULL, NULL, 0);
        event->sleepers--;
    }
}

static void work(struct pool *pool, unsigned thread)
{
    for (ptrdiff_t left; (left = pool->unclaimed--) > 0;) {
        pool->job(pool->user, pool->count - (size_t)left, thread);
        if (--pool->unfinished == 0)
            event_raise(&pool->finished, 1);
    }
}

static void *worker_main(void *argument)
{
    const struct worker *worker = argument;
    struct pool *pool = worker->pool;
    own_thread = worker->thread;
    for (;;) {
        uint32_t seen = pool->started.count;
        if (pool->stopping)
            return NULL;
        work(pool, worker->thread);
        event_await(&pool->started, seen);
    }
}

/* Workers block the signals that come from outside, so that those reach the main thread. */
static void start_workers(struct pool *pool, unsigned wanted)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGSYS};
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        sigdelset(&blocked, faults[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    for (; pool->worker_count < wanted; pool->worker_count++) {
        struct worker *worker = &pool->workers[pool->worker_count];
        *worker = (struct worker){.pool = pool, .thread = pool->worker_count + 1};
        if (pthread_create(&worker->handle, &attributes, worker_main, worker) != 0)
            break;
    }
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

struct pool *pool_new(unsigned threads)
{
    unsigned wanted = MAX(threads, 1) - 1;
    struct pool *pool = calloc(1, sizeof *pool + wanted * sizeof(struct worker));
    if (!pool)
        return NULL;
    start_workers(pool, wanted);
    if (pool->worker_count == wanted)
        return pool;
    pool_free(pool);
    return NULL;
}

void pool_free(struct pool *pool)
{
    if (!pool)
        return;
    pool->stopping = true;
    event_raise(&pool->started, INT_MAX);
    for (unsigned i = 0; i < pool->worker_count; i++)
        pthread_join(pool->workers[i].handle, NULL);
    free(pool);
}

unsigned pool_threads(const struct pool *pool)
{
    return pool->worker_count + 1;
}

static void start(struct pool *pool, size_t count, pool_job *job, void *user, size_t waking)
{
    pool_join(pool);
    pool->finished_before = pool->finished.count;
    pool->running = count > 0;
    pool->job = job;
    pool->user = user;
    pool->count = count;
    pool->unfinished = count;
    pool->unclaimed = (ptrdiff_t)count;
    if (waking && pool->worker_count)
        event_raise(&pool->started, (int)MIN(waking, pool->worker_count));
}

void pool_start(struct pool *pool, size_t count, pool_job *job, void *user)
{
    start(pool, count, job, user, count);
}

void pool_join(struct pool *pool)
{
    if (!pool->running)
        return;
    work(pool, 0);
    event_await(&pool->finished, pool->finished_before);
    pool->running = false;
}

bool pool_is_busy(const struct pool *pool)
{
    return pool->unfinished > 0;
}

void pool_run(struct pool *pool, size_t count, pool_job *job, void *user)
{
    start(pool, count, job, user, MAX(count, 1) - 1);
    pool_join(pool);
}
