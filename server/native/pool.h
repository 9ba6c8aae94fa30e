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

/* Runs the job for each index below `count`, and returns when all are done. The caller works too.
 * One thread calls this at a time, and never from inside a job. */
void pool_run(struct pool *pool, size_t count, pool_job *job, void *user);
