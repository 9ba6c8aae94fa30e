/* Draws triangles on a multisampled tile. It lists the pixels that a vector of them may touch, and
 * from there on works with a pixel in each lane, whichever triangle that is from. A fragment is
 * shaded once, at its pixel's centre, and only if a sample of it passes the tests. */
#include "server/native/fragment/quick.h"
#include "server/native/fragment/samples.h"
#include "server/native/raster/triangle_group.h"

struct rasteriser {
    int32_t corner[2]; /* Of the tile. */
    struct triangle_group group;
    struct sample_queue queue;
};

INLINE vint lane_of(vint fragments)
{
    return fragments >> FRAGMENT_LANE & (LANES - 1);
}

INLINE vint int_from_lanes(const vint *vector, vint lanes)
{
    return (vint)from_lanes(vector, lanes);
}

/* Numbers the candidates, and finds their samples' depths. */
APART void sample_candidates(struct rasteriser *restrict rasteriser)
{
    const struct triangle_group *group = &rasteriser->group;
    const struct vgradients *gradients = &group->inputs.gradients;
    struct sample_queue *queue = &rasteriser->queue;
    const bool floating = queue->render->float_depth;
    const unsigned sample_mask = queue->render->sample_mask;
    for (size_t at = 0, count = queue->candidate_count; at < count; at += LANES) {
        vint candidates = load_int(queue->candidates + at);
        store_int(queue->candidates + at, candidates | (lane_numbers() + (int32_t)at)
                                                           << FRAGMENT_NUMBER);
        vint lane = lane_of(candidates);
        vint column = candidates & (TILE_SIDE - 1);
        vint row = candidates >> TILE_BITS & (TILE_SIDE - 1);
        vint outside[SAMPLES];
        for (unsigned sample = 0; sample < SAMPLES; sample++)
            outside[sample] = splat_int(sample_mask >> sample & 1 ? 0 : -1);
#pragma GCC unroll 3
        for (const struct sampled_edge *edge = group->edges; edge < group->edges + 3; edge++) {
            vint value = int_from_lanes(&edge->value, lane) +
                         int_from_lanes(&edge->step[0], lane) * column +
                         int_from_lanes(&edge->step[1], lane) * row;
#pragma GCC unroll 4
            for (unsigned sample = 0; sample < SAMPLES; sample++)
                outside[sample] |= value + int_from_lanes(&edge->margin[sample], lane);
        }
        vfloat rise =
            from_lanes(&gradients->depth[0], lane) * (to_float(column + rasteriser->corner[0]) -
                                                      from_lanes(&gradients->origin[0], lane)) +
            from_lanes(&gradients->depth[1], lane) *
                (to_float(row + rasteriser->corner[1]) - from_lanes(&gradients->origin[1], lane));
        vfloat center = from_lanes(&gradients->first_depth, lane) + rise;
        const vfloat offset[2] = {from_lanes(&group->depth_offset[0], lane),
                                  from_lanes(&group->depth_offset[1], lane)};
        vfloat depths[SAMPLES] = {center + offset[0], center + offset[1], center - offset[1],
                                  center - offset[0]};
#pragma GCC unroll 4
        for (unsigned sample = 0; sample < SAMPLES; sample++)
            depths[sample] =
                (vfloat)(depth_word(depths[sample], floating) | (outside[sample] & INT32_MIN));
        void *places[LANES];
        FOR_EACH_LANE (i)
            places[i] = queue->depths[at + i];
        store_fours(places, depths);
    }
}

INLINE void take_fragments(const struct rasteriser *rasteriser, size_t at,
                           struct fragments *fragments)
{
    vint words = load_int(rasteriser->queue.fragments + at);
    fragments->x = (words & (TILE_SIDE - 1)) + rasteriser->corner[0];
    fragments->y = (words >> TILE_BITS & (TILE_SIDE - 1)) + rasteriser->corner[1];
    fragments->live = lane_numbers() + (int32_t)at < (int32_t)rasteriser->queue.count;
}

