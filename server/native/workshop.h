/* The inside of struct native. */
#pragma once

#include "server/native/geometry.h"

struct native {
    struct pool *pool;
    const struct kernels *kernels;
    struct stock stock;
    struct welds welds;
    struct workspace *workspaces[]; /* Owned. One for each thread, or NULL until it needs it. */
};

/* NULL if memory ran out. */
struct workspace *native_workspace(struct native *native, unsigned thread);
