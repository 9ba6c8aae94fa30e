/* Turns small triangles into finished pixels. Filling them one at a time would leave most lanes
 * empty, so they are set up with a triangle in each lane, and shaded with a pixel in each. */
#include "server/native/kernels/coverage.h"
#include "server/native/kernels/shading.h"

/* A spot is a pixel of a triangle: the triangle's lane, and above that the pixel's x and y. */
enum {
    SPOT_X = 4,
    SPOT_Y = 18,
    MOST_SPOTS = LANES * SMALL_SIDE * SMALL_SIDE,
};
_Static_assert(MAX_LANES == 1 << SPOT_X && MAX_VIEWPORT_SIDE == 1 << (SPOT_Y - SPOT_X), "they fit");

/* A vector of triangles. */
struct group {
    struct facet facet;
    vint rank;
    uint32_t count;
    uint32_t spots[MOST_SPOTS + LANES];
};

INLINE void load_windows(const struct batch *batch, const uint32_t *items, vfloat window[3][4])
{
#pragma GCC unroll 3
    for (unsigned k = 0; k < 3; k++) {
        const void *places[LANES];
        FOR_EACH_LANE (lane)
            places[lane] = &batch->window[corners_of(batch, items[lane])[k]];
        load_fours(places, window[k]);
    }
}

/* `sides` and `count` are the style's lit sides and varyings. */
INLINE void load_varyings(const struct batch *batch, const uint32_t *items, size_t sides,
                          size_t count, struct facet *facet)
{
    const struct style *style = batch->command->style;
    for (size_t i = 0; i < count; i++) {
        vfloat at[3][4];
#pragma GCC unroll 3
        for (unsigned k = 0; k < 3; k++) {
            const void *places[LANES];
            FOR_EACH_LANE (lane) {
                size_t side = sides == 2 && items[lane] & SURVIVOR_BACK;
                size_t vertex = corners_of(batch, items[lane])[k];
                places[lane] = &batch->varyings[(vertex * sides + side) * count + i];
            }
            load_fours(places, at[k]);
        }
        unsigned flat = flat_components(style, i);
#pragma GCC unroll 4
        for (unsigned c = 0; c < 4; c++) {
            if (c < flat)
                at[0][c] = at[1][c] = at[2][c];
            facet->varyings[i][0][c] = at[0][c];
            facet->varyings[i][1][c] = at[1][c] - at[0][c];
            facet->varyings[i][2][c] = at[2][c] - at[0][c];
        }
    }
}

/* Takes the lowest bit from every lane at once. As a float, its exponent says which it was. */
INLINE uint32_t list_known_spots(vuint first, vint pixels, uint32_t *spots)
{
    uint32_t count = 0;
    for (unsigned lanes; (lanes = signs(-pixels)); pixels &= pixels - 1) {
        vuint bit = ((vuint)to_float(pixels & -pixels) >> MANTISSA_BITS) - (FLT_MAX_EXP - 1);
        vuint spot = first + (bit % TINY_SIDE << SPOT_X) + (bit / TINY_SIDE << SPOT_Y);
        count = append_lanes(spots, count, lanes, (vint)spot);
    }
    return count;
}

/* Tries each pixel of the boxes in every lane at once. */
INLINE uint32_t find_spots(vuint first, const struct snapped *t, unsigned lanes, uint32_t *spots)
{
    struct edges edges = edges_of(t);
    uint32_t width = 1;
    while (lanes & signs((int32_t)width - t->width))
        width++;
    uint32_t count = 0;
    for (int32_t y = 0; lanes & signs(y - t->height); y++, first += 1 << SPOT_Y) {
        vuint value[3] = {edges.value[0], edges.value[1], edges.value[2]};
        vuint spot = first;
        for (uint32_t x = 0; x < width; x++, spot += 1 << SPOT_X) {
            unsigned outside = signs((vint)(value[0] | value[1] | value[2]));
            count = append_lanes(spots, count, lanes & ~outside, (vint)spot);
            for (unsigned i = 0; i < 3; i++)
                value[i] += edges.step_x[i];
        }
        for (unsigned i = 0; i < 3; i++)
            edges.value[i] += edges.step_y[i];
    }
    return count;
}

