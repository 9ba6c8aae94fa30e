#include "client/gl/draws.h"

#include <string.h>

#include "client/gl/buffers.h"
#include "client/gl/draw_message.h"

/* Indices that use less than one vertex in so many of their range have those picked out. */
#define SPARSE_RATIO 4

/* Adds an array, or the indices, with no storage yet. */
static Wire__Array *add(struct draw_message *message, const struct array *array, bool is_indices)
{
    Wire__Array *wire = draw_message_add(message, is_indices);
    wire->slot = array->slot;
    wire->size = array->size;
    wire->type = value_type_name(array->type);
    wire->normalized = array->normalized;
    return wire;
}

void draws_send_interleaved(fl_context *context, const struct draw *draw)
{
    struct draw_message message;
    draw_message_init(&message, context, draw->runs, draw->run_count);
    const struct array *position = &draw->arrays[0];
    Wire__Array block = WIRE__ARRAY__INIT;
    draw_message_place(&message, &block, position->data, draw->vertex_count, position->stride);
    for (unsigned i = 0; i < draw_array_count(draw); i++) {
        Wire__Array *wire = add(&message, &draw->arrays[i], false);
        wire->stride = position->stride;
        wire->buffer = block.buffer;
        wire->offset = block.offset + (size_t)(draw->arrays[i].data - position->data);
    }
    draw_message_send(&message);
}

static size_t element_size(const struct array *array)
{
    return array->size * value_size(array->type);
}

/* `count` elements side by side: those from `first` on, or those that `indices` name. Padding and
 * the program's other data between the elements stay behind. */
static const void *packed(fl_context *context, const struct array *array, size_t first,
                          size_t count, const struct array *indices)
{
    size_t size = element_size(array);
    if (!indices && array->stride == size)
        return array->data + first * size;
    uint8_t *out = context_scratch(context, count * size);
    for (size_t i = 0; out && i < count; i++) {
        size_t index = indices ? (size_t)value_load(indices->type, indices->data, i) : first + i;
        /* The commonest size is spelt out, so that it is copied without a call. */
        if (size == sizeof(float[3]))
            memcpy(out + i * size, array->data + index * array->stride, sizeof(float[3]));
        else
            memcpy(out + i * size, array->data + index * array->stride, size);
    }
    return out;
}

/* The id of the server's copy of the buffer that a source lies in, or 0 if it is to be sent. */
static uint32_t remote_of(fl_context *context, const struct source *source, size_t count)
{
    size_t alignment = value_size(source->array.type);
    if (!source->buffer || (size_t)(source->array.data - source->buffer->data) % alignment ||
        source->array.stride % alignment)
        return 0;
    return buffer_remote(context, source->buffer, count * source->array.stride,
                         source->array.stride);
}

static void refer(Wire__Array *wire, const struct source *source, uint32_t remote, size_t first)
{
    wire->buffer = remote;
    wire->stride = source->array.stride;
    wire->offset =
        (size_t)(source->array.data - source->buffer->data) + first * source->array.stride;
}

static void add_indices(struct draw_message *message, const struct source *indices, size_t count,
                        uint32_t base)
{
    const struct array *array = &indices->array;
    Wire__Array *wire = add(message, array, true);
    uint32_t remote = base ? 0 : remote_of(message->context, indices, count);
    if (remote) {
        refer(wire, indices, remote, 0);
    } else if (!base) {
        draw_message_place(message, wire, array->data, count, array->stride);
    } else {
        uint32_t *lowered = context_scratch(message->context, count * sizeof *lowered);
        for (size_t i = 0; lowered && i < count; i++)
            lowered[i] = (uint32_t)value_load(array->type, array->data, i) - base;
        wire->type = GL_UNSIGNED_INT;
        draw_message_place(message, wire, lowered, count, sizeof *lowered);
    }
}

/* Indexed quads are cut along the other diagonal, so picked ones must stay indexed. */
static void add_counting_indices(struct draw_message *message, size_t count)
{
    uint32_t *counting = context_scratch(message->context, count * sizeof *counting);
    for (size_t i = 0; counting && i < count; i++)
        counting[i] = (uint32_t)i;
    draw_message_place(message, add(message, &(struct array){.size = 1, .type = TYPE_UINT}, true),
                       counting, count, sizeof *counting);
}

void draws_send(fl_context *context, struct run run, struct index_range range,
                const struct source *sources, size_t source_count, const struct source *indices)
{
    size_t span = (size_t)range.greatest - range.least + 1;
    uint32_t remotes[SLOT_COUNT];
    bool all_remote = true;
    for (size_t i = 0; i < source_count; i++) {
        remotes[i] = remote_of(context, &sources[i], span);
        all_remote &= remotes[i] != 0;
    }
    /* Arrays that are sent start at the first vertex in use, and the rest are shifted to agree. */
    uint32_t base = all_remote ? 0 : range.least;
    bool pick = indices && !all_remote && span / SPARSE_RATIO > run.count;
    if (!indices)
        run.first -= base;

    struct draw_message message;
    draw_message_init(&message, context, &run, 1);
    for (size_t i = 0; i < source_count; i++) {
        const struct array *array = &sources[i].array;
        Wire__Array *wire = add(&message, array, false);
        size_t count = pick ? run.count : span;
        if (remotes[i] && !pick)
            refer(wire, &sources[i], remotes[i], base);
        else
            draw_message_place(&message, wire,
                               packed(context, array, base, count, pick ? &indices->array : NULL),
                               count, element_size(array));
    }
    if (indices && !pick)
        add_indices(&message, indices, run.count, base);
    else if (pick && run.mode == GL_QUADS)
        add_counting_indices(&message, run.count);
    draw_message_send(&message);
}
