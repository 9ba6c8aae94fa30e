/* The threads of a session. They sleep when there is no work. */
#pragma once

#include "proto/base/common.h"

struct pool;

/* `thread` is below pool_threads, and no two jobs that run at once have the same. */
typedef void pool_job(void *user, size_t index, unsigned thread);

/* How many threads this process can keep busy, by its CPU affinity and its cgroup's quota. */
unsigned pool_available_threads(void);

/* `threads` counts the caller. NULL if they could not be started. */
struct pool *pool_new(unsigned threads);
void pool_free(struct pool *pool);
unsigned pool_threads(const struct pool *pool);

/* The number of the thread that asks, as a job gets it. */
unsigned pool_thread(void);

/* Runs the job for each index below `count`, and returns when all are done. The caller works too.
 * One thread calls this at a time, and never from inside a job. */
void pool_run(struct pool *pool, size_t count, pool_job *job, void *user);

/* The same in two halves: the other threads start at once, and the caller joins in later. Starting
 * or running anything else joins first. */
void pool_start(struct pool *pool, size_t count, pool_job *job, void *user);
void pool_join(struct pool *pool);

/* Whether joining would have to work or wait. */
bool pool_is_busy(const struct pool *pool);
