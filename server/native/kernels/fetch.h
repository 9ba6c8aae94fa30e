/* Reads vertex attributes into vectors. */
#pragma once

#include "server/native/kernels/tier.h"

/* Where one attribute of a draw comes from. */
struct attribute {
    const struct array *array; /* NULL if every vertex has `value`. */
    const float *value;
    /* Elements below this are floats with 16 bytes of the array from their start. */
    uint32_t wide_count;
};

static inline struct attribute attribute_of(const struct batch *batch, enum slot slot)
{
    const struct command *command = batch->command;
    const struct array *array = draw_array(&batch->draw, slot);
    struct attribute attribute = {
        .array = array,
        .value =
            slot < SLOT_MATERIAL ? command->current[slot] : command->material[slot - SLOT_MATERIAL],
    };
    if (array && array->type == TYPE_FLOAT) {
        uint32_t excess = sizeof(float) * (4 - array->size);
        uint32_t narrow = excess <= array->stride ? excess > 0 : 3;
        attribute.wide_count = batch->draw.vertex_count - MIN(narrow, batch->draw.vertex_count);
    }
    return attribute;
}

INLINE void fetch(const struct attribute *attribute, const uint32_t index[LANES], vfloat result[4])
{
    const struct array *array = attribute->array;
    if (!array) {
        for (unsigned i = 0; i < 4; i++)
            result[i] = splat(attribute->value[i]);
        return;
    }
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
    for (unsigned i = 1; i < 4; i++)
        if (i >= array->size)
            result[i] = splat(i == 3 ? 1 : 0);
}