INLINE void set_up(struct group *restrict group, const struct batch *batch, enum size size,
                   uint32_t at)
{
    const struct style *style = batch->command->style;
    const struct survivors *list = &batch->survivors[size];
    const uint32_t *items = list->item + at;
    vfloat window[3][4];
    load_windows(batch, items, window);
    struct snapped t = snap_triangles(window);
    vuint first = (vuint)lane_numbers() | (vuint)t.left << SPOT_X | (vuint)t.bottom << SPOT_Y;
    if (size == TINY)
        group->count = list_known_spots(first, (vint)((vuint)load_int(items) >> SURVIVOR_PIXELS),
                                        group->spots);
    else
        group->count = find_spots(first, &t, first_lanes(list->count - at), group->spots);
    store_int(group->spots + group->count, splat_int(0));

    group->rank = load_int(list->rank + at);
    group->facet.slopes = slopes_of(window);
    if (style->state.enabled[CAP_POLYGON_OFFSET_FILL])
        group->facet.slopes.first_depth += offset_of(&style->state.polygon, &group->facet.slopes);
    if (style->lit_sides == 1 && style->varying_count == 1)
        load_varyings(batch, items, 1, 1, &group->facet);
    else if (style->varying_count == 1)
        load_varyings(batch, items, 2, 1, &group->facet);
    else
        load_varyings(batch, items, style->lit_sides, style->varying_count, &group->facet);
}

/* Gives each lane the facet of the triangle that it names. */
INLINE void choose_facets(struct facet *chosen, const struct facet *all, size_t varyings, vint lane)
{
#pragma GCC unroll 16
    for (size_t i = 0; i < COUNT_OF(all->slopes.all); i++)
        chosen->slopes.all[i] = from_lanes(&all->slopes.all[i], lane);
    for (size_t i = 0; i < varyings; i++)
#pragma GCC unroll 12
        for (size_t k = 0; k < 12; k++)
            chosen->varyings[i][k / 4][k % 4] = from_lanes(&all->varyings[i][k / 4][k % 4], lane);
}

/* The lanes of a vector are nearly always in one tile. */
INLINE void bin_specks(struct bins *bins, unsigned lanes, vint x, vint y, vint color, vint depth,
                       vint rank)
{
    vint tiles = (y >> TILE_BITS) * (int32_t)bins->columns + (x >> TILE_BITS);
    vint place = (y & (TILE_SIDE - 1)) << TILE_BITS | (x & (TILE_SIDE - 1));
    while (lanes) {
        int32_t tile = tiles[__builtin_ctz(lanes)];
        unsigned here = lanes & signs(tiles == tile);
        lanes &= ~here;
        struct specks *specks = bins_specks(bins, (uint32_t)tile);
        if (!specks)
            return;
        size_t count = specks->count;
        store_int(specks->color + count, squeeze(here, color));
        store_int(specks->depth + count, squeeze(here, depth));
        store_int(specks->rank + count, squeeze(here, rank));
        store_shorts(specks->place + count, squeeze(here, place));
        specks->count = (uint32_t)count + lane_count(here);
    }
}

INLINE void shade_spots(const struct group *restrict group, const struct style *style, bool plain,
                        struct bins *bins)
{
    const int32_t forced_alpha = (int32_t)style->forced_alpha;
    for (uint32_t at = 0, count = group->count; at < count; at += LANES) {
        vuint spot = (vuint)load_int(group->spots + at);
        vint lane = (vint)(spot % LANES);
        struct facet facet;
        choose_facets(&facet, &group->facet, plain ? 1 : style->varying_count, lane);
        struct fragments fragments = {.x = (vint)((spot >> SPOT_X) % MAX_VIEWPORT_SIDE),
                                      .y = (vint)(spot >> SPOT_Y),
                                      .live = splat_int(-1)};
        vint depth = depth_at(&facet.slopes, to_float(fragments.x), to_float(fragments.y));
        shade(style, SHAPE_SOLID, plain, &facet, &fragments);
        bin_specks(bins, first_lanes(count - at) & signs(fragments.live), fragments.x, fragments.y,
                   pack_color(fragments.color) | forced_alpha, depth,
                   (vint)from_lanes(&group->rank, lane));
    }
}

static __attribute__((noinline)) void shade_plain(const struct group *group,
                                                  const struct style *style, struct bins *bins)
{
    shade_spots(group, style, true, bins);
}

static __attribute__((noinline)) void shade_any(const struct group *group,
                                                const struct style *style, struct bins *bins)
{
    shade_spots(group, style, false, bins);
}

void TIERED(make_specks)(const struct batch *batch, struct bins *bins)
{
    const struct style *style = batch->command->style;
    struct group group;
    for (enum size size = TINY; size <= SMALL; size++) {
        for (uint32_t at = 0; at < batch->survivors[size].count; at += LANES) {
            set_up(&group, batch, size, at);
            (style->plain ? shade_plain : shade_any)(&group, style, bins);
        }
    }
}
