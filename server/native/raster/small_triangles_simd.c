/* Turns small triangles into finished pixels. Filling them one at a time would leave most lanes
 * empty, so they are set up with a triangle in each lane, and shaded with a pixel in each. */
#include "server/native/raster/deferred.h"
#include "server/native/setup/coverage.h"

enum {
    MAX_PIXELS = LANES * SMALL_SIDE * SMALL_SIDE,
    GROUPS = 4, /* So many are set up in a row, which lets the CPU overlap them. */
};

/* A vector of triangles. */
struct group {
    struct interpolants inputs;
    vint rank;
    uint32_t count;
    uint32_t pixels[MAX_PIXELS + LANES];
};

/* Hides a pointer from the compiler, which would otherwise read all its lanes ahead of a loop, and
 * have no registers for them. */
INLINE const uint32_t *afresh(const uint32_t *places)
{
    __asm__ volatile("" : "+r"(places));
    return places;
}

INLINE void load_varyings(const struct chunk *chunk, const struct survivors *list, uint32_t at,
                          struct interpolants *inputs)
{
    const struct render_state *render = chunk->operation->render;
    const uint32_t *places[3] = {list->corner[0] + at, list->corner[1] + at, list->corner[2] + at};
    uint32_t spread[3][LANES];
    int32_t stride = (int32_t)varyings_at(render, 1, FRONT);
    for (unsigned k = 0; stride > 1 && k < 3; k++) {
        vint back = (load_int(list->item + at) & SURVIVOR_BACK) != 0;
        store_for_lanes(spread[k], load_int(places[k]) * stride +
                                       (back & 4 * (int32_t)varyings_at(render, 0, BACK)));
        places[k] = spread[k];
    }
    for (size_t i = 0; i < render->varying_count; i++) {
        vfloat(*varying)[4] = inputs->varyings[i];
#pragma GCC unroll 3
        for (unsigned k = 0; k < 3; k++) {
            vfloat value[4];
            load_places(chunk->varyings + i, afresh(places[k]), value);
            for (unsigned c = 0; c < 4; c++)
                varying[k][c] = k ? value[c] - varying[0][c] : value[c];
        }
        if (!render->flat)
            continue;
        vfloat provoking[4];
        load_places(chunk->varyings + i, places[2], provoking);
        for (unsigned c = 0; c < flat_components(render, i); c++) {
            varying[0][c] = provoking[c];
            varying[1][c] = varying[2][c] = splat(0);
        }
    }
}

/* Takes the lowest bit from every lane at once. As a float, its exponent says which it was. */
INLINE uint32_t list_known_pixels(vuint first, vint covered, uint32_t *pixels)
{
    uint32_t count = 0;
    for (unsigned lanes; (lanes = signs(-covered)); covered &= covered - 1) {
        vuint bit = ((vuint)to_float(covered & -covered) >> MANTISSA_BITS) - (FLT_MAX_EXP - 1);
        vuint pixel = first + (bit % TINY_SIDE << PIXEL_X) + (bit / TINY_SIDE << PIXEL_Y);
        count = append_lanes(pixels, count, lanes, (vint)pixel);
    }
    return count;
}

/* Tries each pixel of the boxes in every lane at once. */
INLINE uint32_t find_pixels(vuint first, const struct snapped *t, unsigned lanes, uint32_t *pixels)
{
    struct edges edges = edges_of(t);
    uint32_t width = 1;
    while (lanes & signs((int32_t)width - t->width))
        width++;
    uint32_t count = 0;
    for (int32_t y = 0; lanes & signs(y - t->height); y++, first += 1 << PIXEL_Y) {
        vuint value[3] = {edges.value[0], edges.value[1], edges.value[2]};
        vuint pixel = first;
        for (uint32_t x = 0; x < width; x++, pixel += 1 << PIXEL_X) {
            unsigned outside = signs((vint)(value[0] | value[1] | value[2]));
            count = append_lanes(pixels, count, lanes & ~outside, (vint)pixel);
            for (unsigned i = 0; i < 3; i++)
                value[i] += edges.step_x[i];
        }
        for (unsigned i = 0; i < 3; i++)
            edges.value[i] += edges.step_y[i];
    }
    return count;
}

INLINE void set_up(struct group *group, const struct chunk *chunk, enum size size, uint32_t at)
{
    const struct render_state *render = chunk->operation->render;
    const struct survivors *list = &chunk->survivors[size];
    vfloat window[3][4];
#pragma GCC unroll 3
    for (unsigned k = 0; k < 3; k++)
        load_places(chunk->window, list->corner[k] + at, window[k]);
    group->rank = load_int(list->rank + at);
    group->inputs.gradients = gradients_of(window);
    if (render->gl.enabled[CAP_POLYGON_OFFSET_FILL])
        group->inputs.gradients.first_depth += offset_of(render, window, &group->inputs.gradients);

    struct snapped t = snap_triangles(window);
    vuint first = (vuint)lane_numbers() | (vuint)t.left << PIXEL_X | (vuint)t.bottom << PIXEL_Y;
    vint covered = (vint)((vuint)load_int(list->item + at) >> SURVIVOR_PIXELS);
    group->count = size == TINY
                       ? list_known_pixels(first, covered, group->pixels)
                       : find_pixels(first, &t, first_lanes(list->count - at), group->pixels);
    store_int(group->pixels + group->count, splat_int(0));
    load_varyings(chunk, list, at, &group->inputs);
    make_texture_planes(render, &group->inputs);
}