INLINE void put_colors(struct sample_queue *queue, size_t at, struct fragments *fragments)
{
    const struct render_state *render = queue->render;
    if (render->discards) {
        vint kept = fragments->live & ALL_SAMPLES;
        for (int32_t sample = 0; render->alpha_to_coverage && sample < SAMPLES; sample++)
            kept &= (fragments->color[3] > (float)sample / SAMPLES) | ~(1 << sample);
        store_int(queue->fragments + at,
                  load_int(queue->fragments + at) & ~((kept ^ ALL_SAMPLES) << FRAGMENT_SAMPLES));
    }
    vint color = pack_color(fragments->color) | (render->alpha_to_one ? (int32_t)ALPHA_BITS : 0);
    vint factor = color;
    store_int(queue->colors + at, weigh_color(render, color, &factor));
    store_int(queue->factors + at, factor);
}

APART void shade_plain_fragments(struct rasteriser *restrict rasteriser)
{
    struct sample_queue *queue = &rasteriser->queue;
    for (size_t at = 0; at < queue->count; at += LANES) {
        struct interpolants inputs;
        struct fragments fragments;
        choose_interpolants(&inputs, &rasteriser->group.inputs, 1,
                            lane_of(load_int(queue->fragments + at)));
        take_fragments(rasteriser, at, &fragments);
        shade_plainly(&inputs, &fragments);
        put_colors(queue, at, &fragments);
    }
}

APART void shade_fragments(struct rasteriser *restrict rasteriser)
{
    struct sample_queue *queue = &rasteriser->queue;
    struct interpolants inputs[BUNDLE];
    vint chosen[BUNDLE]; /* The lanes that each has now. */
    struct bundle bundle;
    bundle.surveys = NULL;
    for (size_t i = 0; i < BUNDLE; i++) {
        chosen[i] = splat_int(-1);
        bundle.inputs[i] = &inputs[i];
    }
    for (size_t first = 0; first < queue->count; first += BUNDLE * LANES) {
        bundle.count = MIN((queue->count - first + LANES - 1) / LANES, BUNDLE);
        for (size_t i = 0; i < bundle.count; i++) {
            vint lane = lane_of(load_int(queue->fragments + first + i * LANES));
            if (any(lane != chosen[i]))
                choose_interpolants(&inputs[i], &rasteriser->group.inputs,
                                    queue->render->varying_count, chosen[i] = lane);
            take_fragments(rasteriser, first + i * LANES, &bundle.fragments[i]);
        }
        TIERED(shade_bundle)(queue->render, PRIMITIVE_SOLID, &bundle);
        for (size_t i = 0; i < bundle.count; i++)
            put_colors(queue, first + i * LANES, &bundle.fragments[i]);
    }
}

static void draw_candidates(struct rasteriser *rasteriser, size_t count)
{
    struct sample_queue *queue = &rasteriser->queue;
    const struct render_state *render = queue->render;
    queue->candidate_count = (uint32_t)count;
    store_int(queue->candidates + count, splat_int(0));
    sample_candidates(rasteriser);
    TIERED(test_samples)(queue);
    if (queue->count && render->black_adds_alpha && !queue->tests_wait) {
        load_group_varyings(&rasteriser->group, render, 1);
        if (rasteriser->group.black)
            TIERED(drop_black_fragments)(queue, rasteriser->group.black);
    }
    if (!queue->count)
        return;
    if (render->color_mask || render->discards) {
        load_group_varyings(&rasteriser->group, render, render->varying_count);
        store_int(queue->fragments + queue->count,
                  splat_int((int32_t)queue->fragments[queue->count - 1]));
        (render->plain ? shade_plain_fragments : shade_fragments)(rasteriser);
    }
    TIERED(merge_samples)(queue);
}

