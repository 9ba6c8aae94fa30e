#include "proto/base/bytes.h"

#include <stdlib.h>
#include <string.h>

bool bytes_reserve(struct bytes *bytes, size_t more)
{
    if (bytes->data && more <= bytes->capacity - bytes->size)
        return true;
    if (more > SIZE_MAX / 4 - bytes->size)
        return false;
    size_t capacity = MAX(MAX(bytes->size + more, bytes->capacity * 2), (size_t)64);
    uint8_t *data = realloc(bytes->data, capacity);
    if (!data)
        return false;
    bytes->data = data;
    bytes->capacity = capacity;
    return true;
}

void *bytes_extend(struct bytes *bytes, size_t size)
{
    if (!bytes_reserve(bytes, size))
        return NULL;
    bytes->size += size;
    return bytes->data + bytes->size - size;
}

bool bytes_append(struct bytes *bytes, const void *data, size_t size)
{
    void *end = bytes_extend(bytes, size);
    if (end && size)
        memcpy(end, data, size);
    return end != NULL;
}

void bytes_destroy(struct bytes *bytes)
{
    free(bytes->data);
    *bytes = (struct bytes){0};
}
