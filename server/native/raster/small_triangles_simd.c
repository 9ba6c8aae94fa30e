/* Turns small triangles into finished pixels. Filling them one at a time would leave most lanes
 * empty, so they are set up with a triangle in each lane, and shaded with a pixel in each. */
#include "server/native/fragment/shading.h"
#include "server/native/setup/binner.h"
#include "server/native/setup/coverage.h"

/* A spot is a pixel of a triangle: the triangle's lane, and above that the pixel's x and y. */
enum {
    SPOT_X = 4,
    SPOT_Y = 18,
    MOST_SPOTS = LANES * SMALL_SIDE * SMALL_SIDE,
    GROUPS = 4, /* So many are set up in a row, which lets the CPU overlap them. */
};
_Static_assert(MAX_LANES == 1 << SPOT_X && MAX_VIEWPORT_SIDE == 1 << (SPOT_Y - SPOT_X), "they fit");

/* A vector of triangles. */
struct group {
    struct facet facet;
    vint rank;
    uint32_t count;
    uint32_t spots[MOST_SPOTS + LANES];
};

/* Hides a pointer from the compiler, which would otherwise read all its lanes ahead of a loop, and
 * have no registers for them. */
INLINE const uint32_t *afresh(const uint32_t *places)
{
    __asm__ volatile("" : "+r"(places));
    return places;
}

INLINE void load_varyings(const struct batch *batch, const struct survivors *list, uint32_t at,
                          struct facet *facet)
{
    const struct style *style = batch->command->style;
    const uint32_t *places[3] = {list->corner[0] + at, list->corner[1] + at, list->corner[2] + at};
    uint32_t spread[3][LANES];
    int32_t stride = (int32_t)varyings_at(style, 1, FRONT);
    for (unsigned k = 0; stride > 1 && k < 3; k++) {
        vint back = (load_int(list->item + at) & SURVIVOR_BACK) != 0;
        store_for_lanes(spread[k], load_int(places[k]) * stride +
                                       (back & 4 * (int32_t)varyings_at(style, 0, BACK)));
        places[k] = spread[k];
    }
    for (size_t i = 0; i < style->varying_count; i++) {
        vfloat(*varying)[4] = facet->varyings[i];
#pragma GCC unroll 3
        for (unsigned k = 0; k < 3; k++) {
            vfloat value[4];
            load_places(batch->varyings + i, afresh(places[k]), value);
            for (unsigned c = 0; c < 4; c++)
                varying[k][c] = k ? value[c] - varying[0][c] : value[c];
        }
        if (!style->flat)
            continue;
        vfloat provoking[4];
        load_places(batch->varyings + i, places[2], provoking);
        for (unsigned c = 0; c < flat_components(style, i); c++) {
            varying[0][c] = provoking[c];
            varying[1][c] = varying[2][c] = splat(0);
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

INLINE void set_up(struct group *group, const struct batch *batch, enum size size, uint32_t at)
{
    const struct style *style = batch->command->style;
    const struct survivors *list = &batch->survivors[size];
    vfloat window[3][4];
#pragma GCC unroll 3
    for (unsigned k = 0; k < 3; k++)
        load_places(batch->window, list->corner[k] + at, window[k]);
    group->rank = load_int(list->rank + at);
    group->facet.slopes = slopes_of(window);
    if (style->state.enabled[CAP_POLYGON_OFFSET_FILL])
        group->facet.slopes.first_depth += offset_of(&style->state.polygon, &group->facet.slopes);

    struct snapped t = snap_triangles(window);
    vuint first = (vuint)lane_numbers() | (vuint)t.left << SPOT_X | (vuint)t.bottom << SPOT_Y;
    vint pixels = (vint)((vuint)load_int(list->item + at) >> SURVIVOR_PIXELS);
    group->count = size == TINY
                       ? list_known_spots(first, pixels, group->spots)
                       : find_spots(first, &t, first_lanes(list->count - at), group->spots);
    store_int(group->spots + group->count, splat_int(0));
    load_varyings(batch, list, at, &group->facet);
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

/* Takes the vector of a group's spots from `at`, as fragments with a depth. */
INLINE void take_spots(const struct group *group, uint32_t at, size_t varyings, struct facet *facet,
                       struct fragments *fragments)
{
    vuint spot = (vuint)load_int(group->spots + at);
    choose_facets(facet, &group->facet, varyings, (vint)(spot % LANES));
    fragments->x = (vint)((spot >> SPOT_X) % MAX_VIEWPORT_SIDE);
    fragments->y = (vint)(spot >> SPOT_Y);
    fragments->live = splat_int(-1);
    fragments->depth = depth_at(&facet->slopes, to_float(fragments->x), to_float(fragments->y));
}

/* The lanes of a vector are nearly always in one tile. */
INLINE void bin_spots(const struct group *group, uint32_t at, const struct fragments *fragments,
                      uint32_t forced_alpha, struct bins *bins)
{
    vint x = fragments->x;
    vint y = fragments->y;
    vint tiles = (y >> TILE_BITS) * (int32_t)bins->columns + (x >> TILE_BITS);
    vint place = (y & (TILE_SIDE - 1)) << TILE_BITS | (x & (TILE_SIDE - 1));
    vint color = pack_color(fragments->color) | (int32_t)forced_alpha;
    vint depth = (vint)((vuint)fragments->depth << STENCIL_BITS);
    vint rank = (vint)from_lanes(&group->rank, load_int(group->spots + at) & (LANES - 1));
    for (unsigned lanes = first_lanes(group->count - at) & signs(fragments->live); lanes;) {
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

APART void shade_plain_groups(const struct group *restrict groups, size_t count,
                              const struct style *style, struct bins *bins)
{
    const uint32_t forced_alpha = style->forced_alpha;
    for (const struct group *group = groups; group < groups + count; group++) {
        for (uint32_t at = 0; at < group->count; at += LANES) {
            struct facet facet;
            struct fragments fragments;
            take_spots(group, at, 1, &facet, &fragments);
            shade_plainly(&facet, &fragments);
            bin_spots(group, at, &fragments, forced_alpha, bins);
        }
    }
}

APART void shade_group(const struct group *group, const struct style *style, struct bins *bins)
{
    struct facet facets[BUNDLE];
    struct bundle bundle;
    for (uint32_t first = 0; first < group->count; first += BUNDLE * LANES) {
        bundle.count = MIN((group->count - first + LANES - 1) / LANES, BUNDLE);
        for (uint32_t i = 0; i < bundle.count; i++) {
            take_spots(group, first + i * LANES, style->varying_count, &facets[i],
                       &bundle.fragments[i]);
            bundle.facet[i] = &facets[i];
        }
        TIERED(shade_bundle)(style, SHAPE_SOLID, &bundle);
        for (uint32_t i = 0; i < bundle.count; i++)
            bin_spots(group, first + i * LANES, &bundle.fragments[i], style->forced_alpha, bins);
    }
}

void TIERED(make_specks)(const struct batch *batch, struct bins *bins)
{
    const struct style *style = batch->command->style;
    struct group groups[GROUPS];
    for (enum size size = TINY; size <= SMALL; size++) {
        for (uint32_t at = 0, end = batch->survivors[size].count; at < end;) {
            size_t count = 0;
            for (; count < GROUPS && at < end; at += LANES)
                set_up(&groups[count++], batch, size, at);
            if (style->plain)
                shade_plain_groups(groups, count, style, bins);
            for (size_t i = 0; !style->plain && i < count; i++)
                shade_group(&groups[i], style, bins);
        }
    }
}