/* Going by rows, and in each by lanes, keeps the order of the triangles at every pixel. */
APART void draw_lanes(struct rasteriser *restrict rasteriser, unsigned lanes)
{
    const struct triangle_group *group = &rasteriser->group;
    uint32_t *candidates = rasteriser->queue.candidates;
    const struct span_edge edges[3] = {span_edge_of(&group->edges[0]),
                                       span_edge_of(&group->edges[1]),
                                       span_edge_of(&group->edges[2])};
    const vint first_row = pick_int(mask_of(lanes), group->first[1], splat_int(TILE_SIDE));
    const vint last_row = group->last[1] | ~mask_of(lanes);
    size_t count = 0;
    for (int32_t row = least_lane(first_row), top = -least_lane(-last_row); row <= top; row++) {
        vint start;
        vint length = find_span(edges, splat_int(row), to_float(group->first[0]),
                                to_float(group->last[0] + 1), &start) &
                      ~((row - first_row) | (last_row - row)) >> 31;
        uint32_t starts[LANES];
        uint32_t lengths[LANES];
        store_for_lanes(starts, start + (row << TILE_BITS) + (lane_numbers() << FRAGMENT_LANE));
        store_for_lanes(lengths, length);
        if (LANES <= 8 && !any(length > LANES)) {
            FOR_EACH_LANE (lane) {
                store_int(candidates + count, lane_numbers() + (int32_t)starts[lane]);
                count += lengths[lane];
            }
        } else {
            FOR_EACH_BIT (lane, signs(-length)) {
                for (uint32_t x = 0; x < lengths[lane]; x += LANES)
                    store_int(candidates + count + x, lane_numbers() + (int32_t)(starts[lane] + x));
                count += lengths[lane];
            }
        }
        if (count >= MAX_CANDIDATES) {
            draw_candidates(rasteriser, count);
            count = 0;
        }
    }
    if (count)
        draw_candidates(rasteriser, count);
}

void TIERED(draw_triangles)(const struct triangle **triangles, size_t count, enum side side,
                            const struct tile_target *target)
{
    const struct render_state *render = triangles[0]->render;
    struct box box = box_meet(render->bounds, target->box);
    const bool may_be_wide = LANES > 1 && render->sample_mask == ALL_SAMPLES &&
                             !render->alpha_to_coverage && !render->alpha_to_one &&
                             !render->counter;
    struct rasteriser rasteriser;
    struct sample_queue *queue = &rasteriser.queue;
    rasteriser.corner[0] = target->box.left;
    rasteriser.corner[1] = target->box.bottom;
    queue->render = render;
    queue->side = side;
    queue->color = target->color;
    queue->depth = target->depth;
    queue->stencil = target->stencil;
    queue->passed = 0;
    for (size_t i = count; i % LANES; i++)
        triangles[i] = triangles[count - 1];
    for (size_t first = 0; first < count; first += LANES) {
        rasteriser.group.triangles = triangles + first;
        for (size_t i = first + LANES; i < MIN(first + 2 * LANES, count); i++)
            for (unsigned k = 0; k < 3; k++)
                __builtin_prefetch(triangles[i]->vertex[k]);
        set_up_group(&rasteriser.group, render, first_lanes((uint32_t)(count - first)),
                     rasteriser.corner, box);
        unsigned lanes = first_lanes((uint32_t)(count - first));
        FOR_EACH_BIT (lane, may_be_wide ? rasteriser.group.wide : 0) {
            if (lanes & (BIT(lane) - 1))
                draw_lanes(&rasteriser, lanes & (BIT(lane) - 1));
            TIERED(draw_wide_triangle)(&rasteriser.group, (unsigned)lane, side, target);
            lanes &= ~(BIT(lane + 1) - 1);
        }
        if (lanes)
            draw_lanes(&rasteriser, lanes);
    }
    if (render->counter)
        render->counter->passed += queue->passed;
}
