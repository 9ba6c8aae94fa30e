#include "server/native/mesh/mesh.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "proto/state/runs.h"
#include "server/native/constants.h"
#include "server/native/elements.h"
#include "server/native/mesh/bounds.h"
#include "server/native/mesh/partition.h"
#include "server/native/scratch.h"

enum {
    SURVEYED = 1024, /* Triangles that are looked at to find where the mesh is. */
    KEYS_IN_A_JOB = 8192,
    TABLE_BITS = 13,
    TABLE_SIZE = 1 << TABLE_BITS,
    PROBES = 4, /* A search is short, since a missed repeat only costs a second, equal vertex. */
};

struct builder {
    const struct draw *draw;
    uint32_t count;
    uint32_t *run_start;     /* Owned. The number of each run's first triangle. */
    struct keyed *triangles; /* Owned. */
    struct grid grid;
    struct mesh *mesh;
    size_t room;
    _Atomic size_t size;
    _Atomic bool failed;
};

/* The vertices of a meshlet that is being filled. The tables hold their numbers, plus 1. */
struct vertex_set {
    float *vertices; /* Owned. With room for one more, and for a whole float4 at its end. */
    size_t floats;   /* In each. */
    uint32_t count;
    uint16_t by_index[TABLE_SIZE];
    uint16_t by_value[TABLE_SIZE + PROBES];
    uint32_t index[3 * MESHLET_TRIANGLES];
};

static inline void find_corners(const struct builder *builder, uint32_t number, uint32_t indices[3])
{
    uint32_t low = 0;
    for (uint32_t left = builder->draw->run_count; left > 1; left -= left / 2)
        low += builder->run_start[low + left / 2] <= number ? left / 2 : 0;
    const struct run *run = &builder->draw->runs[low];
    struct places places = places_of(run, number - builder->run_start[low]);
    for (unsigned k = 0; k < 3; k++)
        indices[k] = index_at(&builder->draw->indices, (size_t)run->first + places.at[k]);
}

/* Three times the triangle's centre. */
static float4 find_center(const struct builder *builder, uint32_t number)
{
    uint32_t indices[3];
    find_corners(builder, number, indices);
    const struct array *positions = draw_array(builder->draw, SLOT_POSITION);
    return element_of(positions, indices[0]) + element_of(positions, indices[1]) +
           element_of(positions, indices[2]);
}

static void key_triangles(void *user, size_t job, unsigned thread)
{
    (void)thread;
    struct builder *builder = user;
    uint32_t first = (uint32_t)job * KEYS_IN_A_JOB;
    for (uint32_t i = first; i < MIN(first + KEYS_IN_A_JOB, builder->count); i++)
        builder->triangles[i].key = grid_key(&builder->grid, find_center(builder, i));
}

static void key_all(struct builder *builder, struct pool *pool)
{
    float4 samples[SURVEYED];
    uint32_t count = MIN(builder->count, SURVEYED);
    for (uint64_t i = 0; i < count; i++)
        samples[i] = find_center(builder, (uint32_t)(i * builder->count / count));
    builder->grid = grid_around(samples, count);
    pool_run(pool, (builder->count - 1) / KEYS_IN_A_JOB + 1, key_triangles, builder);
}

/* Writes a vertex after the last of the set, and returns its hash. */
static uint32_t draft_vertex(struct vertex_set *set, const struct draw *draw, uint32_t index)
{
    float *next = set->vertices + set->count * set->floats;
    uint64_t hash = 0;
    for (unsigned i = 0, count = draw_array_count(draw); i < count; i++) {
        float4 value = element_of(&draw->arrays[i], index);
        uint64_t halves[2];
        memcpy(halves, &value, sizeof value);
        hash = hash_mix(hash_mix(hash, halves[0]), halves[1]);
        memcpy(next, &value, sizeof value);
        next += draw->arrays[i].size;
    }
    return (uint32_t)hash;
}

static uint16_t add_vertex(struct vertex_set *set, const struct draw *draw, uint32_t index)
{
    uint16_t *recent = &set->by_index[(index * 0x9e3779b1U) >> (32 - TABLE_BITS)];
    if (*recent && set->index[*recent - 1] == index)
        return *recent - 1;

    uint16_t *probe = &set->by_value[draft_vertex(set, draw, index) % TABLE_SIZE];
    const float *draft = set->vertices + set->count * set->floats;
    const uint16_t *last = probe + PROBES - 1;
    for (; *probe && probe < last; probe++)
        if (!memcmp(set->vertices + (*probe - 1) * set->floats, draft, set->floats * sizeof *draft))
            break;
    if (!*probe || probe == last)
        *probe = (uint16_t)++set->count;
    set->index[*probe - 1] = index;
    *recent = *probe;
    return *probe - 1;
}

