/* The inside of struct native. */
#pragma once

#include "server/native/mesh/mesh_cache.h"
#include "server/native/pass/geometry.h"
#include "server/native/pass/history.h"

enum {
    MAX_PASSES = 16, /* That wait at once. One more has the oldest run. */
    ROUND_JOBS = 2048,
};

/* The geometry jobs that the pool is given at once. They are all of one pass. */
struct round {
    struct pass *pass; /* NULL between rounds. */
    uint64_t number;
    size_t job_count;
    _Atomic size_t next_job;
    struct job jobs[ROUND_JOBS];
};

struct native {
    struct pool *pool;
    const struct kernels *kernels;
    struct page_pool page_pool;
    _Atomic bool failed;
    bool drawn; /* Since pixels were last wanted, which is what ends a frame. */

    struct pass *passes[MAX_PASSES]; /* Owned, or NULL. They are used again and again. */
    uint32_t waiting;                /* A bit for each that is in use. */
    uint64_t pass_count;             /* Of all that there have been. */
    struct pass *current;            /* The one that got the last command, or NULL. */

    struct chunk **caster_chunks; /* As `workspaces`, after which they lie. */
    struct history history;
    struct round round;
    struct mesh_cache meshes;
    struct workspace *workspaces[]; /* Owned. One for each thread, or NULL until it needs it. */
};

/* NULL if memory ran out. */
struct workspace *native_workspace(struct native *native, unsigned thread);

/* Notes a lack of memory, unless something was `done`, which it returns. */
static inline bool native_afford(struct native *native, bool done)
{
    if (!done)
        native->failed = true;
    return done;
}
