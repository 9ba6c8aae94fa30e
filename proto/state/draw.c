#include "proto/state/draw.h"

#include <string.h>

void array_fetch(const struct array *array, size_t index, float value[4])
{
    const uint8_t *element = array->data + index * array->stride;
    memcpy(value, (float[4]){0, 0, 0, 1}, sizeof(float[4]));
    for (unsigned i = 0; i < array->size; i++) {
        double component = value_load(array->type, element, i);
        value[i] = array->normalized ? value_normalize(array->type, component) : (float)component;
    }
}

#define SCAN(type)                                                                                 \
    for (size_t i = 0; i < count; i++) {                                                           \
        type index;                                                                                \
        memcpy(&index, (const char *)indices + i * sizeof index, sizeof index);                    \
        least = MIN(least, index);                                                                 \
        greatest = MAX(greatest, index);                                                           \
    }

void indices_range(const void *indices, enum value_type type, size_t count, uint32_t range[2])
{
    uint32_t least = UINT32_MAX;
    uint32_t greatest = 0;
    if (type == TYPE_UBYTE) {
        SCAN(uint8_t)
    } else if (type == TYPE_USHORT) {
        SCAN(uint16_t)
    } else {
        SCAN(uint32_t)
    }
    range[0] = least;
    range[1] = greatest;
}