/* Whole vectors may be read at the end of any array. False if there is no room. */
static bool allocate_meshlet(struct builder *builder, struct meshlet *meshlet)
{
    meshlet->pitch = (meshlet->vertex_count + MAX_LANES - 1) / MAX_LANES * MAX_LANES;
    size_t floats = (size_t)meshlet->pitch * builder->mesh->column_count;
    size_t size = floats * sizeof(float) + meshlet->count * sizeof(uint32_t) +
                  (3 * meshlet->count + 2 * MAX_LANES) * sizeof(uint16_t);
    meshlet->size = (uint32_t)((size + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE);
    if (atomic_fetch_add(&builder->size, meshlet->size) + meshlet->size <= builder->room)
        meshlet->columns = aligned_alloc(CACHE_LINE, meshlet->size);
    if (!meshlet->columns)
        return false;
    meshlet->numbers = (uint32_t *)(meshlet->columns + floats);
    meshlet->corners = (uint16_t *)(meshlet->numbers + meshlet->count);
    return true;
}

static bool fill_meshlet(struct builder *builder, struct meshlet *meshlet,
                         const struct keyed *triangles, struct vertex_set *set)
{
    size_t count = meshlet->count;
    uint32_t indices[MESHLET_TRIANGLES][3];
    uint16_t corners[3 * MESHLET_TRIANGLES];
    for (size_t i = 0; i < count; i++)
        find_corners(builder, triangles[i].number, indices[i]);
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < 3; k++)
            corners[k * count + i] = add_vertex(set, builder->draw, indices[i][k]);
    meshlet->vertex_count = set->count;
    if (!allocate_meshlet(builder, meshlet))
        return false;

    for (size_t i = 0; i < count; i++)
        meshlet->numbers[i] = triangles[i].number;
    memcpy(meshlet->corners, corners, count * sizeof(uint16_t[3]));
    for (size_t column = 0; column < set->floats; column++)
        for (size_t i = 0; i < meshlet->pitch; i++)
            meshlet->columns[column * meshlet->pitch + i] =
                set->vertices[(i < set->count ? i : 0) * set->floats + column];
    meshlet->bounds = bounds_around(meshlet, builder->draw->arrays[0].size);
    return true;
}

static void make_meshlet(void *user, size_t which, unsigned thread)
{
    (void)thread;
    struct builder *builder = user;
    struct mesh *mesh = builder->mesh;
    const struct run *run = &mesh->runs[which];
    struct vertex_set set = {.floats = mesh->column_count};
    if (!builder->failed)
        set.vertices = malloc((run->count + 1) * set.floats * sizeof(float) + sizeof(float4));
    mesh->meshlets[which].count = run->count / 3;
    if (!set.vertices ||
        !fill_meshlet(builder, &mesh->meshlets[which], builder->triangles + run->first / 3, &set))
        builder->failed = true;
    free(set.vertices);
}

static struct mesh *build(struct builder *builder, struct pool *pool, bool sorted)
{
    const struct draw *draw = builder->draw;
    for (uint32_t i = 0, start = 0; i < draw->run_count; start += run_primitives(&draw->runs[i++]))
        builder->run_start[i] = start;
    for (uint32_t i = 0; i < builder->count; i++)
        builder->triangles[i] = (struct keyed){.number = i};
    if (sorted)
        key_all(builder, pool);
    uint32_t count;
    struct run *runs =
        partition_triangles(pool, builder->triangles, builder->count, sorted, &count);
    builder->size = sizeof(struct mesh) + count * (sizeof(struct meshlet) + sizeof *runs);
    struct mesh *mesh = builder->mesh =
        runs ? calloc(1, sizeof *mesh + count * sizeof(struct meshlet)) : NULL;
    if (!mesh) {
        free(runs);
        return NULL;
    }

    static _Atomic uint64_t last_serial;
    *mesh = (struct mesh){.holders = 1, .serial = ++last_serial, .count = count, .runs = runs};
    FOR_EACH_BIT (slot, draw->slots) {
        mesh->column[slot] = (uint8_t)mesh->column_count;
        mesh->column_count += draw_array(draw, slot)->size;
    }
    pool_run(pool, count, make_meshlet, builder);
    mesh->size = builder->size;
    for (uint32_t i = 0; i < count; i++)
        mesh->reach = fmaxf(mesh->reach, bounds_reach(&mesh->meshlets[i].bounds));
    if (!builder->failed)
        return mesh;
    mesh_release(mesh);
    return NULL;
}

struct mesh *mesh_new(struct pool *pool, const struct draw *draw, uint32_t count, bool sorted,
                      size_t room)
{
    unsigned columns = 0;
    for (unsigned i = 0; i < draw_array_count(draw); i++)
        columns += draw->arrays[i].size;
    if (columns > MAX_COLUMNS ||
        count > room / (sizeof(struct keyed) + sizeof(uint32_t) + sizeof(uint16_t[3])))
        return NULL;
    struct builder builder = {
        .draw = draw,
        .count = count,
        .run_start = malloc(draw->run_count * sizeof(uint32_t)),
        .triangles = malloc(count * sizeof(struct keyed)),
        .room = room,
    };
    struct mesh *mesh =
        builder.run_start && builder.triangles ? build(&builder, pool, sorted) : NULL;
    free(builder.run_start);
    free(builder.triangles);
    return mesh;
}

void mesh_release(struct mesh *mesh)
{
    if (!mesh || --mesh->holders > 0)
        return;
    for (uint32_t i = 0; i < mesh->count; i++)
        free(mesh->meshlets[i].columns);
    free(mesh->runs);
    free(mesh);
}
