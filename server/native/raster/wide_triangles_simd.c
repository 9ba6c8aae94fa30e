/* Draws a triangle with long spans on a multisampled tile. The samples of a vector of pixels lie
 * side by side in four vectors, called quarters, which are tested and merged whole. The pixels come
 * out just as from triangles_simd.c. */
#include "server/native/fragment/quick.h"
#include "server/native/raster/triangle_group.h"

/* A vector of pixels that waits to be shaded. */
struct waiting_pixels {
    vint live[SAMPLES]; /* By quarter. */
    vint depth[SAMPLES];
    size_t at; /* Its first word in the tile's buffers. */
    bool tests_wait;
};

struct wide_triangle {
    struct triangle_group *group;
    unsigned lane;
    const struct render_state *render;
    struct quick_tests quick;
    struct tile_target target;
    vint margins[3]
                [SAMPLES]; /* By edge and quarter: what a sample adds to the first pixel's value. */
    vint start[TILE_SIDE / LANES]; /* Of each row's span, from the first row. */
    vint length[TILE_SIDE / LANES];
    bool has_inputs;
    struct interpolants inputs;
    struct bundle bundle;
    struct waiting_pixels waiting[BUNDLE];
};

/* For each lane of a quarter, the lane of its pixel. */
INLINE vint pixels_of(unsigned quarter)
{
    return (lane_numbers() + (int32_t)(quarter * LANES)) / SAMPLES;
}

INLINE vint spread_quarter(const vint *pixels, unsigned quarter)
{
    return (vint)from_lanes(pixels, pixels_of(quarter));
}

INLINE vint by_sample(int32_t a, int32_t b, int32_t c, int32_t d)
{
    vint sample = lane_numbers() & (SAMPLES - 1);
    return pick_int(sample < 2, pick_int(sample == 0, splat_int(a), splat_int(b)),
                    pick_int(sample == 2, splat_int(c), splat_int(d)));
}

INLINE void merge_bundle(struct wide_triangle *restrict triangle, enum merging merging)
{
    const struct render_state *render = triangle->render;
    const struct tile_target *target = &triangle->target;
    const struct quick_merge quick = quick_merge_of(render);
    for (size_t i = 0; i < triangle->bundle.count; i++) {
        struct waiting_pixels *pixels = &triangle->waiting[i];
        const struct fragments *fragments = &triangle->bundle.fragments[i];
        vint factor = splat_int(0);
        vint color = pack_color(fragments->color);
        if (merging == MERGE_WEIGHED)
            color = weigh_color(render, color, &factor);
        for (unsigned q = 0; pixels->tests_wait && q < SAMPLES; q++)
            pixels->live[q] =
                test_vector(&triangle->quick, TEST_ANY, true,
                            pixels->live[q] & spread_quarter(&fragments->live, q), pixels->depth[q],
                            target->depth, target->stencil, pixels->at + q * LANES, NULL);
#pragma GCC unroll 4
        for (unsigned q = 0; q < SAMPLES; q++)
            merge_vector(&quick, merging, pixels->live[q] & spread_quarter(&fragments->live, q),
                         spread_quarter(&color, q), spread_quarter(&factor, q),
                         target->color + pixels->at + q * LANES);
    }
}

APART void draw_bundle(struct wide_triangle *restrict triangle)
{
    const struct render_state *render = triangle->render;
    if (!triangle->has_inputs) {
        load_group_varyings(triangle->group, render, render->varying_count);
        choose_interpolants(&triangle->inputs, &triangle->group->inputs, render->varying_count,
                            splat_int((int32_t)triangle->lane));
        triangle->has_inputs = true;
    }
    for (size_t i = 0; render->plain && i < triangle->bundle.count; i++)
        shade_plainly(&triangle->inputs, &triangle->bundle.fragments[i]);
    if (!render->plain)
        TIERED(shade_bundle)(render, PRIMITIVE_SOLID, &triangle->bundle);
#define MERGE_BUNDLE(merging) merge_bundle(triangle, merging)
    FOR_THE_MERGING_OF(render, MERGE_BUNDLE);
    triangle->bundle.count = 0;
}

