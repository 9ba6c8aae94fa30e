#include "server/native/weld.h"

#include <stdlib.h>
#include <string.h>

#define WELDS_BYTES (48 * MIB)

enum {
    FEWEST_VERTICES = 48,
    MOST_VERTICES = 1 << 22,
    PASSES_BEFORE_WELDING = 2,
    WAYS = 4, /* How many slots a draw may be in. */
};

/* Arrays that have been drawn from. They are only compared, and their data may be gone. */
struct candidate {
    uint64_t drawn;
    bool tried;
    struct weld *weld; /* NULL if it is untried or was not worth keeping. */
    uint64_t slots;
    uint32_t vertex_count;
    struct array arrays[];
};

static uint64_t stir(uint64_t hash, uint64_t value)
{
    hash = (hash ^ value) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 32;
}

static size_t element_size(const struct array *array)
{
    return array->size * value_size(array->type);
}

/* In a welded vertex, every element starts on a boundary that suits any type. */
static size_t padded_size(const struct array *array)
{
    return (element_size(array) + 7) & ~(size_t)7;
}

/* Copies a vertex to a record whose padding is zero, and returns its hash. */
static uint64_t pack_vertex(const struct draw *draw, size_t index, uint64_t *record, size_t words)
{
    memset(record, 0, words * sizeof *record);
    uint8_t *place = (uint8_t *)record;
    for (unsigned i = 0, count = draw_array_count(draw); i < count; i++) {
        const struct array *array = &draw->arrays[i];
        memcpy(place, array->data + index * array->stride, element_size(array));
        place += padded_size(array);
    }
    uint64_t hash = 0;
    for (size_t i = 0; i < words; i++)
        hash = stir(hash, record[i]);
    return hash;
}

/* Fills the indices and the records, and returns how many of those there are: 0 if that would be
 * more than `most`. The search is short, since a missed repeat does no harm. */
static uint32_t merge_vertices(const struct draw *draw, uint32_t *indices, uint64_t *records,
                               size_t words, uint32_t most)
{
    size_t buckets = BIT(64 - __builtin_clzll(most));
    uint32_t *table = calloc(buckets + WAYS, sizeof *table); /* A record's number, plus 1. */
    uint32_t count = 0;
    for (size_t i = 0; table && i < draw->vertex_count && count <= most; i++) {
        uint64_t *record = records + count * words;
        uint32_t *bucket = table + (pack_vertex(draw, i, record, words) & (buckets - 1));
        unsigned way = 0;
        while (way < WAYS && bucket[way] &&
               memcmp(records + (bucket[way] - 1) * words, record, words * sizeof *record) != 0)
            way++;
        if (way == WAYS || !bucket[way])
            bucket[way %= WAYS] = ++count;
        indices[i] = bucket[way] - 1;
    }
    free(table);
    return count <= most ? count : 0;
}

/* NULL if it needs more than `room` bytes, or would not save a third of the vertices. */
static struct weld *weld_new(const struct draw *draw, size_t room)
{
    unsigned array_count = draw_array_count(draw);
    size_t stride = 0;
    for (unsigned i = 0; i < array_count; i++)
        stride += padded_size(&draw->arrays[i]);
    size_t indices_at = sizeof(struct weld) + array_count * sizeof(struct array);
    size_t records_at = indices_at + (draw->vertex_count + 1) / 2 * sizeof(uint32_t[2]);
    if (!stride || records_at + FEWEST_VERTICES * stride > room)
        return NULL;
    uint32_t most =
        (uint32_t)MIN((size_t)draw->vertex_count / 3 * 2, (room - records_at) / stride - 1);
    uint8_t *draft = malloc(records_at + (most + 1) * stride);
    uint32_t count = draft ? merge_vertices(draw, (uint32_t *)(draft + indices_at),
                                            (uint64_t *)(draft + records_at), stride / 8, most)
                           : 0;
    uint8_t *bytes = count ? realloc(draft, records_at + count * stride) : NULL;
    if (!bytes) {
        free(draft);
        return NULL;
    }

