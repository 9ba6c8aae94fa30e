/* A hash table from numbers to pointers. All zeros is an empty one. It owns no value. */
#pragma once

#include "proto/base/common.h"

struct map_entry {
    uint64_t key;
    void *value; /* NULL in a free entry. */
};

struct map {
    struct map_entry *entries; /* Owned. */
    size_t capacity;
    size_t count;
};

/* Runs the next statement, which cannot `break`, with `name` pointing at each value. No key may
 * come or go meanwhile. */
#define FOR_EACH_VALUE(type, name, map)                                                            \
    for (size_t name##_at = 0; name##_at < (map)->capacity; name##_at++)                           \
        for (__typeof__(type) *(name) = (map)->entries[name##_at].value; name; (name) = NULL)

/* NULL if the key is absent. */
void *map_get(const struct map *map, uint64_t key);

/* Adds or replaces a value, which is not NULL. False if memory ran out. */
bool map_put(struct map *map, uint64_t key, void *value);

/* Removes a key and returns its value, or NULL. Other entries may move. */
void *map_take(struct map *map, uint64_t key);

/* Passes each value to `release`, if there is one, and leaves an empty table. */
void map_destroy(struct map *map, void (*release)(void *value));