/* The pixels that have a bit among their four. */
INLINE vint pixels_with(uint64_t samples)
{
    vint words = pick_int(lane_numbers() < 8, splat_int((int32_t)samples),
                          splat_int((int32_t)(samples >> 32)));
    return (words &
            (vint)((vuint)splat_int(ALL_SAMPLES) << (vuint)(lane_numbers() % 8 * SAMPLES))) != 0;
}

INLINE bool has_full_alpha(const struct waiting_pixels *pixels, const uint32_t *colors)
{
    vint all = splat_int(-1);
#pragma GCC unroll 4
    for (unsigned q = 0; q < SAMPLES; q++)
        all &= load_int(colors + pixels->at + q * LANES) | ~pixels->live[q];
    return !any(lacks_alpha(all));
}

INLINE void draw_rows(struct wide_triangle *restrict triangle, enum testing testing, bool writes)
{
    const struct triangle_group *group = triangle->group;
    const struct render_state *render = triangle->render;
    const struct vgradients *gradients = &group->inputs.gradients;
    const struct tile_target target = triangle->target;
    const unsigned lane = triangle->lane;
    const bool floating = render->float_depth;
    const bool shades = render->color_mask || render->discards;
    const bool is_black = render->black_adds_alpha && group->black >> lane & 1;
    const int32_t first = ((vint)group->depth_offset[0])[lane];
    const int32_t second = ((vint)group->depth_offset[1])[lane];
    const vfloat offsets = (vfloat)by_sample(first, second, second ^ INT32_MIN, first ^ INT32_MIN);
    for (int32_t row = group->first[1][lane], i = 0; row <= group->last[1][lane]; row++, i++) {
        int32_t x = triangle->start[i / LANES][i % LANES];
        const int32_t end = x + triangle->length[i / LANES][i % LANES];
        const float row_rise = gradients->depth[1][lane] *
                               ((float)(row + target.box.bottom) - gradients->origin[1][lane]);
        vint values[3];
        for (unsigned k = 0; k < 3; k++) {
            const struct sampled_edge *edge = &group->edges[k];
            values[k] =
                splat_int(edge->value[lane] + edge->step[0][lane] * x + edge->step[1][lane] * row);
        }
        for (; x < end; x += LANES) {
            struct waiting_pixels *pixels = &triangle->waiting[triangle->bundle.count];
            const size_t at = pixels->at = (size_t)(row * TILE_SIDE + x) * SAMPLES;
            const vint columns = lane_numbers() + (x + target.box.left);
            const vfloat center =
                gradients->first_depth[lane] +
                (gradients->depth[0][lane] * (to_float(columns) - gradients->origin[0][lane]) +
                 row_rise);
            vint changes = splat_int(0);
            uint64_t samples = 0;
#pragma GCC unroll 4
            for (unsigned q = 0; q < SAMPLES; q++) {
                vint outside = (values[0] + triangle->margins[0][q]) |
                               (values[1] + triangle->margins[1][q]) |
                               (values[2] + triangle->margins[2][q]);
                vint depth = depth_word(from_lanes(&center, pixels_of(q)) + offsets, floating);
                vint live = test_vector(&triangle->quick, testing, writes,
                                        ~outside & (pixels_of(q) - (end - x)), depth, target.depth,
                                        target.stencil, at + q * LANES, &changes);
                samples |= (uint64_t)signs(live) << q * LANES;
                pixels->live[q] = testing < TEST_MARK_STENCIL ? live : live >> 31;
                if (!writes)
                    pixels->depth[q] = depth;
            }
            for (unsigned k = 0; k < 3; k++)
                values[k] += group->edges[k].step[0][lane] * LANES;
            if (!samples || !shades)
                continue;
            pixels->tests_wait = !writes && tests_must_wait(render, changes);
            if (is_black && !pixels->tests_wait && has_full_alpha(pixels, target.color))
                continue;
            struct fragments *fragments = &triangle->bundle.fragments[triangle->bundle.count];
            fragments->x = columns;
            fragments->y = splat_int(row + target.box.bottom);
            fragments->live = pixels_with(samples);
            if (++triangle->bundle.count == BUNDLE)
                draw_bundle(triangle);
        }
    }
}