/* Takes the vector of a group's pixels from `at`, as fragments with a depth. */
INLINE void take_pixels(const struct group *group, uint32_t at, size_t varyings, bool float_depth,
                        struct interpolants *inputs, struct fragments *fragments)
{
    vuint pixel = (vuint)load_int(group->pixels + at);
    choose_interpolants(inputs, &group->inputs, varyings, (vint)(pixel % LANES));
    fragments->x = (vint)((pixel >> PIXEL_X) % MAX_VIEWPORT_SIDE);
    fragments->y = (vint)(pixel >> PIXEL_Y);
    fragments->live = splat_int(-1);
    fragments->depth =
        depth_at(&inputs->gradients, to_float(fragments->x), to_float(fragments->y), float_depth);
}

/* The lanes of a vector are nearly always in one tile. */
INLINE void bin_pixels(const struct group *group, uint32_t at, const struct fragments *fragments,
                       uint32_t forced_alpha, struct binner *binner)
{
    vint x = fragments->x;
    vint y = fragments->y;
    vint tiles = (y >> TILE_BITS) * (int32_t)binner->columns + (x >> TILE_BITS);
    vint place = (y & (TILE_SIDE - 1)) << TILE_BITS | (x & (TILE_SIDE - 1));
    vint color = pack_color(fragments->color) | (int32_t)forced_alpha;
    vint depth = fragments->depth;
    vint rank = (vint)from_lanes(&group->rank, load_int(group->pixels + at) & (LANES - 1));
    for (unsigned lanes = first_lanes(group->count - at) & signs(fragments->live); lanes;) {
        int32_t tile = tiles[__builtin_ctz(lanes)];
        unsigned here = lanes & signs(tiles == tile);
        lanes &= ~here;
        struct fragment_list *list = binner_list(binner, (uint32_t)tile);
        if (!list)
            return;
        size_t count = list->count;
        store_int(list->color + count, squeeze(here, color));
        store_int(list->depth + count, squeeze(here, depth));
        store_int(list->rank + count, squeeze(here, rank));
        store_shorts(list->place + count, squeeze(here, place));
        list->count = (uint32_t)count + lane_count(here);
    }
}

APART void shade_plain_groups(const struct group *restrict groups, size_t count,
                              const struct render_state *render, struct binner *binner)
{
    const uint32_t forced_alpha = render->forced_alpha;
    const bool float_depth = render->float_depth;
    for (const struct group *group = groups; group < groups + count; group++) {
        for (uint32_t at = 0; at < group->count; at += LANES) {
            struct interpolants inputs;
            struct fragments fragments;
            take_pixels(group, at, 1, float_depth, &inputs, &fragments);
            shade_plainly(&inputs, &fragments);
            bin_pixels(group, at, &fragments, forced_alpha, binner);
        }
    }
}

APART void defer(const struct group *group, const struct render_state *render,
                 struct binner *binner)
{
    for (uint32_t at = 0; at < group->count; at += LANES) {
        struct interpolants inputs;
        struct fragments fragments = {0};
        take_pixels(group, at, 0, render->float_depth, &inputs, &fragments);
        bin_pixels(group, at, &fragments, 0, binner);
    }
    if (group->count)
        TIERED(defer_group)
    (render, &group->inputs, group->rank, group->pixels, group->count, binner);
}

APART void shade_group(const struct group *group, const struct render_state *render,
                       struct binner *binner)
{
    struct interpolants all[BUNDLE];
    struct bundle bundle;
    bundle.surveys = NULL;
    for (uint32_t first = 0; first < group->count; first += BUNDLE * LANES) {
        bundle.count = MIN((group->count - first + LANES - 1) / LANES, BUNDLE);
        for (uint32_t i = 0; i < bundle.count; i++) {
            take_pixels(group, first + i * LANES, render->varying_count, render->float_depth,
                        &all[i], &bundle.fragments[i]);
            bundle.inputs[i] = &all[i];
        }
        TIERED(shade_bundle)(render, PRIMITIVE_SOLID, &bundle);
        for (uint32_t i = 0; i < bundle.count; i++)
            bin_pixels(group, first + i * LANES, &bundle.fragments[i], render->forced_alpha,
                       binner);
    }
}

void TIERED(draw_small_triangles)(const struct chunk *chunk, struct binner *binner)
{
    const struct render_state *render = chunk->operation->render;
    struct group groups[GROUPS];
    for (enum size size = TINY; size <= SMALL; size++) {
        for (uint32_t at = 0, end = chunk->survivors[size].count; at < end;) {
            size_t count = 0;
            for (; count < GROUPS && at < end; at += LANES)
                set_up(&groups[count++], chunk, size, at);
            if (render->plain)
                shade_plain_groups(groups, count, render, binner);
            for (size_t i = 0; !render->plain && i < count; i++)
                (render->defers ? defer : shade_group)(&groups[i], render, binner);
        }
    }
}
