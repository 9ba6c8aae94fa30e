#include "server/native/raster/deferred.h"

#include "server/native/raster/fill.h"
#include "server/native/setup/coverage.h"

struct deferred_group {
    const struct render_state *render;
    uint32_t count;
    /* Vectors: the ranks, the gradients and the varyings, and then the pixels. */
    _Alignas(16) uint32_t words[];
};

INLINE size_t interpolant_words(const struct render_state *render)
{
    return (offsetof(struct interpolants, varyings) +
            render->varying_count * sizeof(vfloat[3][4])) /
           sizeof(uint32_t);
}

INLINE vint column_of(vint pixel)
{
    return (vint)((vuint)pixel >> PIXEL_X) & (MAX_VIEWPORT_SIDE - 1);
}

INLINE vint row_of(vint pixel)
{
    return (vint)((vuint)pixel >> PIXEL_Y);
}

void TIERED(defer_group)(const struct render_state *render, const struct interpolants *inputs,
                         vint ranks, const uint32_t *pixels, uint32_t count, struct binner *binner)
{
    size_t words = interpolant_words(render);
    struct deferred_group *group =
        binner_take(binner, sizeof *group + (2 * LANES + words + count) * sizeof(uint32_t));
    if (!group)
        return;
    group->render = render;
    group->count = count;
    store_int(group->words, ranks);
    memcpy(group->words + LANES, inputs, words * sizeof(uint32_t));
    memcpy(group->words + LANES + words, pixels, (count + LANES) * sizeof(uint32_t));

    /* A small triangle touches four tiles at most. */
    int32_t known[4 * LANES];
    size_t known_count = 0;
    for (uint32_t at = 0; at < count; at += LANES) {
        vint pixel = load_int(pixels + at);
        vint tiles = (row_of(pixel) >> TILE_BITS) * (int32_t)binner->columns +
                     (column_of(pixel) >> TILE_BITS);
        unsigned lanes = first_lanes(count - at);
        for (size_t i = 0; lanes; i++) {
            if (i == known_count)
                known[known_count++] = tiles[__builtin_ctz(lanes)];
            lanes &= ~signs(tiles == known[i]);
        }
    }
    for (size_t i = 0; i < known_count; i++)
        binner_add_entry(binner,
                         (struct bin_entry){.group = group, (uint32_t)known[i], ENTRY_GROUP});
}

/* Shades a bundle whose fragments have their places, and empties it. */
static void put_bundle(const struct render_state *render, struct bundle *bundle, uint32_t *colors)
{
    vint places[BUNDLE];
    for (size_t i = 0; i < bundle->count; i++) {
        const struct fragments *fragments = &bundle->fragments[i];
        vint place =
            (fragments->y & (TILE_SIDE - 1)) << TILE_BITS | (fragments->x & (TILE_SIDE - 1));
        /* The spare lanes go to the spare word past the tile's end. */
        places[i] = pick_int(fragments->live, place, splat_int(TILE_PIXELS));
    }
    TIERED(shade_bundle)(render, PRIMITIVE_SOLID, bundle);
    for (size_t i = 0; i < bundle->count; i++) {
        uint32_t at[LANES];
        uint32_t color[LANES];
        store_for_lanes(at, places[i]);
        store_for_lanes(color,
                        pack_color(bundle->fragments[i].color) | (int32_t)render->forced_alpha);
        scatter(colors, (const int32_t *)at, color);
    }
    bundle->count = 0;
}

/* Lists the group's pixels that lie in the tile and have their triangle's rank. */
INLINE uint32_t list_survivors(const struct deferred_group *group, const struct tile_target *target,
                               uint32_t *survivors)
{
    const uint32_t *pixels = group->words + LANES + interpolant_words(group->render);
    const vint ranks = load_int(group->words);
    uint32_t count = 0;
    for (uint32_t at = 0; at < group->count; at += LANES) {
        vint pixel = load_int(pixels + at);
        vint x = column_of(pixel) - target->box.left;
        vint y = row_of(pixel) - target->box.bottom;
        vint inside = ((x | y) & -TILE_SIDE) == 0;
        if (!any(inside))
            continue;
        vint stored = gather(target->rank, (y * TILE_SIDE + x) & inside);
        vint kept = inside & (stored == (vint)from_lanes(&ranks, pixel & (LANES - 1)));
        count = append_lanes(survivors, count, signs(kept) & first_lanes(group->count - at), pixel);
    }
    return count;
}

