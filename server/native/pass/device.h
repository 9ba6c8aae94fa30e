/* The inside of struct native. */
#pragma once

#include "server/native/mesh/mesh_cache.h"
#include "server/native/pass/geometry.h"

struct native {
    struct pool *pool;
    const struct kernels *kernels;
    struct page_pool page_pool;
    uint64_t round; /* Counts the rounds of geometry jobs on all canvases. */
    struct mesh_cache meshes;
    struct workspace *workspaces[]; /* Owned. One for each thread, or NULL until it needs it. */
};

/* NULL if memory ran out. */
struct workspace *native_workspace(struct native *native, unsigned thread);
