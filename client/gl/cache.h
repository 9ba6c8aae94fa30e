/* The geometry that has been sent before, by its contents. What repeats is not sent again, and what
 * nearly repeats goes as its difference. All zeros but for `uploads` is an empty cache. */
#pragma once

#include "client/gl/uploads.h"
#include "proto/base/map.h"

enum {
    DROPPED_SLOTS = 4096
};

struct cache {
    struct uploads *uploads;
    struct map entries;         /* Owns each, by the low half of its hash. */
    struct cache_entry *oldest; /* By when each was last drawn. */
    struct cache_entry *newest;
    size_t size;
    uint32_t dropped[DROPPED_SLOTS]; /* Parts of the hashes of entries that have gone. */
    size_t missed;                   /* The bytes of those that had to be sent again. */

    uint64_t *samples; /* Owned, or NULL. By a hash of each sample, the last entry that had it. */
    size_t copied;     /* The bytes that have been kept for comparing, since any was of use. */
};

void cache_destroy(struct cache *cache);

/* The id of a buffer that has these bytes, uploading them unless that was done before. It lasts
 * until cache_trim. `lasting` data, such as a list's, have no next version. 0 if memory ran out. */
uint32_t cache_place(struct cache *cache, const void *data, size_t size, size_t element_size,
                     bool lasting);

/* Frees the geometry that was drawn longest ago, until the cache is within its bounds. */
void cache_trim(struct cache *cache);
