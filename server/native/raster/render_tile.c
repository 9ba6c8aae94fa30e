#include "server/native/raster/render_tile.h"

#include <stdlib.h>

#include "server/native/fragment/texel_cache.h"
#include "server/native/raster/per_sample.h"

enum {
    BUFFER_WORDS = TILE_PIXELS + MAX_LANES,
    /* Primitives that cover much of a tile wait, to be drawn nearest first and hide the others. */
    LARGE_PIXELS = TILE_PIXELS / 4,
    MAX_WAITING = 32,
    MAX_TRIANGLES = 256,
    MAX_DEFERRED = 1024,
    /* What an entry points at was written long ago, often by another core. */
    PRIMITIVES_AHEAD = 4,
    TRIANGLES_AHEAD = 16,
    PRIMITIVE_LINES = 3,
};

/* What has taken pixels of a tile, and has yet to shade them. */
struct deferred {
    size_t primitive_count;
    size_t group_count;
    const struct primitive *primitives[MAX_DEFERRED];
    const struct deferred_group *groups[MAX_DEFERRED];
};

/* A tile while it is drawn. */
struct tile_renderer {
    struct image *image[BUFFER_COUNT]; /* Or NULL. */
    size_t tile[BUFFER_COUNT];         /* Its number in each. */
    uint32_t *open[BUFFER_COUNT];      /* The words of each that is ready to be drawn on. */
    struct tile_buffer *rank;
    struct texel_cache *texels;
    struct tile_buffer no_color; /* Stands in for a colour attachment that is missing. */
    unsigned samples;
    const struct kernels *kernels;
    struct box box;
    bool complete;
    struct deferred *deferred;
    size_t triangle_count;
    enum side side;
    const struct triangle *triangles[MAX_TRIANGLES + MAX_LANES]; /* The next to be drawn. */
    unsigned waiting_count;
    struct waiting {
        const struct primitive *primitive;
        float depth;
    } waiting[MAX_WAITING]; /* Nearest first. They all have one order. */
};

static uint32_t *open_buffer(struct tile_renderer *renderer, enum buffer which)
{
    if (renderer->open[which])
        return renderer->open[which];
    struct image *image = renderer->image[which];
    struct tile_buffer *buffer =
        image ? storage_edit(image, renderer->tile[which], which) : &renderer->no_color;
    if (buffer)
        renderer->open[which] = tile_buffer_open(buffer, renderer->samples, renderer->kernels);
    renderer->complete &= renderer->open[which] != NULL;
    return renderer->open[which];
}

/* False if memory has run out. */
static bool open_target(struct tile_renderer *renderer, bool depth, bool stencil, bool ranked,
                        struct tile_target *target)
{
    *target = (struct tile_target){
        .color = open_buffer(renderer, BUFFER_COLOR),
        .depth = depth ? open_buffer(renderer, BUFFER_DEPTH) : NULL,
        .stencil = stencil ? open_buffer(renderer, BUFFER_STENCIL) : NULL,
        .rank = ranked ? tile_buffer_open(renderer->rank, 1, renderer->kernels) : NULL,
        .texels = renderer->texels,
        .box = renderer->box,
    };
    renderer->complete &= !ranked || target->rank;
    return renderer->complete && target->color && (!depth || target->depth) &&
           (!ranked || target->rank);
}

static void clear(struct tile_renderer *renderer, struct box box, const struct clearing *clearing)
{
    for (enum buffer i = 0; i < BUFFER_COUNT; i++) {
        if (!clearing->mask[i])
            continue;
        renderer->open[i] = NULL;
        renderer->complete &= storage_clear_tile(renderer->image[i], renderer->tile[i], i, box,
                                                 clearing->value[i], clearing->mask[i]);
    }
}

