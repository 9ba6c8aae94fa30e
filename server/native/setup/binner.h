/* Sorts what a geometry job makes by the tiles that it touches, keeping its order in each. */
#pragma once

#include "server/native/scratch.h"
#include "server/native/setup/primitive.h"
#include "server/native/setup/triangle.h"

enum {
    MAX_TILES = (MAX_VIEWPORT_SIDE / TILE_SIDE) * (MAX_VIEWPORT_SIDE / TILE_SIDE),
    BINNER_ENTRIES = 8192,
};

enum entry_kind {
    ENTRY_PRIMITIVE,
    ENTRY_LIST,
    ENTRY_GROUP,
    ENTRY_FRONT_TRIANGLE,
    ENTRY_BACK_TRIANGLE,
};

struct bin_entry {
    union {
        const struct primitive *primitive;
        const struct fragment_list *list;
        const struct deferred_group *group;
        const struct triangle *triangle;
    };
    uint32_t tile;
    enum entry_kind kind;
};

/* Entries for a tile. It may also hold some that miss the tile. */
struct bin_block {
    struct bin_block *next;
    struct bin_entry *entries;
    uint32_t count;
    uint32_t tile;
};

/* The fragments that a tile is gathering. They may be added to by later jobs of the same
 * thread. */
struct open_list {
    struct fragment_list *list;
    uint64_t generation;
};

struct binner {
    struct scratch *scratch;
    uint64_t round;
    uint32_t sequence;
    enum order order;
    uint64_t generation; /* A new round or sequence changes it, and ends every open list. */
    uint32_t columns;
    uint32_t tile_count;
    struct bin_block **last; /* Where the next bin block is linked. */
    size_t sorted;           /* How many entries this job has sorted. */
    bool unsorted;           /* That was too many, so every tile gets all the rest. */
    bool failed;             /* Memory ran out. */
    uint32_t count;
    struct bin_entry entries[BINNER_ENTRIES];
    uint32_t touched[BINNER_ENTRIES];
    struct open_list open[MAX_TILES];
    uint16_t tally[MAX_TILES]; /* All zero between sorts. */
};

/* Starts a job whose bin blocks will be listed at `blocks`. The binner starts as all zeros.
 * `round` is above 0, and is never the same again once the bin blocks have been drawn. */
void binner_open(struct binner *binner, struct scratch *scratch, uint64_t round, uint32_t columns,
                 uint32_t rows, struct bin_block **blocks);

/* Says what kind of draw comes next. */
void binner_enter(struct binner *binner, uint32_t sequence, enum order order);

/* Ends the job. False if memory ran out in it. */
bool binner_close(struct binner *binner);

/* Memory for primitives and fragment lists, which lasts until their tiles are drawn. NULL if it ran
 * out. */
static inline void *binner_take(struct binner *binner, size_t size)
{
    void *memory = scratch_take(binner->scratch, size);
    binner->failed |= !memory;
    return memory;
}

/* Sorts the entries so far. */
void binner_flush(struct binner *binner);

static inline void binner_add_entry(struct binner *binner, struct bin_entry entry)
{
    if (binner->count == BINNER_ENTRIES)
        binner_flush(binner);
    binner->entries[binner->count++] = entry;
}

/* Adds an entry to some tiles, by column and row. */
void binner_add_to_tiles(struct binner *binner, struct bin_entry entry, struct box tiles);

/* The primitive's box is inside the target, and not empty. */
void binner_add_primitive(struct binner *binner, const struct primitive *primitive);

/* Starts a tile's next open list. NULL if memory ran out. */
struct fragment_list *binner_add_list(struct binner *binner, uint32_t tile);

/* A fragment list for a tile, with room for MAX_LANES more. NULL if memory ran out. */
static inline struct fragment_list *binner_list(struct binner *binner, uint32_t tile)
{
    struct open_list open = binner->open[tile];
    if (open.generation == binner->generation && open.list->count <= LIST_CAPACITY - MAX_LANES)
        return open.list;
    return binner_add_list(binner, tile);
}
