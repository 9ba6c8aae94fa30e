/* Colours the fragments of a shape's spans, a vector at a time, and merges them into the tile. */
#include "server/native/kernels/merge.h"
#include "server/native/kernels/shading.h"

/* A vector of words in each of a tile's sheets, or NULL where the shape has no use for one. */
struct pixels {
    uint32_t *color;
    uint32_t *depth;
    uint32_t *rank;
};

/* What a loop is compiled for, so that it decides nothing for each vector. */
struct way {
    bool ranked;
    bool plain;
};

INLINE void spread(struct facet *facet, const struct shape *shape, size_t varyings)
{
    float slopes[COUNT_OF(facet->slopes.all)];
    memcpy(slopes, &shape->slopes, sizeof slopes);
#pragma GCC unroll 16
    for (size_t i = 0; i < COUNT_OF(slopes); i++)
        facet->slopes.all[i] = splat(slopes[i]);
    for (size_t i = 0; i < varyings; i++)
#pragma GCC unroll 12
        for (size_t k = 0; k < 12; k++)
            facet->varyings[i][k / 4][k % 4] = splat(shape->varyings[i][k / 4][k % 4]);
}

INLINE vint depth_of(vint stored)
{
    return (vint)((vuint)stored >> STENCIL_BITS);
}

INLINE vint with_depth(vint stored, vint depth)
{
    return (vint)((vuint)depth << STENCIL_BITS) | (stored & STENCIL_MASK);
}

INLINE void draw_ranked(const struct shape *restrict shape, bool plain, const struct facet *facet,
                        struct pixels pixels, struct fragments *fragments)
{
    vint stored = load_int(pixels.depth);
    vint depth = depth_at(&facet->slopes, to_float(fragments->x), to_float(fragments->y));
    if (!any(fragments->live & (depth - depth_of(stored) - 1)))
        return;
    vint rank = splat_int((int32_t)shape->rank);
    vint wins_ties = (rank - load_int(pixels.rank)) >> 31 ^ (shape->order == LAST_WINS ? -1 : 0);
    fragments->live &= (depth - depth_of(stored) + wins_ties) >> 31;

    shade(shape->style, shape->kind, plain, facet, fragments);
    vint color = pack_color(fragments->color) | (int32_t)shape->style->forced_alpha;
    store_where(pixels.color, fragments->live, color);
    store_where(pixels.depth, fragments->live, with_depth(stored, depth));
    store_where(pixels.rank, fragments->live, rank);
}

INLINE void draw_in_order(const struct shape *restrict shape, bool plain, const struct facet *facet,
                          struct pixels pixels, struct fragments *fragments)
{
    const struct style *style = shape->style;
    const struct gl_state *state = &style->state;
    vint stored = pixels.depth ? load_int(pixels.depth) : splat_int(0);
    vint depth = splat_int(0);
    vint near_enough = splat_int(-1);
    if (style->depth_test) {
        depth = depth_at(&facet->slopes, to_float(fragments->x), to_float(fragments->y));
        near_enough = compare(state->depth.func, depth, depth_of(stored));
        if (!style->stencil_test && !any(fragments->live & near_enough))
            return;
    }

    shade(style, shape->kind, plain, facet, fragments);
    vint live = fragments->live;
    if (style->stencil_test)
        live = test_stencil(&state->stencil.side[shape->side], live, near_enough, &stored);
    live &= near_enough;
    if (style->depth_test && state->depth.mask)
        stored = pick_int(live, with_depth(stored, depth), stored);
    if (pixels.depth)
        store_int(pixels.depth, stored);

    vint pixel = load_int(pixels.color);
    vint color = combine(style, pack_color(fragments->color), pixel) | (int32_t)style->forced_alpha;
    store_int(pixels.color, pick_int(live & (int32_t)style->color_mask, color, pixel));
}

