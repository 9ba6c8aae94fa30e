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
        memcpy(&index, data + i * sizeof index, sizeof index);                                     \
        range.least = MIN(range.least, index);                                                     \
        range.greatest = MAX(range.greatest, index);                                               \
    }

static struct index_range scan(const uint8_t *data, enum value_type type, size_t count)
{
    struct index_range range = {UINT32_MAX, 0};
    if (type == TYPE_UBYTE) {
        SCAN(uint8_t)
    } else if (type == TYPE_USHORT) {
        SCAN(uint16_t)
    } else {
        SCAN(uint32_t)
    }
    return range;
}

struct index_range indices_range(struct range_cache *cache, const struct array *indices,
                                 uint32_t first, uint32_t count)
{
    const uint8_t *data = indices->data + first * value_size(indices->type);
    if (!indices->version)
        return scan(data, indices->type, count);

    uint64_t hash = ((uintptr_t)data + indices->version + count) * GOLDEN_MULTIPLIER;
    struct range_entry *entry = &cache->entries[(hash >> 32) % COUNT_OF(cache->entries)];
    if (entry->data != data || entry->version != indices->version || entry->count != count ||
        entry->type != indices->type) {
        *entry = (struct range_entry){data, indices->version, count, indices->type,
                                      scan(data, indices->type, count)};
    }
    return entry->range;
}
