/* Decides which draws are worth making meshes of, and keeps those within a bound of memory. */
#pragma once

#include "server/native/mesh/mesh.h"

enum {
    MESH_CACHE_SLOTS = 8192
};

/* A draw that has been seen. All zeros is an empty slot. */
struct cache_slot {
    uint64_t hash;
    uint64_t frame;           /* The last that had it. */
    uint32_t claim;           /* To a mesh. It grows with each use. */
    bool tried;               /* To make one. */
    struct cached_mesh *kept; /* Owned, or NULL. */
};

/* All zeros but for the pool is an empty one. */
struct mesh_cache {
    struct pool *pool;
    uint64_t frame; /* Its owner counts this up. */
    uint64_t swept; /* The frame in which stale meshes were last looked for. */
    uint64_t debt;  /* The time spent on making meshes, less a share of all drawing since. */
    size_t size;
    struct cache_slot slots[MESH_CACHE_SLOTS];
};

/* Notes a draw of `count` triangles. Once the same has come often enough, it returns its mesh with
 * one more holder, and otherwise NULL. `sorted` is as for mesh_new. */
struct mesh *mesh_cache_find(struct mesh_cache *cache, const struct draw *draw, uint64_t count,
                             bool sorted);

/* Forgets every draw. A mesh lasts until its last holder releases it. */
void mesh_cache_empty(struct mesh_cache *cache);
