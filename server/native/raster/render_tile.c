#include "server/native/raster/render_tile.h"
#include "server/native/raster/target.h"

#include <stdlib.h>

enum {
    BUFFER_WORDS = TILE_PIXELS + MAX_LANES,
    /* Primitives that cover much of a tile wait, to be drawn nearest first and hide the others. */
    LARGE_PIXELS = TILE_PIXELS / 4,
    MOST_WAITING = 32,
    /* What an entry points at was written long ago, often by another core. */
    PRIMITIVES_AHEAD = 4,
    PRIMITIVE_LINES = 3,
};

/* A tile while it is drawn. */
struct tile_renderer {
    struct render_tile *tile;
    struct tile_buffer *rank;
    const struct kernels *kernels;
    struct box box;
    bool complete;
    unsigned waiting_count;
    struct waiting {
        const struct primitive *primitive;
        float depth;
    } waiting[MOST_WAITING]; /* Nearest first. They all have one order. */
};

/* The buffer's words, filled in if it was one value until now. NULL if memory ran out. */
static uint32_t *open_buffer(struct tile_renderer *renderer, struct tile_buffer *buffer)
{
    if (buffer->varied)
        return buffer->words;
    if (!buffer->words)
        buffer->words = aligned_alloc(CACHE_LINE, sizeof(uint32_t[BUFFER_WORDS]));
    buffer->varied = buffer->words != NULL;
    renderer->complete &= buffer->varied;
    if (buffer->varied)
        renderer->kernels->fill_words(buffer->words, BUFFER_WORDS, buffer->value);
    return buffer->words;
}

/* False if memory has run out. */
static bool open_target(struct tile_renderer *renderer, bool depth, bool rank,
                        struct tile_target *target)
{
    struct render_tile *tile = renderer->tile;
    *target = (struct tile_target){
        open_buffer(renderer, &tile->color), depth ? open_buffer(renderer, &tile->depth) : NULL,
        rank ? open_buffer(renderer, renderer->rank) : NULL, renderer->box};
    return renderer->complete;
}

static void clear_buffer(struct tile_renderer *renderer, struct tile_buffer *buffer, struct box box,
                         uint32_t value, uint32_t mask)
{
    struct box area = renderer->box;
    if (!mask)
        return;
    if (box_area(box) == box_area(area) && (mask == UINT32_MAX || !buffer->varied)) {
        buffer->value = (buffer->value & ~mask) | (value & mask);
        buffer->varied = false;
        return;
    }
    uint32_t *words = open_buffer(renderer, buffer);
    for (int32_t y = box.bottom; words && y < box.top; y++) {
        uint32_t *row = words + (size_t)(y - area.bottom) * TILE_SIDE;
        for (int32_t x = box.left - area.left; x < box.right - area.left; x++)
            row[x] = (row[x] & ~mask) | (value & mask);
    }
}

static void fill_primitive(struct tile_renderer *renderer, const struct primitive *primitive)
{
    struct tile_target target;
    bool has_depth = primitive->render->depth_test || primitive->render->stencil_test;
    if (open_target(renderer, has_depth, primitive->order != IN_ORDER, &target))
        renderer->kernels->fill_primitive(primitive, &target);
}

static void draw_waiting(struct tile_renderer *renderer)
{
    for (unsigned i = 0; i < renderer->waiting_count; i++)
        fill_primitive(renderer, renderer->waiting[i].primitive);
    renderer->waiting_count = 0;
}

/* Nothing may overtake a primitive of another order. */
static void make_way(struct tile_renderer *renderer, enum order order)
{
    if (renderer->waiting_count && renderer->waiting[0].primitive->order != order)
        draw_waiting(renderer);
}

static void let_wait(struct tile_renderer *renderer, const struct primitive *primitive,
                     struct box box)
{
    const struct gradients *gradients = &primitive->gradients;
    float depth = gradients->first_depth +
                  gradients->depth[0] * ((float)(box.left + box.right) / 2 - gradients->origin[0]) +
                  gradients->depth[1] * ((float)(box.bottom + box.top) / 2 - gradients->origin[1]);
    unsigned at = renderer->waiting_count++;
    for (; at > 0 && renderer->waiting[at - 1].depth > depth; at--)
        renderer->waiting[at] = renderer->waiting[at - 1];
    renderer->waiting[at] = (struct waiting){primitive, depth};
    if (renderer->waiting_count == MOST_WAITING)
        draw_waiting(renderer);
}

