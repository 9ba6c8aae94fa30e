/* Reads single elements of vertex arrays. */
#pragma once

#include <string.h>

#include "proto/state/draw.h"

typedef float float4 __attribute__((vector_size(16)));

/* array_fetch, with a short way for the usual types. */
static inline float4 element_of(const struct array *array, uint32_t index)
{
    const uint8_t *bytes = array->data + (size_t)index * array->stride;
    const float *floats = (const void *)bytes;
    unsigned size = array->size;
    if (array->type == TYPE_FLOAT)
        return (float4){floats[0], size > 1 ? floats[1] : 0, size > 2 ? floats[2] : 0,
                        size > 3 ? floats[3] : 1};
    if (array->type == TYPE_UBYTE && array->normalized && size >= 3)
        return (float4){bytes[0], bytes[1], bytes[2], size > 3 ? bytes[3] : 255} / 255;
    float value[4];
    array_fetch(array, index, value);
    return (float4){value[0], value[1], value[2], value[3]};
}

/* For structures of floats that have no padding, where equal bits are what counts. */
static inline bool has_same_bytes(const void *a, const void *b, size_t size)
{
    return !memcmp(a, b, size);
}