static void shade_deferred(struct tile_renderer *renderer)
{
    struct deferred *deferred = renderer->deferred;
    struct tile_target target;
    if ((deferred->primitive_count || deferred->group_count) &&
        open_target(renderer, true, false, true, &target)) {
        target.settled = true;
        for (size_t i = 0; i < deferred->primitive_count; i++)
            renderer->kernels->fill_primitive(deferred->primitives[i], &target);
        renderer->kernels->shade_groups(deferred->groups, deferred->group_count, &target);
    }
    deferred->primitive_count = deferred->group_count = 0;
}

static void defer_primitive(struct tile_renderer *renderer, const struct primitive *primitive)
{
    renderer->deferred->primitives[renderer->deferred->primitive_count++] = primitive;
    if (renderer->deferred->primitive_count == MAX_DEFERRED)
        shade_deferred(renderer);
}

static void defer_group(struct tile_renderer *renderer, const struct deferred_group *group)
{
    renderer->deferred->groups[renderer->deferred->group_count++] = group;
    if (renderer->deferred->group_count == MAX_DEFERRED)
        shade_deferred(renderer);
}

static void fill_primitive(struct tile_renderer *renderer, const struct primitive *primitive)
{
    const struct render_state *render = primitive->render;
    struct tile_target target;
    if (!open_target(renderer, render->depth_test, render->stencil_test,
                     primitive->order != IN_ORDER, &target))
        return;
    uint64_t passed = 0;
    target.passed = render->counter ? &passed : NULL;
    if (renderer->samples > 1)
        fill_each_sample(renderer->kernels, primitive, &target);
    else
        renderer->kernels->fill_primitive(primitive, &target);
    if (render->counter)
        render->counter->passed += passed;
    if (primitive_is_deferred(primitive))
        defer_primitive(renderer, primitive);
}

static void draw_triangles(struct tile_renderer *renderer)
{
    if (!renderer->triangle_count)
        return;
    const struct render_state *render = renderer->triangles[0]->render;
    struct tile_target target;
    if (open_target(renderer, render->depth_test, render->stencil_test, false, &target))
        renderer->kernels->draw_triangles(renderer->triangles, renderer->triangle_count,
                                          renderer->side, &target);
    renderer->triangle_count = 0;
}

static void add_triangle(struct tile_renderer *renderer, const struct triangle *triangle,
                         enum side side)
{
    size_t count = renderer->triangle_count;
    if (count && (count == MAX_TRIANGLES || triangle->render != renderer->triangles[0]->render ||
                  (triangle->render->stencil_test && side != renderer->side)))
        draw_triangles(renderer);
    renderer->side = side;
    renderer->triangles[renderer->triangle_count++] = triangle;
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
    depth = order_flip(primitive->order) ? -depth : depth;
    unsigned at = renderer->waiting_count++;
    for (; at > 0 && renderer->waiting[at - 1].depth > depth; at--)
        renderer->waiting[at] = renderer->waiting[at - 1];
    renderer->waiting[at] = (struct waiting){primitive, depth};
    if (renderer->waiting_count == MAX_WAITING)
        draw_waiting(renderer);
}

static void draw_primitive(struct tile_renderer *renderer, const struct primitive *primitive)
{
    struct box box = box_meet(primitive->box, renderer->box);
    if (box_is_empty(box))
        return;
    draw_triangles(renderer);
    make_way(renderer, primitive->order);
    if (primitive->order == IN_ORDER)
        shade_deferred(renderer);
    if (primitive->kind == PRIMITIVE_CLEAR) {
        clear(renderer, box, &primitive->clearing);
    } else if (primitive->order != IN_ORDER && box_area(box) >= LARGE_PIXELS) {
        let_wait(renderer, primitive, box);
    } else {
        fill_primitive(renderer, primitive);
    }
}

static inline void draw_fragment(const struct fragment_list *list, size_t i, int32_t flip,
                                 struct tile_target target)
{
    size_t at = list->place[i];
    uint32_t stored = target.depth[at];
    uint32_t depth = list->depth[i];
    if (flip ? depth < stored : depth > stored)
        return;
    if (__builtin_expect(depth == stored, false) &&
        (list->rank[i] < target.rank[at]) == last_wins_ties(list->order))
        return;
    target.depth[at] = depth;
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): draw_list has opened the colour. */
    target.color[at] = list->color[i];
    target.rank[at] = list->rank[i];
}

