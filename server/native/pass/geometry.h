/* The geometry stage: from queued commands to bin blocks for the tiles. */
#pragma once

#include "server/native/setup/stipple.h"
#include "server/native/simd/kernels.h"
#include "server/native/vertex/chunk.h"

/* A part of the queue that one thread works through. It may hold many draws, or part of one. */
struct job {
    struct cursor start;
    uint32_t count;           /* Of primitives: at most CHUNK_PRIMITIVES. */
    struct bin_block *blocks; /* The result, in order. */
};

/* One thread's scratch memory. It starts as all zeros, and most of it is never touched. */
struct workspace {
    struct binner binner;
    struct stipple_walk stipple;
    struct chunk chunk;
};

/* Sends a job's primitives to the workspace's bins, which are open. */
void geometry_run(const struct kernels *kernels, struct workspace *workspace,
                  const struct job *job);
