#include "client/command/import/builder.h"

#include <stdlib.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "client/command/import/polygon.h"
#include "client/command/import/verdict.h"
#include "client/command/model/topology.h"

enum {
    DENSE_PART = 10000, /* Triangles. */
    PREFETCH_AHEAD = 16,
    MAX_PARTS = 1000000,
};

struct weld_slot {
    uint32_t hash;
    uint32_t vertex; /* Plus 1. */
};

void check_counts(double primitives, double vertices)
{
    if (primitives > MAX_PRIMITIVES)
        give_up("it has more than %d triangles, lines and points, which is the limit",
                MAX_PRIMITIVES);
    if (vertices > MAX_VERTICES)
        give_up("it has more than %d vertices, which is the limit", MAX_VERTICES);
}

void builder_expect(struct builder *builder, struct group *group, size_t indices, size_t vertices)
{
    need_memory(reserve_large(&group->indices, indices * sizeof(uint32_t)) &&
                reserve_large(&builder->model.vertices, vertices * sizeof(struct vertex)));
}

void builder_place(struct builder *builder, const double coordinates[3], float position[3])
{
    double *origin = builder->model.facts.center;
    if (!builder->has_origin &&
        isfinite((float)(coordinates[0] + coordinates[1] + coordinates[2]))) {
        memcpy(origin, coordinates, 3 * sizeof *origin);
        builder->has_origin = true;
    }
    for (int axis = 0; axis < 3; axis++)
        position[axis] = (float)(coordinates[axis] - origin[axis]);
}

uint32_t builder_add(struct builder *builder, const struct vertex *vertex)
{
    struct bytes *vertices = &builder->model.vertices;
    size_t index = ITEM_COUNT(struct vertex, *vertices);
    check_counts(0, index + 1);
    need_memory(vertices->capacity - vertices->size >= sizeof *vertex ||
                reserve_large(vertices, sizeof *vertex));
    ITEMS(struct vertex, *vertices)[index] = *vertex;
    vertices->size += sizeof *vertex;
    return index;
}

static uint32_t hash_of(const struct vertex *vertex)
{
    uint64_t words[5] = {0};
    memcpy(words, vertex, sizeof *vertex);
    return scramble(scramble(words[0]) + words[1] + 3 * words[2] + 5 * words[3] + 7 * words[4]);
}

static struct weld_slot *first_slot(const struct builder *builder, uint32_t hash)
{
    return &builder->weld_table[hash * builder->weld_capacity >> 32];
}

static struct weld_slot *next_slot(const struct builder *builder, struct weld_slot *slot)
{
    return slot + 1 < builder->weld_table + builder->weld_capacity ? slot + 1 : builder->weld_table;
}

/* The table stays at most half full. */
static void make_room_to_weld(struct builder *builder, size_t more)
{
    struct weld_slot *old = builder->weld_table;
    size_t old_capacity = builder->weld_capacity;
    if (2 * (builder->welded + more) <= old_capacity)
        return;
    builder->weld_capacity = 4 * (builder->welded + more);
    builder->weld_table = must(allocate_large(builder->weld_capacity, sizeof *old));
    for (size_t i = 0; i < old_capacity; i++) {
        if (!old[i].vertex)
            continue;
        struct weld_slot *slot = first_slot(builder, old[i].hash);
        while (slot->vertex)
            slot = next_slot(builder, slot);
        *slot = old[i];
    }
    free(old);
}

void builder_weld(struct builder *builder, const struct vertex *vertices, size_t count,
                  uint32_t *indices)
{
    make_room_to_weld(builder, count);
    for (size_t i = 0; i < count; i++)
        indices[i] = hash_of(&vertices[i]);
    for (size_t i = 0; i < MIN(count, PREFETCH_AHEAD); i++)
        __builtin_prefetch(first_slot(builder, indices[i]));
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(first_slot(builder, indices[MIN(i + PREFETCH_AHEAD, count - 1)]));
        const void *wanted = &vertices[i];
        struct weld_slot *slot = first_slot(builder, indices[i]);
        while (slot->vertex &&
               (slot->hash != indices[i] ||
                memcmp(builder->model.vertices.data + (slot->vertex - 1) * sizeof *vertices, wanted,
                       sizeof *vertices)))
            slot = next_slot(builder, slot);
        if (!slot->vertex) {
            *slot = (struct weld_slot){indices[i], builder_add(builder, wanted) + 1};
            builder->welded++;
        }
        indices[i] = slot->vertex - 1;
    }
}

