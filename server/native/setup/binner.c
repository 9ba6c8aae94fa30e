#include "server/native/setup/binner.h"

#include <string.h>

/* Thousands of huge shapes would need an entry each in thousands of tiles. Once a job has sorted
 * this many entries, the rest go into one list that every tile reads, which bounds its memory. */
enum {
    MAX_SORTED = 32 * BINS_ENTRIES
};
_Static_assert(sizeof(struct entry[BINS_ENTRIES]) <= ARENA_LARGEST_PIECE, "entries fit an arena");

static void send_parcel(struct bins *bins, uint32_t tile, struct entry *entries, uint32_t count)
{
    struct parcel *parcel = bins_take(bins, sizeof *parcel);
    if (!parcel)
        return;
    *parcel = (struct parcel){.entries = entries, .count = count, .tile = tile};
    *bins->last = parcel;
    bins->last = &parcel->next;
}

/* A counting sort, which visits only the tiles that have entries. */
static void send_sorted(struct bins *bins, struct entry *sorted)
{
    uint32_t touched = 0;
    for (uint32_t i = 0; i < bins->count; i++) {
        uint32_t tile = bins->entries[i].tile;
        bins->touched[touched] = tile;
        touched += bins->tally[tile]++ == 0;
    }
    for (uint32_t i = 0, start = 0; i < touched; i++) {
        uint32_t tile = bins->touched[i];
        uint32_t count = bins->tally[tile];
        send_parcel(bins, tile, sorted + start, count);
        bins->tally[tile] = (uint16_t)start;
        start += count;
    }
    for (uint32_t i = 0; i < bins->count; i++)
        sorted[bins->tally[bins->entries[i].tile]++] = bins->entries[i];
    for (uint32_t i = 0; i < touched; i++)
        bins->tally[bins->touched[i]] = 0;
    bins->sorted += bins->count;
}

static void send_to_all(struct bins *bins, struct entry *copy)
{
    memcpy(copy, bins->entries, bins->count * sizeof *copy);
    for (uint32_t tile = 0; tile < bins->tile_count; tile++)
        send_parcel(bins, tile, copy, bins->count);
}

static void flush(struct bins *bins)
{
    struct entry *entries = bins->count ? bins_take(bins, bins->count * sizeof *entries) : NULL;
    if (entries && !bins->unsorted)
        send_sorted(bins, entries);
    else if (entries)
        send_to_all(bins, entries);
    bins->count = 0;
}

static void add_entry(struct bins *bins, struct entry entry)
{
    if (bins->count == BINS_ENTRIES)
        flush(bins);
    bins->entries[bins->count++] = entry;
}

static bool reaches_tile(const struct shape *shape, int32_t column, int32_t row)
{
    for (unsigned i = 0; i < shape->corner_count; i++) {
        struct edge edge = shape_edge(shape, i, column * TILE_SIDE, row * TILE_SIDE);
        int64_t best_step = MAX(edge.step_x, 0) + MAX(edge.step_y, 0);
        if (edge.value + best_step * (TILE_SIDE - 1) < 0)
            return false;
    }
    return true;
}

void bins_add_shape(struct bins *bins, const struct shape *shape)
{
    const struct box *box = &shape->box;
    struct box tiles = {box->left >> TILE_BITS, box->bottom >> TILE_BITS,
                        ((box->right - 1) >> TILE_BITS) + 1, ((box->top - 1) >> TILE_BITS) + 1};
    int32_t columns = tiles.right - tiles.left;
    int32_t rows = tiles.top - tiles.bottom;
    /* Sorting may end only between shapes, or a tile would see one twice. */
    if (bins->sorted >= MAX_SORTED && !bins->unsorted) {
        flush(bins);
        bins->unsorted = true;
    }
    if (bins->unsorted) {
        add_entry(bins, (struct entry){.shape = shape});
        return;
    }
    bool is_thin = columns == 1 || rows == 1;
    for (int32_t row = tiles.bottom; row < tiles.top; row++) {
        for (int32_t column = tiles.left; column < tiles.right; column++) {
            uint32_t tile = (uint32_t)row * bins->columns + (uint32_t)column;
            if (is_thin || reaches_tile(shape, column, row))
                add_entry(bins, (struct entry){.shape = shape, .tile = tile});
        }
    }
}

struct specks *bins_add_specks(struct bins *bins, uint32_t tile)
{
    struct specks *specks = bins_take(bins, sizeof *specks);
    if (!specks)
        return NULL;
    for (size_t at = 0; at < sizeof *specks; at += CACHE_LINE)
        __builtin_prefetch((const char *)specks + at, 1);
    specks->count = 0;
    specks->order = bins->order;
    bins->gathering[tile] = (struct gathering){specks, bins->lot};
    add_entry(bins, (struct entry){.specks = specks, .tile = tile, .has_specks = true});
    return specks;
}

void bins_enter(struct bins *bins, uint32_t stretch, enum order order)
{
    bins->lot += stretch != bins->stretch;
    bins->stretch = stretch;
    bins->order = order;
}

void bins_open(struct bins *bins, struct arena *arena, uint64_t round, uint32_t columns,
               uint32_t rows, struct parcel **parcels)
{
    bins->lot += round != bins->round;
    bins->round = round;
    bins->arena = arena;
    bins->columns = columns;
    bins->tile_count = columns * rows;
    bins->last = parcels;
    bins->sorted = 0;
    bins->unsorted = false;
    bins->failed = false;
}

bool bins_close(struct bins *bins)
{
    flush(bins);
    return !bins->failed;
}