static void draw_primitive(struct tile_renderer *renderer, const struct primitive *primitive)
{
    struct render_tile *tile = renderer->tile;
    struct box box = box_meet(primitive->box, renderer->box);
    if (box_is_empty(box))
        return;
    make_way(renderer, primitive->order);
    if (primitive->kind == PRIMITIVE_CLEAR) {
        clear_buffer(renderer, &tile->color, box, primitive->clearing.color,
                     primitive->clearing.color_mask);
        clear_buffer(renderer, &tile->depth, box, primitive->clearing.depth,
                     primitive->clearing.depth_mask);
    } else if (primitive->order != IN_ORDER && box_area(box) >= LARGE_PIXELS) {
        let_wait(renderer, primitive, box);
    } else {
        fill_primitive(renderer, primitive);
    }
}

static inline void draw_fragment(const struct fragment_list *list, size_t i,
                                 struct tile_target target)
{
    size_t at = list->place[i];
    uint32_t stored = target.depth[at];
    uint32_t depth = list->depth[i] | (stored & STENCIL_MASK);
    if (depth > stored)
        return;
    if (__builtin_expect(depth == stored, false) &&
        (list->rank[i] < target.rank[at]) != (list->order == FIRST_WINS))
        return;
    target.depth[at] = depth;
    target.color[at] = list->color[i];
    target.rank[at] = list->rank[i];
}

/* Meanwhile it fetches the fragment lists that come next, a line for every four. */
static void draw_list(struct tile_renderer *renderer, const struct fragment_list *list,
                      const void *next)
{
    struct tile_target target;
    make_way(renderer, list->order);
    if (!open_target(renderer, true, true, &target))
        return;
    size_t count = list->count;
    size_t i = 0;
    for (const char *line = next; i + 4 <= count; i += 4, line += CACHE_LINE) {
        __builtin_prefetch(line);
#pragma GCC unroll 4
        for (size_t k = 0; k < 4; k++)
            draw_fragment(list, i + k, target);
    }
    for (; i < count; i++)
        draw_fragment(list, i, target);
}

static void prefetch(const void *memory, size_t lines)
{
    for (size_t line = 0; line < lines; line++)
        __builtin_prefetch((const char *)memory + line * CACHE_LINE);
}

static void draw_block(struct tile_renderer *renderer, const struct bin_block *block)
{
    const struct bin_entry *end = block->entries + block->count;
    const struct bin_entry *after = block->next ? block->next->entries : end - 1;
    if (block->next)
        __builtin_prefetch(block->next->next);
    for (const struct bin_entry *entry = block->entries; entry < end; entry++) {
        prefetch((end - entry > PRIMITIVES_AHEAD ? entry + PRIMITIVES_AHEAD : after)->primitive,
                 PRIMITIVE_LINES);
        if (!entry->has_list)
            draw_primitive(renderer, entry->primitive);
        else if (entry->tile == block->tile)
            draw_list(renderer, entry->list, (entry + 1 < end ? entry + 1 : after)->list);
    }
}

bool render_tile_draw(struct render_tile *tile, const struct kernels *kernels, struct box box,
                      bool last)
{
    /* Ranks that need not last stay in this core's cache. */
    _Alignas(CACHE_LINE) uint32_t ranks[BUFFER_WORDS];
    struct tile_buffer passing = {.words = ranks};
    struct tile_renderer renderer = {.tile = tile,
                                     .rank = last && !tile->rank.words ? &passing : &tile->rank,
                                     .kernels = kernels,
                                     .box = box,
                                     .complete = true};
    for (; tile->first; tile->first = tile->first->next)
        draw_block(&renderer, tile->first);
    draw_waiting(&renderer);
    return renderer.complete;
}

void render_tile_add(struct render_tile *tile, struct bin_block *block)
{
    block->next = NULL;
    *(tile->first ? &tile->last->next : &tile->first) = block;
    tile->last = block;
}

void render_tile_forget_ranks(struct render_tile *tile)
{
    free(tile->rank.words);
    tile->rank = (struct tile_buffer){0};
}

void render_tile_reset(struct render_tile *tile, uint32_t color, uint32_t depth)
{
    tile->color = (struct tile_buffer){tile->color.words, color, false};
    tile->depth = (struct tile_buffer){tile->depth.words, depth, false};
    tile->first = NULL;
}

void render_tile_destroy(struct render_tile *tile)
{
    free(tile->color.words);
    free(tile->depth.words);
    free(tile->rank.words);
}
