/* The buffers that the server keeps for this session: their ids, their uploads, and the cache of
 * geometry that has been sent before. All zeros but for `session` is an empty one. */
#pragma once

#include "client/library/commands.h"
#include "proto/base/bytes.h"
#include "proto/base/map.h"

struct cache {
    fl_session *session; /* NULL once destroyed, and then nothing more is sent. */
    uint32_t last_id;
    struct bytes free_ids;

    struct map entries;         /* Owns each, by the low half of its hash. */
    struct cache_entry *oldest; /* By when each was last drawn. */
    struct cache_entry *newest;
    size_t size;
};

void cache_destroy(struct cache *cache);

/* An id that no buffer has, until cache_free_buffer frees the buffer with it. */
uint32_t cache_new_id(struct cache *cache);
void cache_free_buffer(struct cache *cache, uint32_t id);

/* Sends bytes `from` to `to` of a buffer's `size`. Sending them all makes the buffer anew. */
void cache_upload(struct cache *cache, uint32_t id, const void *data, size_t size, size_t from,
                  size_t to);

/* The id of a buffer that has these bytes, uploading them unless that was done before. It lasts
 * until cache_trim. 0 if memory ran out. */
uint32_t cache_place(struct cache *cache, const void *data, size_t size);

/* Frees the geometry that was drawn longest ago, until the cache is within its bounds. */
void cache_trim(struct cache *cache);
