#include "server/native/setup/binner.h"

#include <string.h>

/* Thousands of huge primitives would need an entry each in thousands of tiles. Once a job has
 * sorted this many entries, the rest go into one list that every tile reads, which bounds its
 * memory. */
enum {
    MAX_SORTED = 32 * BINNER_ENTRIES
};
_Static_assert(sizeof(struct bin_entry[BINNER_ENTRIES]) <= SCRATCH_LARGEST_PIECE,
               "entries fit a page");

static void send_block(struct binner *binner, uint32_t tile, struct bin_entry *entries,
                       uint32_t count)
{
    struct bin_block *block = binner_take(binner, sizeof *block);
    if (!block)
        return;
    *block = (struct bin_block){.entries = entries, .count = count, .tile = tile};
    *binner->last = block;
    binner->last = &block->next;
}

/* A counting sort, which visits only the tiles that have entries. */
static void send_sorted(struct binner *binner, struct bin_entry *sorted)
{
    uint32_t touched = 0;
    for (uint32_t i = 0; i < binner->count; i++) {
        uint32_t tile = binner->entries[i].tile;
        binner->touched[touched] = tile;
        touched += binner->tally[tile]++ == 0;
    }
    for (uint32_t i = 0, start = 0; i < touched; i++) {
        uint32_t tile = binner->touched[i];
        uint32_t count = binner->tally[tile];
        send_block(binner, tile, sorted + start, count);
        binner->tally[tile] = (uint16_t)start;
        start += count;
    }
    for (uint32_t i = 0; i < binner->count; i++)
        sorted[binner->tally[binner->entries[i].tile]++] = binner->entries[i];
    for (uint32_t i = 0; i < touched; i++)
        binner->tally[binner->touched[i]] = 0;
    binner->sorted += binner->count;
}

static void send_to_all(struct binner *binner, struct bin_entry *copy)
{
    memcpy(copy, binner->entries, binner->count * sizeof *copy);
    for (uint32_t tile = 0; tile < binner->tile_count; tile++)
        send_block(binner, tile, copy, binner->count);
}

void binner_flush(struct binner *binner)
{
    struct bin_entry *entries =
        binner->count ? binner_take(binner, binner->count * sizeof *entries) : NULL;
    if (entries && !binner->unsorted)
        send_sorted(binner, entries);
    else if (entries)
        send_to_all(binner, entries);
    binner->count = 0;
}

static bool reaches_tile(const struct primitive *primitive, int32_t column, int32_t row)
{
    for (unsigned i = 0; i < primitive->corner_count; i++) {
        struct edge edge = primitive_edge(primitive, i, column * TILE_SIDE, row * TILE_SIDE);
        int64_t best_step = MAX(edge.step_x, 0) + MAX(edge.step_y, 0);
        if (edge.value + best_step * (TILE_SIDE - 1) < 0)
            return false;
    }
    return true;
}

/* Sorting may end only between primitives, or a tile would see one twice. */
static bool is_sorting(struct binner *binner)
{
    if (binner->sorted >= MAX_SORTED && !binner->unsorted) {
        binner_flush(binner);
        binner->unsorted = true;
    }
    return !binner->unsorted;
}

void binner_add_to_tiles(struct binner *binner, struct bin_entry entry, struct box tiles)
{
    if (!is_sorting(binner)) {
        binner_add_entry(binner, entry);
        return;
    }
    bool may_miss = entry.kind == ENTRY_PRIMITIVE && tiles.right - tiles.left > 1 &&
                    tiles.top - tiles.bottom > 1;
    for (int32_t row = tiles.bottom; row < tiles.top; row++) {
        for (int32_t column = tiles.left; column < tiles.right; column++) {
            entry.tile = (uint32_t)row * binner->columns + (uint32_t)column;
            if (!may_miss || reaches_tile(entry.primitive, column, row))
                binner_add_entry(binner, entry);
        }
    }
}

void binner_add_primitive(struct binner *binner, const struct primitive *primitive)
{
    binner_add_to_tiles(binner, (struct bin_entry){.primitive = primitive},
                        tiles_under(primitive->box));
}

struct fragment_list *binner_add_list(struct binner *binner, uint32_t tile)
{
    struct fragment_list *list = binner_take(binner, sizeof *list);
    if (!list)
        return NULL;
    for (size_t at = 0; at < sizeof *list; at += CACHE_LINE)
        __builtin_prefetch((const char *)list + at, 1);
    list->count = 0;
    list->order = binner->order;
    binner->open[tile] = (struct open_list){list, binner->generation};
    binner_add_entry(binner, (struct bin_entry){.list = list, .tile = tile, .kind = ENTRY_LIST});
    return list;
}

void binner_enter(struct binner *binner, uint32_t sequence, enum order order)
{
    binner->generation += sequence != binner->sequence;
    binner->sequence = sequence;
    binner->order = order;
}

void binner_open(struct binner *binner, struct scratch *scratch, uint64_t round, uint32_t columns,
                 uint32_t rows, struct bin_block **blocks)
{
    binner->generation += round != binner->round;
    binner->round = round;
    binner->scratch = scratch;
    binner->columns = columns;
    binner->tile_count = columns * rows;
    binner->last = blocks;
    binner->sorted = 0;
    binner->unsorted = false;
    binner->failed = false;
}

bool binner_close(struct binner *binner)
{
    binner_flush(binner);
    return !binner->failed;
}