void TIERED(shade_groups)(const struct deferred_group *const *groups, size_t count,
                          const struct tile_target *target)
{
    struct interpolants all, chosen[BUNDLE];
    uint32_t survivors[LANES * SMALL_SIDE * SMALL_SIDE + LANES];
    struct bundle bundle;
    bundle.surveys = NULL;
    bundle.count = 0;
    for (size_t i = 0; i < count; i++) {
        const struct render_state *render = groups[i]->render;
        uint32_t left = list_survivors(groups[i], target, survivors);
        if (left) {
            store_int(survivors + left, splat_int((int32_t)survivors[left - 1]));
            memcpy(&all, groups[i]->words + LANES, interpolant_words(render) * sizeof(uint32_t));
        }
        for (uint32_t at = 0; at < left; at += LANES) {
            vint pixel = load_int(survivors + at);
            struct fragments *fragments = &bundle.fragments[bundle.count];
            fragments->x = column_of(pixel);
            fragments->y = row_of(pixel);
            fragments->live = lane_numbers() < (int32_t)(left - at);
            choose_interpolants(&chosen[bundle.count], &all, render->varying_count,
                                pixel & (LANES - 1));
            bundle.inputs[bundle.count] = &chosen[bundle.count];
            if (++bundle.count == BUNDLE)
                put_bundle(render, &bundle, target->color);
        }
        if (bundle.count && (i + 1 == count || groups[i + 1]->render != render))
            put_bundle(render, &bundle, target->color);
    }
}

static void claim_pixels(const struct primitive *primitive, const struct tile_target *target,
                         const struct spans *spans)
{
    const struct vgradients gradients = spread_gradients(&primitive->gradients);
    for (int32_t i = 0, row = spans->first_row; i < spans->row_count; i++, row++) {
        for (int32_t x = spans->left[i]; x < spans->right[i]; x += LANES) {
            size_t at = (size_t)row * TILE_SIDE + (size_t)x;
            vint depth =
                depth_at(&gradients, to_float(lane_numbers() + (target->box.left + x)),
                         splat((float)(target->box.bottom + row)), primitive->render->float_depth);
            claim_ranked(primitive, lane_numbers() < spans->right[i] - x, depth, target->depth + at,
                         target->rank + at);
        }
    }
}

static void shade_claimed(const struct primitive *primitive, const struct tile_target *target,
                          const struct spans *spans)
{
    uint32_t places[TILE_PIXELS + LANES];
    uint32_t count = 0;
    for (int32_t i = 0, row = spans->first_row; i < spans->row_count; i++, row++) {
        for (int32_t x = spans->left[i]; x < spans->right[i]; x += LANES) {
            int32_t at = row * TILE_SIDE + x;
            vint kept = (lane_numbers() < spans->right[i] - x) &
                        (load_int(target->rank + at) == (int32_t)primitive->rank);
            count = append_lanes(places, count, signs(kept), lane_numbers() + at);
        }
    }
    if (!count)
        return;
    store_int(places + count, splat_int((int32_t)places[count - 1]));
    struct interpolants inputs;
    spread(&inputs, primitive, primitive->render->varying_count);
    struct bundle bundle;
    bundle.surveys = NULL;
    bundle.count = 0;
    for (uint32_t at = 0; at < count; at += LANES) {
        struct fragments *fragments = &bundle.fragments[bundle.count];
        fragments->x = target->box.left + (load_int(places + at) & (TILE_SIDE - 1));
        fragments->y = target->box.bottom + (load_int(places + at) >> TILE_BITS);
        fragments->live = lane_numbers() < (int32_t)(count - at);
        bundle.inputs[bundle.count] = &inputs;
        if (++bundle.count == BUNDLE || at + LANES >= count)
            put_bundle(primitive->render, &bundle, target->color);
    }
}

void TIERED(fill_deferred)(const struct primitive *primitive, const struct tile_target *target,
                           const struct spans *spans)
{
    (target->settled ? shade_claimed : claim_pixels)(primitive, target, spans);
}
