/* The inner loops, which are compiled once for each instruction-set tier. */
#pragma once

#include "proto/base/common.h"

struct batch;
struct bins;
struct lamps;
struct patch;
struct shape;
struct target;

struct kernels {
    const char *tier;

    /* From `index`, lists the batch's vertices and corners. */
    void (*list_vertices)(struct batch *batch);

    /* Lists them, and the ranks, from its meshlet's `first` triangle on. */
    void (*unpack_meshlet)(struct batch *batch, uint32_t first);

    /* Puts the vertices in the window. */
    void (*place_vertices)(struct batch *batch);

    /* Lists the triangles that are not culled, out of view, or between the pixels. */
    void (*sift_triangles)(struct batch *batch);

    /* Works out the varyings of the survivors' vertices. */
    void (*shade_vertices)(struct batch *batch);

    /* May work on the vertices past `count` too, up to a whole vector. */
    void (*light_patch)(const struct lamps *lamps, struct patch *patch, unsigned count);

    /* Bins the pixels of the tiny and the small survivors. */
    void (*make_specks)(const struct batch *batch, struct bins *bins);

    void (*fill_words)(uint32_t *words, size_t count, uint32_t value);

    /* Draws the part of a shape that is in a tile. */
    void (*fill_shape)(const struct shape *shape, const struct target *target);
};

/* The tiers that this CPU can run, from plain C upwards, and then NULL. */
const struct kernels *kernels_of_tier(unsigned tier);

/* The best of them, or the one that FARLIGHT_TIER names if the CPU has it. */
const struct kernels *kernels_choose(void);
