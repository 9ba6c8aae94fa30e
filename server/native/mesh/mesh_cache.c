#include "server/native/mesh/mesh_cache.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "proto/state/runs.h"

#define MAX_BYTES (1024 * MIB)

enum {
    MEMORY_SHARE = 8, /* The meshes take at most this part of the process's limit. */
    FEWEST_TRIANGLES = 16,
    WAYS = 4, /* How many slots a draw may be in. */

    /* A mesh is made in the second frame that has its draw, or after many uses in one. */
    CLAIM_OF_A_FRAME = 16,
    CLAIM_NEEDED = 2 * CLAIM_OF_A_FRAME,
    STALE_FRAMES = 64,

    /* Data that changes every few frames would have its meshes made in vain. So after the first
     * so many triangles, only one is made into a mesh for each COST that are drawn. */
    FREE_TRIANGLES = 1 << 23,
    COST = 32,
};

/* A mesh, and the draw that it was made from. That is only compared, and its data may be gone. */
struct cached_mesh {
    struct mesh *mesh; /* Held. */
    size_t size;       /* Of both. */
    bool sorted;
    struct draw draw;
    struct array arrays[]; /* And then the runs. */
};

/* Whether the draw is all triangles, which are cut in the same way in every view. */
static bool suits_a_mesh(const struct draw *draw)
{
    for (const struct run *run = draw->runs; run < draw->runs + draw->run_count; run++)
        if (run_arity(run) != 3 || (run->mode == GL_QUADS && !draw->indices.data))
            return false;
    return true;
}

static uint64_t hash_of(const struct draw *draw, uint64_t count, bool sorted)
{
    uint64_t hash = hash_mix(hash_mix(draw->slots, 2 * count + sorted), draw->runs[0].first);
    hash = hash_mix(hash_mix(hash, draw->indices.version), (uintptr_t)draw->indices.data);
    for (unsigned i = 0, arrays = draw_array_count(draw); i < arrays; i++)
        hash = hash_mix(hash_mix(hash, draw->arrays[i].version), (uintptr_t)draw->arrays[i].data);
    return hash;
}

static bool same_array(const struct array *a, const struct array *b)
{
    return a->version == b->version && a->data == b->data && a->stride == b->stride &&
           a->size == b->size && a->type == b->type && a->normalized == b->normalized;
}

static bool same_draw(const struct draw *a, const struct draw *b)
{
    if (a->slots != b->slots || a->run_count != b->run_count ||
        !same_array(&a->indices, &b->indices))
        return false;
    for (unsigned i = 0, count = draw_array_count(a); i < count; i++)
        if (!same_array(&a->arrays[i], &b->arrays[i]))
            return false;
    return memcmp(a->runs, b->runs, a->run_count * sizeof *a->runs) == 0;
}

/* NULL if it would need more than `room` bytes, or memory ran out. */
static struct cached_mesh *cached_mesh_new(struct pool *pool, const struct draw *draw,
                                           uint32_t count, bool sorted, size_t room)
{
    unsigned array_count = draw_array_count(draw);
    size_t runs_size = draw->run_count * sizeof *draw->runs;
    size_t size = sizeof(struct cached_mesh) + array_count * sizeof *draw->arrays + runs_size;
    struct cached_mesh *kept = size < room ? malloc(size) : NULL;
    struct mesh *mesh = kept ? mesh_new(pool, draw, count, sorted, room - size) : NULL;
    if (!mesh) {
        free(kept);
        return NULL;
    }
    *kept = (struct cached_mesh){mesh, size + mesh->size, sorted, *draw};
    kept->draw.arrays = memcpy(kept->arrays, draw->arrays, array_count * sizeof *draw->arrays);
    kept->draw.runs = memcpy(kept->arrays + array_count, draw->runs, runs_size);
    return kept;
}

static void forget(struct mesh_cache *cache, struct cache_slot *slot)
{
    if (slot->kept) {
        cache->size -= slot->kept->size;
        mesh_release(slot->kept->mesh);
        free(slot->kept);
    }
    *slot = (struct cache_slot){0};
}

void mesh_cache_empty(struct mesh_cache *cache)
{
    for (struct cache_slot *slot = cache->slots; slot < cache->slots + MESH_CACHE_SLOTS; slot++)
        if (slot->claim)
            forget(cache, slot);
    cache->debt = 0;
}

static bool is_stale(const struct mesh_cache *cache, const struct cache_slot *slot)
{
    return cache->frame - slot->frame > STALE_FRAMES;
}

/* A new draw takes the slot that has been idle longest, but none whose mesh is in use. */
static struct cache_slot *find_slot(struct mesh_cache *cache, uint64_t hash)
{
    struct cache_slot *ways = cache->slots + hash % (MESH_CACHE_SLOTS / WAYS) * WAYS;
    struct cache_slot *idlest = NULL;
    for (struct cache_slot *slot = ways; slot < ways + WAYS; slot++) {
        if (slot->hash == hash)
            return slot;
        if ((!slot->kept || is_stale(cache, slot)) && (!idlest || slot->frame < idlest->frame))
            idlest = slot;
    }
    if (idlest) {
        forget(cache, idlest);
        idlest->hash = hash;
    }
    return idlest;
}

static size_t find_room(struct mesh_cache *cache)
{
    for (size_t i = 0; cache->size && cache->swept != cache->frame && i < MESH_CACHE_SLOTS; i++)
        if (cache->slots[i].kept && is_stale(cache, &cache->slots[i]))
            forget(cache, &cache->slots[i]);
    cache->swept = cache->frame;
    struct rlimit limit = {.rlim_cur = RLIM_INFINITY};
    (void)getrlimit(RLIMIT_DATA, &limit);
    size_t most = MIN(limit.rlim_cur / MEMORY_SHARE, MAX_BYTES);
    return most - MIN(cache->size, most);
}

static void make_mesh(struct mesh_cache *cache, struct cache_slot *slot, const struct draw *draw,
                      uint32_t count, bool sorted)
{
    cache->debt += (uint64_t)COST * count;
    slot->tried = true;
    slot->kept = cached_mesh_new(cache->pool, draw, count, sorted, find_room(cache));
    cache->size += slot->kept ? slot->kept->size : 0;
}

struct mesh *mesh_cache_find(struct mesh_cache *cache, const struct draw *draw, uint64_t count,
                             bool sorted)
{
    cache->debt -= MIN(count, cache->debt);
    if (count < FEWEST_TRIANGLES || count > UINT32_MAX / 3 || !suits_a_mesh(draw))
        return NULL;
    struct cache_slot *slot = find_slot(cache, hash_of(draw, count, sorted));
    if (!slot)
        return NULL;
    if (slot->claim < CLAIM_NEEDED)
        slot->claim += slot->claim && slot->frame == cache->frame ? 1 : CLAIM_OF_A_FRAME;
    slot->frame = cache->frame;
    if (slot->claim >= CLAIM_NEEDED && !slot->tried &&
        cache->debt < (uint64_t)COST * FREE_TRIANGLES)
        make_mesh(cache, slot, draw, (uint32_t)count, sorted);
    const struct cached_mesh *kept = slot->kept;
    if (!kept || kept->sorted != sorted || !same_draw(&kept->draw, draw))
        return NULL;
    kept->mesh->holders++;
    return kept->mesh;
}