INLINE void draw(const struct shape *shape, struct way way, const struct facet *facet,
                 struct pixels pixels, struct fragments *fragments)
{
    if (way.ranked)
        draw_ranked(shape, way.plain, facet, pixels, fragments);
    else
        draw_in_order(shape, way.plain, facet, pixels, fragments);
}

INLINE void fill_by_rows(const struct shape *shape, struct way way, const struct target *target,
                         const struct spans *spans)
{
    struct facet facet;
    spread(&facet, shape, way.plain ? 1 : shape_varyings(shape->style, shape->kind));
    const struct target tile = *target;
    const vint columns = lane_numbers() + tile.box.left;
    for (int32_t i = 0, row = spans->first_row, count = spans->row_count; i < count; i++, row++) {
        for (int32_t x = spans->left[i], right = spans->right[i]; x < right; x += LANES) {
            struct fragments fragments;
            fragments.x = columns + x;
            fragments.y = splat_int(tile.box.bottom + row);
            fragments.live = (lane_numbers() + (x - right)) >> 31;
            size_t at = (size_t)row * TILE_SIDE + (size_t)x;
            struct pixels pixels = {tile.color + at,
                                    way.ranked || tile.depth ? tile.depth + at : NULL,
                                    way.ranked ? tile.rank + at : NULL};
            draw(shape, way, &facet, pixels, &fragments);
        }
    }
}

static int32_t list_places(const struct spans *spans, int32_t *places)
{
    int32_t count = 0;
    for (int32_t i = 0, row = spans->first_row; i < spans->row_count; i++, row++) {
        int32_t length = MAX(spans->right[i] - spans->left[i], 0);
        int32_t x = 0;
        do
            store_int(places + count + x, lane_numbers() + (row * TILE_SIDE + spans->left[i] + x));
        while ((x += LANES) < length);
        count += length;
    }
    /* The spare lanes work on the spare word past the tile's end. */
    store_int(places + count, splat_int(TILE_PIXELS));
    return count;
}

/* Short spans would leave most lanes empty, so their pixels are brought together and put back. */
static void fill_packed(const struct shape *shape, struct way way, const struct target *target,
                        const struct spans *spans)
{
    int32_t places[TILE_PIXELS + LANES];
    int32_t count = list_places(spans, places);
    struct facet facet;
    spread(&facet, shape, shape_varyings(shape->style, shape->kind));
    uint32_t *const sheets[3] = {target->color, target->depth, target->rank};
    for (const int32_t *place = places; place < places + count; place += LANES) {
        struct fragments fragments;
        fragments.x = target->box.left + (load_int(place) & (TILE_SIDE - 1));
        fragments.y = target->box.bottom + (load_int(place) >> TILE_BITS);
        fragments.live = load_int(place) < TILE_PIXELS;
        uint32_t words[3][LANES];
        for (unsigned i = 0; i < 3; i++)
            store_int(words[i], sheets[i] ? gather(sheets[i], load_int(place)) : splat_int(0));
        draw(shape, way, &facet, (struct pixels){words[0], sheets[1] ? words[1] : NULL, words[2]},
             &fragments);
        for (unsigned i = 0; i < 3 && sheets[i]; i++)
            scatter(sheets[i], place, words[i]);
    }
}

void TIERED(fill_spans)(const struct shape *shape, const struct target *target,
                        const struct spans *spans)
{
    bool ranked = target->rank != NULL;
    bool plain = shape->style->plain && shape->kind == SHAPE_SOLID;
    int32_t packed_vectors = (spans->pixel_count + LANES - 1) / LANES;
    if (!spans->pixel_count)
        return;
    if (packed_vectors * (plain ? 4 : 2) <= spans->row_count)
        fill_packed(shape, (struct way){ranked, plain}, target, spans);
    else if (ranked && plain)
        fill_by_rows(shape, (struct way){true, true}, target, spans);
    else if (plain)
        fill_by_rows(shape, (struct way){false, true}, target, spans);
    else
        fill_by_rows(shape, (struct way){ranked, false}, target, spans);
}