struct group *builder_group(struct builder *builder, uint32_t object, enum primitive primitive,
                            uint32_t material_number, const struct material *material)
{
    uint64_t key = (uint64_t)object << 34 | (uint64_t)material_number << 2 | primitive;
    struct group *group = map_get(&builder->keyed_groups, key);
    if (group)
        return group;
    if (builder->keyed_groups.count == MAX_PARTS)
        give_up("it has more than %d objects and materials, which is the limit", MAX_PARTS);
    group = allocate(1, sizeof *group);
    group->part = (struct part){.primitive = primitive, .object = object, .material = *material};
    need_memory(map_put(&builder->keyed_groups, key, group) &&
                bytes_append(&builder->groups, &group, sizeof group));
    return group;
}

/* A scanner marks the points that it missed as not a number. */
static bool is_missed_point(const struct builder *builder, uint32_t index)
{
    const float *at = ITEMS(struct vertex, builder->model.vertices)[index].position;
    return isnan(at[0]) || isnan(at[1]) || isnan(at[2]);
}

void builder_append(struct builder *builder, struct group *group, const uint32_t *indices,
                    size_t count)
{
    enum primitive primitive = group->part.primitive;
    builder->primitives += primitive == TRIANGLES ? count / TRIANGLES : count / primitive;
    check_counts(builder->primitives, 0);
    need_memory(bytes_reserve(&group->indices, count * sizeof *indices));
    uint32_t *start = (uint32_t *)(group->indices.data + group->indices.size), *end = start;
    for (size_t i = 0; i < count; i++) {
        if (primitive != POINTS || !is_missed_point(builder, indices[i]))
            *end++ = indices[i];
    }
    group->indices.size += (size_t)(end - start) * sizeof *end;
}

void builder_polygon(struct builder *builder, struct group *group, const uint32_t *indices,
                     size_t count)
{
    if (count == 3) {
        builder_append(builder, group, indices, count);
    } else if (count > 3) {
        builder->primitives += count - 2;
        check_counts(builder->primitives, 0);
        triangulate(must(bytes_extend(&group->indices, 3 * (count - 2) * sizeof *indices)),
                    ITEMS(struct vertex, builder->model.vertices), indices, count);
    }
}

/* Flat facets are a style in a coarse mesh, but in a dense one they are an exporter's habit, and
 * show as grain. */
static void smooth_dense_facets(struct model *model, const struct part *part)
{
    if (part->primitive != TRIANGLES || part->count < 3 * DENSE_PART)
        return;
    for (uint32_t corner = part->first; corner < part->first + part->count; corner++) {
        const float *one = corner_vertex(model, corner)->normal;
        const float *other = corner_vertex(model, corner - corner % 3)->normal;
        if (one[0] != other[0] || one[1] != other[1] || one[2] != other[2])
            return;
    }
    for (uint32_t corner = part->first; corner < part->first + part->count; corner++)
        vector_store(corner_vertex(model, corner)->normal, (vector){0});
}

static void add_part(struct model *model, struct group *group)
{
    group->part.first = ITEM_COUNT(uint32_t, model->indices);
    group->part.count = ITEM_COUNT(uint32_t, group->indices);
    if (model->indices.size) {
        need_memory(bytes_append(&model->indices, group->indices.data, group->indices.size));
        bytes_destroy(&group->indices);
    } else {
        model->indices = group->indices;
    }
    need_memory(bytes_append(&model->parts, &group->part, sizeof group->part));
    smooth_dense_facets(model, &group->part);
}

void builder_finish(struct builder *builder)
{
    free(builder->weld_table);
    for (enum primitive primitive = TRIANGLES; primitive >= POINTS; primitive--) {
        FOR_EACH (struct group *, group, builder->groups) {
            if ((*group)->part.primitive == primitive && (*group)->indices.size)
                add_part(&builder->model, *group);
        }
    }
    const char *fault = model_finish(&builder->model);
    if (fault)
        give_up("%s", fault);
}
