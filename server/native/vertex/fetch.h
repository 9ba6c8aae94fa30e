/* Reads vertex attributes into vectors. */
#pragma once

#include "server/native/simd/tier.h"
#include "server/native/vertex/chunk.h"

/* Some vertices of a chunk's draw: a meshlet's as its columns, and any other's by their indices. */
struct selection {
    const struct chunk *chunk;
    const uint32_t *index;
    const float *columns;
};

/* Where one attribute of a selection comes from. */
struct attribute {
    const struct array *array; /* NULL if every vertex has `value`. */
    const float *value;
    const float *columns; /* The attribute's own, or NULL. */
    size_t pitch;
    const uint32_t *index;
    /* Elements below this are floats with 16 bytes of the array from their start. */
    uint32_t wide_count;
};

INLINE struct attribute attribute_of(const struct selection *from, enum slot slot)
{
    const struct operation *operation = from->chunk->operation;
    const struct array *array = draw_array(&operation->draw, slot);
    struct attribute attribute = {
        .array = array,
        .value = slot < SLOT_MATERIAL ? operation->current[slot]
                                      : operation->material[slot - SLOT_MATERIAL],
        .index = from->index,
    };
    if (array && from->columns) {
        attribute.pitch = from->chunk->meshlet->pitch;
        attribute.columns = from->columns + operation->mesh->column[slot] * attribute.pitch;
    } else if (array && array->type == TYPE_FLOAT) {
        uint32_t excess = sizeof(float) * (4 - array->size);
        uint32_t narrow = excess <= array->stride ? excess > 0 : 3;
        attribute.wide_count =
            operation->draw.vertex_count - MIN(narrow, operation->draw.vertex_count);
    }
    return attribute;
}

INLINE void fetch_elements(const struct attribute *attribute, const uint32_t index[LANES],
                           vfloat result[4])
{
    const struct array *array = attribute->array;
    const void *places[LANES];
    if (any((vuint)load_int(index) >= attribute->wide_count)) {
        float4 converted[LANES];
        for (unsigned lane = 0; lane < LANES; lane++)
            converted[lane] = element_of(array, index[lane]);
        FOR_EACH_LANE (lane)
            places[lane] = &converted[lane];
        load_fours(places, result);
    } else {
        FOR_EACH_LANE (lane)
            places[lane] = array->data + (size_t)index[lane] * array->stride;
        load_fours(places, result);
    }
}

/* The attribute of a vector of the selection's vertices, from place `at`. */
INLINE void fetch(const struct attribute *attribute, size_t at, vfloat result[4])
{
    if (!attribute->array) {
        for (unsigned i = 0; i < 4; i++)
            result[i] = splat(attribute->value[i]);
        return;
    }
    unsigned size = attribute->array->size;
    if (attribute->columns) {
        for (unsigned i = 0; i < 4; i++)
            result[i] = i < size ? load(attribute->columns + i * attribute->pitch + at)
                                 : splat(i == 3 ? 1 : 0);
        return;
    }
    fetch_elements(attribute, attribute->index + at, result);
    for (unsigned i = 1; i < 4; i++)
        if (i >= size)
            result[i] = splat(i == 3 ? 1 : 0);
}
