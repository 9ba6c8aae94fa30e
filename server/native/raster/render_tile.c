#include "server/native/raster/render_tile.h"
#include "server/native/raster/target.h"

#include <stdlib.h>

enum {
    SHEET_WORDS = TILE_PIXELS + MAX_LANES,
    /* Shapes that cover much of a tile wait, to be drawn nearest first and hide the others. */
    LARGE_PIXELS = TILE_PIXELS / 4,
    MOST_WAITING = 32,
    /* What an entry points at was written long ago, often by another core. */
    SHAPES_AHEAD = 4,
    SHAPE_LINES = 3,
};

/* A cell while it is drawn. */
struct painter {
    struct cell *cell;
    struct sheet *rank;
    const struct kernels *kernels;
    struct box box;
    bool complete;
    unsigned waiting_count;
    struct waiting {
        const struct shape *shape;
        float depth;
    } waiting[MOST_WAITING]; /* Nearest first. They all have one order. */
};

/* The sheet's words, filled in if it was one value until now. NULL if memory ran out. */
static uint32_t *open_sheet(struct painter *painter, struct sheet *sheet)
{
    if (sheet->varied)
        return sheet->words;
    if (!sheet->words)
        sheet->words = aligned_alloc(CACHE_LINE, sizeof(uint32_t[SHEET_WORDS]));
    sheet->varied = sheet->words != NULL;
    painter->complete &= sheet->varied;
    if (sheet->varied)
        painter->kernels->fill_words(sheet->words, SHEET_WORDS, sheet->value);
    return sheet->words;
}

/* False if memory has run out. */
static bool open_target(struct painter *painter, bool depth, bool rank, struct target *target)
{
    struct cell *cell = painter->cell;
    *target = (struct target){open_sheet(painter, &cell->color),
                              depth ? open_sheet(painter, &cell->depth) : NULL,
                              rank ? open_sheet(painter, painter->rank) : NULL, painter->box};
    return painter->complete;
}

static void clear_sheet(struct painter *painter, struct sheet *sheet, struct box box,
                        uint32_t value, uint32_t mask)
{
    struct box tile = painter->box;
    if (!mask)
        return;
    if (box_area(box) == box_area(tile) && (mask == UINT32_MAX || !sheet->varied)) {
        sheet->value = (sheet->value & ~mask) | (value & mask);
        sheet->varied = false;
        return;
    }
    uint32_t *words = open_sheet(painter, sheet);
    for (int32_t y = box.bottom; words && y < box.top; y++) {
        uint32_t *row = words + (size_t)(y - tile.bottom) * TILE_SIDE;
        for (int32_t x = box.left - tile.left; x < box.right - tile.left; x++)
            row[x] = (row[x] & ~mask) | (value & mask);
    }
}

static void fill_shape(struct painter *painter, const struct shape *shape)
{
    struct target target;
    bool has_depth = shape->style->depth_test || shape->style->stencil_test;
    if (open_target(painter, has_depth, shape->order != IN_ORDER, &target))
        painter->kernels->fill_shape(shape, &target);
}

static void draw_waiting(struct painter *painter)
{
    for (unsigned i = 0; i < painter->waiting_count; i++)
        fill_shape(painter, painter->waiting[i].shape);
    painter->waiting_count = 0;
}

/* Nothing may overtake a shape of another order. */
static void make_way(struct painter *painter, enum order order)
{
    if (painter->waiting_count && painter->waiting[0].shape->order != order)
        draw_waiting(painter);
}

static void let_wait(struct painter *painter, const struct shape *shape, struct box box)
{
    const struct slopes *slopes = &shape->slopes;
    float depth = slopes->first_depth +
                  slopes->depth[0] * ((float)(box.left + box.right) / 2 - slopes->origin[0]) +
                  slopes->depth[1] * ((float)(box.bottom + box.top) / 2 - slopes->origin[1]);
    unsigned at = painter->waiting_count++;
    for (; at > 0 && painter->waiting[at - 1].depth > depth; at--)
        painter->waiting[at] = painter->waiting[at - 1];
    painter->waiting[at] = (struct waiting){shape, depth};
    if (painter->waiting_count == MOST_WAITING)
        draw_waiting(painter);
}

