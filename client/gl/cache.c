#include "client/gl/cache.h"

#include <stdlib.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "client/gl/context.h"
#include "proto/wire/message.h"

#define CACHE_MAX_SIZE (128 * MIB)
#define CACHE_MAX_ENTRIES 65536

struct cache_entry {
    XXH128_hash_t hash;
    size_t size;
    uint32_t id;
    struct cache_entry *older;
    struct cache_entry *newer;
};

void cache_destroy(struct cache *cache)
{
    map_destroy(&cache->entries, free);
    bytes_destroy(&cache->free_ids);
    *cache = (struct cache){0};
}

uint32_t cache_new_id(struct cache *cache)
{
    if (cache->free_ids.size == 0)
        return ++cache->last_id;
    cache->free_ids.size -= sizeof(uint32_t);
    return *(uint32_t *)(cache->free_ids.data + cache->free_ids.size);
}

void cache_free_buffer(struct cache *cache, uint32_t id)
{
    if (!cache->session)
        return;
    context_control(cache->session, FREE_BUFFER, .free_buffer = id);
    /* Without the memory, the id is merely not used again. */
    bytes_append(&cache->free_ids, &id, sizeof id);
}

void cache_upload(struct cache *cache, uint32_t id, const void *data, size_t size, size_t from,
                  size_t to)
{
    Wire__Upload upload = WIRE__UPLOAD__INIT;
    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_UPLOAD;
    command.upload = &upload;
    upload.buffer = id;
    upload.fresh = to - from == size;
    for (upload.offset = from; upload.offset < to; upload.offset += upload.data.len) {
        upload.size = upload.fresh ? size : 0;
        upload.data.data = (uint8_t *)data + upload.offset;
        upload.data.len = MIN(to - upload.offset, MESSAGE_PART_SIZE);
        commands_add(cache->session, &command);
        upload.fresh = false;
    }
}

static void unlink_entry(struct cache *cache, const struct cache_entry *entry)
{
    *(entry->older ? &entry->older->newer : &cache->oldest) = entry->newer;
    *(entry->newer ? &entry->newer->older : &cache->newest) = entry->older;
}

static void link_newest(struct cache *cache, struct cache_entry *entry)
{
    entry->older = cache->newest;
    entry->newer = NULL;
    *(cache->newest ? &cache->newest->newer : &cache->oldest) = entry;
    cache->newest = entry;
}

uint32_t cache_place(struct cache *cache, const void *data, size_t size)
{
    XXH128_hash_t hash = XXH3_128bits(data, size);
    struct cache_entry *entry = map_get(&cache->entries, hash.low64);
    if (entry) {
        unlink_entry(cache, entry);
    } else {
        entry = calloc(1, sizeof *entry);
        if (!entry || !map_put(&cache->entries, hash.low64, entry)) {
            free(entry);
            return 0;
        }
        entry->id = cache_new_id(cache);
    }
    link_newest(cache, entry);
    if (entry->size != size || !XXH128_isEqual(entry->hash, hash)) {
        cache->size += size - entry->size;
        entry->hash = hash;
        entry->size = size;
        cache_upload(cache, entry->id, data, size, 0, size);
    }
    return entry->id;
}

void cache_trim(struct cache *cache)
{
    while (cache->oldest &&
           (cache->size > CACHE_MAX_SIZE || cache->entries.count > CACHE_MAX_ENTRIES)) {
        struct cache_entry *entry = cache->oldest;
        unlink_entry(cache, entry);
        cache->size -= entry->size;
        cache_free_buffer(cache, entry->id);
        free(map_take(&cache->entries, entry->hash.low64));
    }
}
