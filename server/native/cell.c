#include "server/native/cell.h"

#include <stdlib.h>

enum {
    SHEET_WORDS = TILE_PIXELS + MAX_LANES,
    /* What an entry points at was written long ago, often by another core. */
    PREFETCH_ENTRIES = 4,
    PREFETCH_LINES = 3,
};

/* The sheet's words, filled in if it was one value until now. NULL if memory ran out. */
static uint32_t *open_sheet(struct sheet *sheet, const struct kernels *kernels)
{
    if (sheet->varied)
        return sheet->words;
    if (!sheet->words)
        sheet->words = aligned_alloc(CACHE_LINE, sizeof(uint32_t[SHEET_WORDS]));
    sheet->varied = sheet->words != NULL;
    if (sheet->varied)
        kernels->fill_words(sheet->words, SHEET_WORDS, sheet->value);
    return sheet->words;
}

static bool clear_sheet(struct sheet *sheet, const struct kernels *kernels, struct box tile,
                        struct box box, uint32_t value, uint32_t mask)
{
    bool is_whole = box.left == tile.left && box.bottom == tile.bottom && box.right == tile.right &&
                    box.top == tile.top;
    if (!mask)
        return true;
    if (is_whole && (mask == UINT32_MAX || !sheet->varied)) {
        sheet->value = (sheet->value & ~mask) | (value & mask);
        sheet->varied = false;
        return true;
    }
    uint32_t *words = open_sheet(sheet, kernels);
    for (int32_t y = box.bottom; words && y < box.top; y++) {
        uint32_t *row = words + (size_t)(y - tile.bottom) * TILE_SIDE;
        for (int32_t x = box.left - tile.left; x < box.right - tile.left; x++)
            row[x] = (row[x] & ~mask) | (value & mask);
    }
    return words != NULL;
}

static bool draw_shape(struct cell *cell, const struct kernels *kernels, struct box tile,
                       const struct shape *shape)
{
    struct box box = box_meet(shape->box, tile);
    if (box_is_empty(box))
        return true;
    if (shape->kind == SHAPE_CLEAR) {
        const struct clearing *with = &shape->clearing;
        return clear_sheet(&cell->color, kernels, tile, box, with->color, with->color_mask) &&
               clear_sheet(&cell->depth, kernels, tile, box, with->depth, with->depth_mask);
    }
    bool has_depth = shape->style->depth_test || shape->style->stencil_test;
    struct target target = {open_sheet(&cell->color, kernels),
                            has_depth ? open_sheet(&cell->depth, kernels) : NULL, tile};
    if (!target.color || (has_depth && !target.depth))
        return false;
    kernels->fill_shape(shape, &target);
    return true;
}

static bool draw_specks(struct cell *cell, const struct kernels *kernels, const struct entry *entry)
{
    struct target target = {.color = open_sheet(&cell->color, kernels),
                            .depth = open_sheet(&cell->depth, kernels)};
    if (!target.color || !target.depth)
        return false;
    kernels->draw_specks(entry, &target);
    return true;
}

static void prefetch(const struct entry *entry)
{
    for (size_t line = 0; line < PREFETCH_LINES; line++)
        __builtin_prefetch((const char *)entry->shape + line * CACHE_LINE);
}

bool cell_draw(struct cell *cell, const struct kernels *kernels, struct box box)
{
    bool complete = true;
    for (const struct parcel *parcel = cell->first; parcel; parcel = parcel->next) {
        for (uint32_t i = 0; i < parcel->count; i++) {
            const struct entry *entry = &parcel->entries[i];
            if (i + PREFETCH_ENTRIES < parcel->count)
                prefetch(entry + PREFETCH_ENTRIES);
            if (!entry->speck_count)
                complete &= draw_shape(cell, kernels, box, entry->shape);
            else if (entry->tile == parcel->tile)
                complete &= draw_specks(cell, kernels, entry);
        }
    }
    cell->first = NULL;
    return complete;
}

void cell_add(struct cell *cell, struct parcel *parcel)
{
    parcel->next = NULL;
    *(cell->first ? &cell->last->next : &cell->first) = parcel;
    cell->last = parcel;
}

void cell_reset(struct cell *cell, uint32_t color, uint32_t depth)
{
    *cell = (struct cell){.color = {cell->color.words, color, false},
                          .depth = {cell->depth.words, depth, false}};
}

void cell_destroy(struct cell *cell)
{
    free(cell->color.words);
    free(cell->depth.words);
}
