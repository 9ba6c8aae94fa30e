/* The inner loops, which are compiled once for each instruction-set tier. */
#pragma once

#include "proto/state/state.h"

struct chunk;
struct binner;
struct light_set;
struct vertex_block;
struct primitive;
struct cluster;
struct deferred_group;
struct scratch;
struct texture_binding;
struct tile_target;
struct triangle;

struct kernels {
    const char *tier;

    /* From `index`, lists the chunk's vertices and corners. */
    void (*list_vertices)(struct chunk *chunk);

    /* Lists them, and the ranks, from its meshlet's `first` triangle on. */
    void (*unpack_meshlet)(struct chunk *chunk, uint32_t first);

    /* Puts the vertices in the window. */
    void (*transform_vertices)(struct chunk *chunk);

    /* Lists the triangles that are not culled, out of view, or between the pixels. */
    void (*cull_triangles)(struct chunk *chunk);

    /* Works out the varyings of the survivors' vertices. */
    void (*shade_vertices)(struct chunk *chunk);

    /* May work on the vertices past `count` too, up to a whole vector. */
    void (*light_vertices)(const struct light_set *lights, struct vertex_block *block,
                           unsigned count);

    /* Bins the pixels of the tiny and the small survivors. */
    void (*draw_small_triangles)(const struct chunk *chunk, struct binner *binner);

    /* Sets up the triangles as shadow casters, at the head of a list. False if memory ran out. */
    bool (*make_clusters)(const struct chunk *chunk, struct scratch *scratch,
                          const struct cluster **list);

    /* Finds the bounds of a row of cells in a face of a light's shadow map. */
    void (*bound_shadows)(const struct texture_binding *map, unsigned face, int32_t row);

    void (*fill_words)(uint32_t *words, size_t count, uint32_t value);

    /* Whether a tile's worth of words in rows, `stride` bytes apart, all have the same value. */
    bool (*is_uniform)(const uint8_t *rows, ptrdiff_t stride, size_t width, size_t height);

    /* The mean colours of `count` multisampled pixels. */
    void (*resolve)(const uint32_t *samples, size_t count, uint32_t *colors);

    /* Draws triangles of one render state on a multisampled tile. They are all of one side if it
     * has a stencil test. The list has room for a whole vector more. */
    void (*draw_triangles)(const struct triangle **triangles, size_t count, enum side side,
                           const struct tile_target *target);

    /* Shades the pixels of a tile that small, deferred triangles have kept. */
    void (*shade_groups)(const struct deferred_group *const *groups, size_t count,
                         const struct tile_target *target);

    /* Draws the part of a primitive that is in a tile. */
    void (*fill_primitive)(const struct primitive *primitive, const struct tile_target *target);
};

/* The tiers that this CPU can run, from plain C upwards, and then NULL. */
const struct kernels *kernels_of_tier(unsigned tier);

/* The best of them, or the one that FARLIGHT_TIER names if the CPU has it. */
const struct kernels *kernels_choose(void);