INLINE void set_up_edges(struct wide_triangle *triangle)
{
    const struct triangle_group *group = triangle->group;
    const unsigned lane = triangle->lane;
    struct span_edge edges[3];
    for (unsigned k = 0; k < 3; k++) {
        const struct sampled_edge *from = &group->edges[k];
        struct sampled_edge edge = {
            splat_int(from->value[lane]),
            {splat_int(from->step[0][lane]), splat_int(from->step[1][lane])},
            {{0}}};
        for (unsigned sample = 0; sample < SAMPLES; sample++)
            edge.margin[sample] = splat_int(from->margin[sample][lane]);
        edges[k] = span_edge_of(&edge);
        vint margins = by_sample(from->margin[0][lane], from->margin[1][lane],
                                 from->margin[2][lane], from->margin[3][lane]);
        for (unsigned q = 0; q < SAMPLES; q++)
            triangle->margins[k][q] = margins + edge.step[0] * pixels_of(q);
    }
    for (int32_t row = group->first[1][lane], i = 0; row <= group->last[1][lane]; row += LANES, i++)
        triangle->length[i] =
            find_span(edges, lane_numbers() + row, splat((float)group->first[0][lane]),
                      splat((float)group->last[0][lane] + 1), &triangle->start[i]);
}

/* Whether every sample of the triangle's box is nearer than it can be there. Rounding keeps the
 * order of numbers, so it is nearest at a corner. */
INLINE bool is_hidden(const struct triangle_group *group, unsigned lane,
                      const struct render_state *render, const struct tile_target *target)
{
    const struct vgradients *gradients = &group->inputs.gradients;
    const int32_t flip = render->depth_flip;
    vfloat at[2];
    for (unsigned axis = 0; axis < 2; axis++)
        at[axis] = to_float(
            pick_int((gradients->depth[axis] > 0) ^ flip, group->first[axis], group->last[axis]) +
            (axis ? target->box.bottom : target->box.left));
    vfloat reach = greatest(magnitude(group->depth_offset[0]), magnitude(group->depth_offset[1]));
    vfloat depth = gradients->first_depth + rise_at(gradients, gradients->depth, at[0], at[1]) +
                   (flip ? reach : -reach);
    if (!isfinite(depth[lane]))
        return false;
    const int32_t nearest_key = depth_word(depth, render->float_depth)[lane] ^ flip;
    for (int32_t row = group->first[1][lane]; row <= group->last[1][lane]; row++) {
        const uint32_t *words = target->depth + (size_t)row * TILE_SIDE * SAMPLES;
        vint furthest = splat_int(INT32_MIN);
        for (int32_t i = group->first[0][lane] * SAMPLES, last = group->last[0][lane] * SAMPLES;
             i < last + SAMPLES; i += LANES)
            furthest = greatest_int(furthest, load_int(words + i) ^ flip);
        if (any(furthest >= nearest_key))
            return false;
    }
    return true;
}

void TIERED(draw_wide_triangle)(struct triangle_group *group, unsigned lane, enum side side,
                                const struct tile_target *target)
{
    const struct render_state *render = group->triangles[0]->render;
    if (render->hides_behind && is_hidden(group, lane, render, target))
        return;
    struct wide_triangle triangle;
    triangle.group = group;
    triangle.lane = lane;
    triangle.render = render;
    triangle.quick = quick_tests_of(render, side);
    triangle.target = *target;
    triangle.has_inputs = false;
    triangle.bundle.count = 0;
    for (size_t i = 0; i < BUNDLE; i++)
        triangle.bundle.inputs[i] = &triangle.inputs;
    if (render->black_adds_alpha)
        load_group_varyings(group, render, 1);
    set_up_edges(&triangle);
#define DRAW_ROWS(testing, writes) draw_rows(&triangle, testing, writes)
    FOR_THE_TESTS_OF(render, DRAW_ROWS);
    if (triangle.bundle.count)
        draw_bundle(&triangle);
}