/* Meanwhile it fetches the fragment lists that come next, a line for every four. */
static inline void draw_fragments(const struct fragment_list *list, int32_t flip,
                                  struct tile_target target, const void *next)
{
    size_t count = list->count;
    size_t i = 0;
    for (const char *line = next; i + 4 <= count; i += 4, line += CACHE_LINE) {
        __builtin_prefetch(line);
#pragma GCC unroll 4
        for (size_t k = 0; k < 4; k++)
            draw_fragment(list, i + k, flip, target);
    }
    for (; i < count; i++)
        draw_fragment(list, i, flip, target);
}

static void draw_list(struct tile_renderer *renderer, const struct fragment_list *list,
                      const void *next)
{
    struct tile_target target;
    make_way(renderer, list->order);
    if (!open_target(renderer, true, false, true, &target))
        return;
    if (order_flip(list->order))
        draw_fragments(list, -1, target, next);
    else
        draw_fragments(list, 0, target, next);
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
        if (entry->kind >= ENTRY_FRONT_TRIANGLE) {
            prefetch((end - entry > TRIANGLES_AHEAD ? entry + TRIANGLES_AHEAD : after)->triangle,
                     1);
            add_triangle(renderer, entry->triangle,
                         entry->kind == ENTRY_BACK_TRIANGLE ? BACK : FRONT);
            continue;
        }
        prefetch((end - entry > PRIMITIVES_AHEAD ? entry + PRIMITIVES_AHEAD : after)->primitive,
                 PRIMITIVE_LINES);
        if (entry->kind == ENTRY_PRIMITIVE)
            draw_primitive(renderer, entry->primitive);
        else if (entry->tile == block->tile && entry->kind == ENTRY_GROUP)
            defer_group(renderer, entry->group);
        else if (entry->tile == block->tile)
            draw_list(renderer, entry->list, (entry + 1 < end ? entry + 1 : after)->list);
    }
}

bool render_tile(struct bin *bin, const struct render_target *target, unsigned column, unsigned row,
                 const struct kernels *kernels, bool last)
{
    /* Ranks that need not last stay in this core's cache. */
    _Alignas(CACHE_LINE) uint32_t ranks[BUFFER_WORDS];
    _Alignas(CACHE_LINE) uint32_t no_color[SAMPLES * BUFFER_WORDS];
    struct deferred deferred;
    deferred.primitive_count = deferred.group_count = 0;
    struct texel_cache texels;
    texels.count = 0;
    struct tile_buffer passing = {.words = ranks};
    struct box whole = {0, 0, (int32_t)target->width, (int32_t)target->height};
    struct tile_renderer renderer = {
        .image = {target->color, target->depth_stencil, target->depth_stencil},
        .rank = last && !bin->rank.words ? &passing : &bin->rank,
        .texels = &texels,
        .no_color = {.words = no_color},
        .samples = (target->color ? target->color : target->depth_stencil)->info.samples,
        .kernels = kernels,
        .deferred = &deferred,
        .box = box_within(whole, column * TILE_SIDE, row * TILE_SIDE, TILE_SIDE, TILE_SIDE),
        .complete = true,
    };
    for (enum buffer i = 0; i < BUFFER_COUNT; i++)
        if (renderer.image[i])
            renderer.tile[i] = tile_number(
                renderer.image[i], i == BUFFER_COLOR ? target->color_layer : 0, column, row);
    for (; bin->first; bin->first = bin->first->next)
        draw_block(&renderer, bin->first);
    draw_triangles(&renderer);
    draw_waiting(&renderer);
    shade_deferred(&renderer);
    return renderer.complete;
}

void bin_add(struct bin *bin, struct bin_block *block)
{
    block->next = NULL;
    *(bin->first ? &bin->last->next : &bin->first) = block;
    bin->last = block;
}

void bin_empty(struct bin *bin)
{
    free(bin->rank.words);
    *bin = (struct bin){0};
}
