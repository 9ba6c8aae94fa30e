/* A growing run of bytes. All zeros is an empty one. Its user states and keeps the bound. */
#pragma once

#include "proto/base/common.h"

struct bytes {
    uint8_t *data; /* Owned. It moves as it grows. */
    size_t size;
    size_t capacity;
};

/* Makes room for `more` bytes past the end. False if memory ran out, and nothing is lost. */
bool bytes_reserve(struct bytes *bytes, size_t more);

/* Adds `size` unset bytes and returns where they start, or NULL if memory ran out. */
void *bytes_extend(struct bytes *bytes, size_t size);

bool bytes_append(struct bytes *bytes, const void *data, size_t size);

/* Frees the memory and leaves an empty run. */
void bytes_destroy(struct bytes *bytes);