static void draw_shape(struct painter *painter, const struct shape *shape)
{
    struct cell *cell = painter->cell;
    struct box box = box_meet(shape->box, painter->box);
    if (box_is_empty(box))
        return;
    make_way(painter, shape->order);
    if (shape->kind == SHAPE_CLEAR) {
        clear_sheet(painter, &cell->color, box, shape->clearing.color, shape->clearing.color_mask);
        clear_sheet(painter, &cell->depth, box, shape->clearing.depth, shape->clearing.depth_mask);
    } else if (shape->order != IN_ORDER && box_area(box) >= LARGE_PIXELS) {
        let_wait(painter, shape, box);
    } else {
        fill_shape(painter, shape);
    }
}

static inline void draw_speck(const struct specks *specks, size_t i, struct target target)
{
    size_t at = specks->place[i];
    uint32_t stored = target.depth[at];
    uint32_t depth = specks->depth[i] | (stored & STENCIL_MASK);
    if (depth > stored)
        return;
    if (__builtin_expect(depth == stored, false) &&
        (specks->rank[i] < target.rank[at]) != (specks->order == FIRST_WINS))
        return;
    target.depth[at] = depth;
    target.color[at] = specks->color[i];
    target.rank[at] = specks->rank[i];
}

/* Meanwhile it fetches the specks that come next, a line for every four. */
static void draw_specks(struct painter *painter, const struct specks *specks, const void *next)
{
    struct target target;
    make_way(painter, specks->order);
    if (!open_target(painter, true, true, &target))
        return;
    size_t count = specks->count;
    size_t i = 0;
    for (const char *line = next; i + 4 <= count; i += 4, line += CACHE_LINE) {
        __builtin_prefetch(line);
#pragma GCC unroll 4
        for (size_t k = 0; k < 4; k++)
            draw_speck(specks, i + k, target);
    }
    for (; i < count; i++)
        draw_speck(specks, i, target);
}

static void prefetch(const void *memory, size_t lines)
{
    for (size_t line = 0; line < lines; line++)
        __builtin_prefetch((const char *)memory + line * CACHE_LINE);
}

static void draw_parcel(struct painter *painter, const struct parcel *parcel)
{
    const struct entry *end = parcel->entries + parcel->count;
    const struct entry *after = parcel->next ? parcel->next->entries : end - 1;
    if (parcel->next)
        __builtin_prefetch(parcel->next->next);
    for (const struct entry *entry = parcel->entries; entry < end; entry++) {
        prefetch((end - entry > SHAPES_AHEAD ? entry + SHAPES_AHEAD : after)->shape, SHAPE_LINES);
        if (!entry->has_specks)
            draw_shape(painter, entry->shape);
        else if (entry->tile == parcel->tile)
            draw_specks(painter, entry->specks, (entry + 1 < end ? entry + 1 : after)->specks);
    }
}

bool cell_draw(struct cell *cell, const struct kernels *kernels, struct box box, bool last)
{
    /* Ranks that need not last stay in this core's cache. */
    _Alignas(CACHE_LINE) uint32_t ranks[SHEET_WORDS];
    struct sheet passing = {.words = ranks};
    struct painter painter = {.cell = cell,
                              .rank = last && !cell->rank.words ? &passing : &cell->rank,
                              .kernels = kernels,
                              .box = box,
                              .complete = true};
    for (; cell->first; cell->first = cell->first->next)
        draw_parcel(&painter, cell->first);
    draw_waiting(&painter);
    return painter.complete;
}

void cell_add(struct cell *cell, struct parcel *parcel)
{
    parcel->next = NULL;
    *(cell->first ? &cell->last->next : &cell->first) = parcel;
    cell->last = parcel;
}

void cell_forget_ranks(struct cell *cell)
{
    free(cell->rank.words);
    cell->rank = (struct sheet){0};
}

void cell_reset(struct cell *cell, uint32_t color, uint32_t depth)
{
    cell->color = (struct sheet){cell->color.words, color, false};
    cell->depth = (struct sheet){cell->depth.words, depth, false};
    cell->first = NULL;
}

void cell_destroy(struct cell *cell)
{
    free(cell->color.words);
    free(cell->depth.words);
    free(cell->rank.words);
}
