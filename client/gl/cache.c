#include "client/gl/cache.h"

#include <stdlib.h>
#include <string.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#define CACHE_MAX_SIZE (128 * MIB)
#define CACHE_MAX_ENTRIES 65536

/* A fast link gains little by differences, so it stops copying after this much has been of no use,
 * and from then on copies only a share of what passes. */
#define COPIED_IN_HOPE (16 * MIB)
#define COPIED_SHARE 32

/* A session that gets new geometry for every picture would spend its time on touching new memory.
 * So over a fast link, what has not been drawn for some pictures is dropped while the cache holds
 * more than this. The bound rises by twice what then turns out to be drawn again. */
#define KEPT_IDLE_SIZE (2 * MIB)
#define IDLE_PICTURES 6

enum {
    LEAST_COMPARED_SIZE = 1024,
    SAMPLE_COUNT = 16,
    SAMPLE_SIZE = 8,
    SAMPLE_SLOTS = 1 << 16,
    COMPARED_PLACES = 127,
    PLACE_SIZE = 8,
    /* What differs from an entry in less than this share is its next version. */
    SUCCESSOR_SHARE = 8,
};

struct cache_entry {
    XXH128_hash_t hash;
    size_t size;
    uint32_t id;
    uint64_t drawn_in; /* The count of pictures when it was last drawn. */
    uint8_t *copy;     /* Owned, or NULL. It passes to the entry's next version. */
    struct cache_entry *older;
    struct cache_entry *newer;
};

static void entry_free(void *self)
{
    struct cache_entry *entry = self;
    free(entry->copy);
    free(entry);
}

void cache_destroy(struct cache *cache)
{
    map_destroy(&cache->entries, entry_free);
    free(cache->samples);
    *cache = (struct cache){0};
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

/* The samples lie at uneven steps, so that they do not all meet the same member of a vertex. */
static uint64_t *sample_slot(const struct cache *cache, const uint8_t *data, size_t size,
                             size_t index)
{
    size_t step = size / SAMPLE_COUNT;
    size_t offset = (index * step + index * index * 4 % (step - SAMPLE_SIZE)) & ~(size_t)3;
    return &cache->samples[XXH3_64bits_withSeed(data + offset, SAMPLE_SIZE,
                                                size * SAMPLE_COUNT + index) %
                           SAMPLE_SLOTS];
}

/* In how many of some places two arrays agree. */
static unsigned likeness(const uint8_t *one, const uint8_t *other, size_t size)
{
    unsigned same = 0;
    for (size_t i = 0; i < COMPARED_PLACES; i++) {
        size_t offset = i * (size - PLACE_SIZE) / COMPARED_PLACES;
        same += memcmp(one + offset, other + offset, PLACE_SIZE) == 0;
    }
    return same;
}

/* Of the entries that share a sample with new data and can be compared with them, the most like
 * them. It enters `key` under the new data's samples. */
static struct cache_entry *find_similar(struct cache *cache, const uint8_t *data, size_t size,
                                        uint64_t key)
{
    struct cache_entry *best = NULL;
    unsigned most = 0;
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        uint64_t *slot = sample_slot(cache, data, size, i);
        struct cache_entry *entry = map_get(&cache->entries, *slot);
        *slot = key;
        if (!entry || entry == best || !entry->copy || entry->size != size)
            continue;
        unsigned same = likeness(data, entry->copy, size);
        if (same > most) {
            best = entry;
            most = same;
        }
    }
    return best;
}

static uint8_t *room_for_copy(struct cache *cache, size_t size)
{
    if (cache->copied + size > COPIED_IN_HOPE &&
        !commands_are_compressed(cache->uploads->session)) {
        cache->copied -= MIN(cache->copied, size / COPIED_SHARE);
        return NULL;
    }
    cache->copied = MIN(cache->copied + size, COPIED_IN_HOPE);
    return size <= CACHE_MAX_SIZE ? malloc(size) : NULL;
}

static void send_entry(struct cache *cache, struct cache_entry *entry, struct upload *upload,
                       bool lasting)
{
    bool compared =
        !lasting && upload->size >= LEAST_COMPARED_SIZE && uploads_can_differ(cache->uploads);
    if (compared && !cache->samples)
        cache->samples = calloc(SAMPLE_SLOTS, sizeof *cache->samples);
    compared = compared && cache->samples;
    struct cache_entry *similar =
        compared ? find_similar(cache, upload->data, upload->size, entry->hash.low64) : NULL;
    if (similar) {
        upload->base = similar->id;
        upload->old = similar->copy;
    }
    size_t sent = uploads_send(cache->uploads, upload);
    if (sent < upload->size)
        cache->copied = 0;
    if (similar && sent < upload->size / SUCCESSOR_SHARE) {
        entry->copy = similar->copy;
        similar->copy = NULL;
    } else if (compared) {
        entry->copy = room_for_copy(cache, upload->size);
    }
    if (entry->copy)
        memcpy(entry->copy, upload->data, upload->size);
}

uint32_t cache_place(struct cache *cache, const void *data, size_t size, size_t element_size,
                     bool lasting)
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
        entry->id = uploads_new_id(cache->uploads);
        if (cache->dropped[hash.low64 % DROPPED_SLOTS] == (uint32_t)hash.high64)
            cache->missed += size;
    }
    entry->drawn_in = commands_picture_count(cache->uploads->session);
    link_newest(cache, entry);
    if (entry->size != size || !XXH128_isEqual(entry->hash, hash)) {
        cache->size += size - entry->size;
        entry->hash = hash;
        entry->size = size;
        free(entry->copy);
        entry->copy = NULL;
        send_entry(cache, entry,
                   &(struct upload){entry->id, data, size, .to = size, .anew = true,
                                    .element_size = element_size},
                   lasting);
    }
    return entry->id;
}

static bool drops_oldest(const struct cache *cache)
{
    fl_session *session = cache->uploads->session;
    if (cache->size > CACHE_MAX_SIZE || cache->entries.count > CACHE_MAX_ENTRIES)
        return true;
    return cache->size > KEPT_IDLE_SIZE + 2 * cache->missed &&
           commands_picture_count(session) - cache->oldest->drawn_in > IDLE_PICTURES &&
           !commands_are_compressed(session);
}

void cache_trim(struct cache *cache)
{
    while (cache->oldest && drops_oldest(cache)) {
        struct cache_entry *entry = cache->oldest;
        unlink_entry(cache, entry);
        cache->size -= entry->size;
        cache->dropped[entry->hash.low64 % DROPPED_SLOTS] = (uint32_t)entry->hash.high64;
        uploads_free_buffer(cache->uploads, entry->id);
        entry_free(map_take(&cache->entries, entry->hash.low64));
    }
}
