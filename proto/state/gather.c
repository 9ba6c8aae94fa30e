#include "proto/state/gather.h"

#include <string.h>

enum {
    /* A multiple of every separate_primitive_size. */
    ROOM_STEP = 12 * 64,
    MAX_VERTICES = 1 << 30,
};

static const float defaults[4] = {0, 0, 0, 1};

void gather_destroy(struct gather *gather)
{
    bytes_destroy(&gather->vertices);
    bytes_destroy(&gather->runs);
}

void gather_reset(struct gather *gather)
{
    memset(gather->width, 0, sizeof gather->width);
    gather->slots = 0;
    gather->stride = gather->count = gather->room = 0;
    gather->runs.size = 0;
    gather->open = false;
}

void gather_begin(struct gather *gather, GLenum mode)
{
    gather->open = true;
    gather->primitive = (struct run){.mode = mode, .first = gather->count};
}

bool gather_end(struct gather *gather)
{
    struct run run = gather->primitive;
    run.count = gather->count - run.first;
    gather->open = false;
    gather->room = 0;
    unsigned size = separate_primitive_size(run.mode);
    if (size && gather->runs.size) {
        struct run *last = (struct run *)(gather->runs.data + gather->runs.size) - 1;
        if (last->mode == run.mode && last->count % size == 0) {
            last->count += run.count;
            return true;
        }
    }
    return run.count == 0 || bytes_append(&gather->runs, &run, sizeof run);
}

static bool reserve(struct gather *gather, size_t vertices, size_t stride)
{
    size_t needed = vertices * stride * sizeof(float);
    /* The run of bytes is only storage: `count` says how much of it is in use. */
    return vertices <= MAX_VERTICES && bytes_reserve(&gather->vertices, needed);
}

bool gather_make_room(struct gather *gather)
{
    uint32_t room = ROOM_STEP - (gather->count - gather->primitive.first) % ROOM_STEP;
    if (!reserve(gather, (size_t)gather->count + room, gather->stride))
        return false;
    gather->room = room;
    return true;
}

/* Copies a vertex to a place no lower, with `added` floats put in at `at`. */
static void insert(float *to, const float *from, size_t stride, size_t at, const float *values,
                   size_t added)
{
    memmove(to + at + added, from + at, (stride - at) * sizeof *to);
    memmove(to, from, at * sizeof *to);
    memcpy(to + at, values, added * sizeof *to);
}

bool gather_widen(struct gather *gather, enum slot slot, unsigned width, const float earlier[4])
{
    unsigned had = gather->width[slot];
    /* What the earlier vertices had must not be cut short. */
    for (unsigned i = width; !had && gather->count && i < 4; i++)
        if (earlier[i] != defaults[i])
            width = i + 1;
    if (width <= had)
        return true;

    size_t added = width - had;
    size_t stride = gather->stride;
    if (!reserve(gather, gather->count, stride + added))
        return false;
    size_t at = had;
    FOR_EACH_BIT (lower, gather->slots & (BIT(slot) - 1))
        at += gather->width[lower];
    const float *values = had ? defaults + had : earlier;
    float *vertices = (float *)gather->vertices.data;
    for (size_t i = gather->count; i-- > 0;)
        insert(vertices + i * (stride + added), vertices + i * stride, stride, at, values, added);
    insert(gather->vertex, gather->vertex, stride, at, values, added);

    gather->slots |= BIT(slot);
    gather->width[slot] = (uint8_t)width;
    gather->stride = gather->room = 0;
    FOR_EACH_BIT (each, gather->slots) {
        gather->offset[each] = (uint8_t)gather->stride;
        gather->stride += gather->width[each];
    }
    return true;
}

void gather_latest(const struct gather *gather, enum slot slot, float value[4])
{
    for (unsigned i = 0; i < 4; i++)
        value[i] = i < gather->width[slot] ? gather->vertex[gather->offset[slot] + i] : defaults[i];
}

struct draw gather_draw(const struct gather *gather, struct array arrays[SLOT_COUNT])
{
    struct array *array = arrays;
    FOR_EACH_BIT (slot, gather->slots) {
        *array++ = (struct array){
            .data = gather->vertices.data + gather->offset[slot] * sizeof(float),
            .stride = gather->stride * sizeof(float),
            .slot = (uint8_t)slot,
            .size = gather->width[slot],
            .type = TYPE_FLOAT,
        };
    }
    return (struct draw){
        .runs = (const struct run *)gather->runs.data,
        .run_count = (uint32_t)(gather->runs.size / sizeof(struct run)),
        .vertex_count = gather->count,
        .slots = gather->slots,
        .arrays = arrays,
    };
}

void draw_spell_out(const struct draw *draw, size_t first, size_t count, attribute_sink *sink,
                    void *user)
{
    for (size_t at = first; at < first + count; at++) {
        uint32_t vertex = draw_vertex(draw, at);
        for (unsigned i = draw_array_count(draw); i-- > 0;) {
            float value[4];
            array_fetch(&draw->arrays[i], vertex, value);
            sink(user, draw->arrays[i].slot, value);
        }
    }
}