    struct weld *weld = (struct weld *)bytes;
    *weld = (struct weld){
        .users = 1,
        .size = records_at + count * stride,
        .vertex_count = count,
        .indices = {.data = bytes + indices_at, .stride = 4, .size = 1, .type = TYPE_UINT},
    };
    for (size_t i = 0, at = records_at; i < array_count; at += padded_size(&draw->arrays[i++])) {
        weld->arrays[i] = draw->arrays[i];
        weld->arrays[i].data = bytes + at;
        weld->arrays[i].stride = (uint32_t)stride;
    }
    return weld;
}

void weld_release(struct weld *weld)
{
    if (weld && --weld->users == 0)
        free(weld);
}

static void forget(struct welds *welds, struct candidate **slot)
{
    if (*slot && (*slot)->weld) {
        welds->size -= (*slot)->weld->size;
        weld_release((*slot)->weld);
    }
    free(*slot);
    *slot = NULL;
}

void welds_empty(struct welds *welds)
{
    for (size_t i = 0; i < WELD_SLOTS; i++)
        forget(welds, &welds->slot[i]);
}

static bool matches(const struct candidate *candidate, const struct draw *draw)
{
    if (!candidate || candidate->slots != draw->slots ||
        candidate->vertex_count != draw->vertex_count)
        return false;
    for (unsigned i = 0, count = draw_array_count(draw); i < count; i++) {
        const struct array *a = &candidate->arrays[i];
        const struct array *b = &draw->arrays[i];
        if (a->version != b->version || a->data != b->data || a->stride != b->stride ||
            a->size != b->size || a->type != b->type || a->normalized != b->normalized)
            return false;
    }
    return true;
}

static uint64_t worth(const struct candidate *candidate)
{
    return candidate ? candidate->drawn : 0;
}

/* A new draw replaces the least used of its slots, and the others age, so that stale ones go. */
static struct candidate *find_candidate(struct welds *welds, const struct draw *draw)
{
    uint64_t hash =
        stir(stir(draw->vertex_count, draw->arrays->version), (uintptr_t)draw->arrays->data);
    struct candidate **ways = welds->slot + hash % (WELD_SLOTS / WAYS) * WAYS;
    struct candidate **least = ways;
    for (unsigned way = 0; way < WAYS; way++) {
        if (matches(ways[way], draw))
            return ways[way];
        if (worth(ways[way]) < worth(*least))
            least = &ways[way];
    }
    for (unsigned way = 0; *least && way < WAYS; way++)
        if (ways[way])
            ways[way]->drawn /= 2;
    forget(welds, least);

    size_t size = draw_array_count(draw) * sizeof(struct array);
    struct candidate *candidate = *least = malloc(sizeof *candidate + size);
    if (candidate) {
        *candidate = (struct candidate){.slots = draw->slots, .vertex_count = draw->vertex_count};
        memcpy(candidate->arrays, draw->arrays, size);
    }
    return candidate;
}

struct weld *welds_find(struct welds *welds, const struct draw *draw, uint64_t drawn)
{
    if (draw->indices.data || drawn < FEWEST_VERTICES || draw->vertex_count > MOST_VERTICES)
        return NULL;

    struct candidate *candidate = find_candidate(welds, draw);
    if (!candidate)
        return NULL;
    candidate->drawn += drawn;
    if (!candidate->tried &&
        candidate->drawn > (uint64_t)PASSES_BEFORE_WELDING * draw->vertex_count) {
        candidate->tried = true;
        candidate->weld = weld_new(draw, WELDS_BYTES - welds->size);
        welds->size += candidate->weld ? candidate->weld->size : 0;
    }
    if (candidate->weld)
        candidate->weld->users++;
    return candidate->weld;
}
