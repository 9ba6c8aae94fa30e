/* Draws a triangle with long spans on a multisampled tile. The samples of a vector of pixels lie
 * side by side in four vectors, called quarters, which are tested and merged whole. The pixels come
 * out just as from triangles_simd.c. */
#include "server/native/fragment/quick.h"
#include "server/native/fragment/rows.h"
#include "server/native/raster/triangle_group.h"

/* A vector of pixels that waits to be shaded. */
struct waiting_pixels {
    vint live[SAMPLES]; /* By quarter. */
    vint depth[SAMPLES];
    size_t at;  /* Its first word in the tile's buffers. */
    bool whole; /* All its samples are alive, and the two arrays are unset. */
    bool tests_wait;
};

struct wide_triangle {
    struct triangle_group *group;
    unsigned lane;
    const struct render_state *render;
    struct quick_tests quick;
    struct tile_target target;
    vint values[3][SAMPLES]; /* By edge and quarter, for the tile's first vector of pixels. */
    /* From the first row on, the start and the end of each span, and those of its inner part. */
    int32_t spans[4][TILE_SIDE];
    bool has_inputs;
    struct interpolants inputs;
    struct row_shader shader;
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
    const bool discards = render->discards;
    for (size_t i = 0; i < triangle->shader.bundle.count; i++) {
        struct waiting_pixels *pixels = &triangle->waiting[i];
        const struct fragments *fragments = &triangle->shader.bundle.fragments[i];
        vint factor = splat_int(0);
        vint color = triangle->shader.colors[i];
        if (merging == MERGE_WEIGHED)
            color = weigh_color(render, color, &factor);
        if (pixels->whole) {
#pragma GCC unroll 4
            for (unsigned q = 0; q < SAMPLES; q++)
                merge_vector(&quick, merging,
                             discards ? spread_quarter(&fragments->live, q) : splat_int(-1),
                             spread_quarter(&color, q), spread_quarter(&factor, q),
                             target->color + pixels->at + q * LANES);
            continue;
        }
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

static struct box box_of(const struct wide_triangle *triangle)
{
    const struct triangle_group *group = triangle->group;
    const struct box tile = triangle->target.box;
    const unsigned lane = triangle->lane;
    return (struct box){tile.left + group->first[0][lane], tile.bottom + group->first[1][lane],
                        tile.left + group->last[0][lane] + 1,
                        tile.bottom + group->last[1][lane] + 1};
}

APART void draw_bundle(struct wide_triangle *restrict triangle, size_t count)
{
    triangle->shader.bundle.count = count;
    const struct render_state *render = triangle->render;
    if (!triangle->has_inputs) {
        load_group_varyings(triangle->group, render, render->varying_count);
        choose_interpolants(&triangle->inputs, &triangle->group->inputs, render->varying_count,
                            splat_int((int32_t)triangle->lane));
        TIERED(row_shader_init)
        (&triangle->shader, render, &triangle->inputs, box_of(triangle), triangle->target.texels);
        triangle->has_inputs = true;
    }
    TIERED(shade_rows)(&triangle->shader);
#define MERGE_BUNDLE(merging) merge_bundle(triangle, merging)
    FOR_THE_MERGING_OF(render, MERGE_BUNDLE);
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
        all &= load_int(colors + pixels->at + q * LANES) |
               (pixels->whole ? splat_int(0) : ~pixels->live[q]);
    return !any(lacks_alpha(all));
}

/* What stays the same along a triangle's rows. */
struct row_constants {
    uint32_t *depths;
    uint32_t *stencils;
    vfloat offsets; /* From a pixel's depth to its samples'. */
    bool floating;
};

INLINE vint quarter_depths(const struct row_constants *with, vfloat center, unsigned quarter)
{
    return depth_word(from_lanes(&center, pixels_of(quarter)) + with->offsets, with->floating);
}

/* For pixels that are wholly covered. False, with nothing done, unless all their samples pass and
 * there is nothing left to write after shading. */
INLINE bool test_whole(const struct wide_triangle *triangle, const struct row_constants *with,
                       enum testing testing, bool writes, vfloat center, size_t at)
{
    vint passed = splat_int(-1);
    vint changes = splat_int(0);
    vint depths[SAMPLES];
    if (testing == TEST_ANY)
        return !with->depths && !with->stencils;
#pragma GCC unroll 4
    for (unsigned q = 0; q < SAMPLES; q++) {
        depths[q] = quarter_depths(with, center, q);
        if (testing == TEST_MARK_STENCIL)
            store_int(with->stencils + at + q * LANES, triangle->quick.reference);
        else
            passed &= passes_quickly(&triangle->quick, testing, depths[q], with->depths,
                                     with->stencils, at + q * LANES);
        if (testing != TEST_MARK_STENCIL && !writes)
            changes |= depths[q] ^ load_int(with->depths + at + q * LANES);
    }
    if (signs(passed) != ALL_LANES || (!writes && tests_must_wait(triangle->render, changes)))
        return false;
#pragma GCC unroll 4
    for (unsigned q = 0; q < SAMPLES; q++)
        if (writes && testing != TEST_MARK_STENCIL)
            store_int(with->depths + at + q * LANES, depths[q]);
    return true;
}

/* For any pixels, of which the first `count` are in the span. It returns a bit for each live
 * sample. */
INLINE uint64_t test_samples(const struct wide_triangle *triangle, const struct row_constants *with,
                             enum testing testing, bool writes, vfloat center, int32_t count,
                             struct waiting_pixels *pixels)
{
    int32_t x = (int32_t)(pixels->at / SAMPLES % TILE_SIDE);
    int32_t y = (int32_t)(pixels->at / SAMPLES / TILE_SIDE);
    vint values[3];
    for (unsigned k = 0; k < 3; k++) {
        const struct sampled_edge *edge = &triangle->group->edges[k];
        values[k] =
            splat_int(edge->step[0][triangle->lane] * x + edge->step[1][triangle->lane] * y);
    }
    vint changes = splat_int(0);
    uint64_t samples = 0;
#pragma GCC unroll 4
    for (unsigned q = 0; q < SAMPLES; q++) {
        vint outside = (values[0] + triangle->values[0][q]) | (values[1] + triangle->values[1][q]) |
                       (values[2] + triangle->values[2][q]);
        vint depth = quarter_depths(with, center, q);
        vint live =
            test_vector(&triangle->quick, testing, writes, ~outside & (pixels_of(q) - count), depth,
                        with->depths, with->stencils, pixels->at + q * LANES, &changes);
        samples |= (uint64_t)signs(live) << q * LANES;
        pixels->live[q] = testing < TEST_MARK_STENCIL ? live : live >> 31;
        if (!writes)
            pixels->depth[q] = depth;
    }
    pixels->tests_wait = !writes && tests_must_wait(triangle->render, changes);
    return samples;
}

INLINE void draw_rows(struct wide_triangle *restrict triangle, enum testing testing, bool writes,
                      bool floating)
{
    const struct triangle_group *group = triangle->group;
    const struct render_state *render = triangle->render;
    const struct vgradients *gradients = &group->inputs.gradients;
    const struct box box = triangle->target.box;
    const unsigned lane = triangle->lane;
    const bool shades = render->color_mask || render->discards;
    const bool is_black = render->black_adds_alpha && group->black >> lane & 1;
    const int32_t first = ((vint)group->depth_offset[0])[lane];
    const int32_t second = ((vint)group->depth_offset[1])[lane];
    const struct row_constants with = {
        triangle->target.depth, triangle->target.stencil,
        (vfloat)by_sample(first, second, second ^ INT32_MIN, first ^ INT32_MIN), floating};
    const vfloat first_depth = splat(gradients->first_depth[lane]);
    const vfloat slope = splat(gradients->depth[0][lane]);
    const vfloat origin = splat(gradients->origin[0][lane]);
    size_t count = 0;
    for (int32_t row = group->first[1][lane], last = group->last[1][lane], i = 0; row <= last;
         row++, i++) {
        const int32_t ends[4] = {triangle->spans[0][i], triangle->spans[1][i],
                                 triangle->spans[2][i], triangle->spans[3][i]};
        const vfloat row_rise = splat(gradients->depth[1][lane] *
                                      ((float)(row + box.bottom) - gradients->origin[1][lane]));
        vint columns = lane_numbers() + (ends[0] + box.left);
        for (int32_t x = ends[0]; x < ends[1]; x += LANES, columns += LANES) {
            struct waiting_pixels *pixels = &triangle->waiting[count];
            struct fragments *fragments = &triangle->shader.bundle.fragments[count];
            const vfloat center = first_depth + (slope * (to_float(columns) - origin) + row_rise);
            pixels->at = (size_t)(row * TILE_SIDE + x) * SAMPLES;
            pixels->whole = x >= ends[2] && x + LANES <= ends[3] &&
                            test_whole(triangle, &with, testing, writes, center, pixels->at);
            if (pixels->whole) {
                fragments->live = splat_int(-1);
            } else {
                uint64_t samples =
                    test_samples(triangle, &with, testing, writes, center, ends[1] - x, pixels);
                if (!samples)
                    continue;
                fragments->live = pixels_with(samples);
            }
            if (!shades || (is_black && (pixels->whole || !pixels->tests_wait) &&
                            has_full_alpha(pixels, triangle->target.color)))
                continue;
            triangle->shader.places[count] = pixels->at / SAMPLES;
            fragments->x = columns;
            fragments->y = splat_int(row + box.bottom);
            if (++count == BUNDLE) {
                draw_bundle(triangle, count);
                count = 0;
            }
        }
    }
    if (count)
        draw_bundle(triangle, count);
}

INLINE void set_up_edges(struct wide_triangle *triangle)
{
    const struct triangle_group *group = triangle->group;
    const unsigned lane = triangle->lane;
    struct span_edge edges[2][3];
    for (unsigned k = 0; k < 3; k++) {
        const struct sampled_edge *from = &group->edges[k];
        struct sampled_edge edge = {
            splat_int(from->value[lane]),
            {splat_int(from->step[0][lane]), splat_int(from->step[1][lane])},
            {{0}}};
        for (unsigned sample = 0; sample < SAMPLES; sample++)
            edge.margin[sample] = splat_int(from->margin[sample][lane]);
        edges[0][k] = span_edge_of(&edge);
        edges[1][k] = inner_edge_of(&edge);
        vint margins = by_sample(from->margin[0][lane], from->margin[1][lane],
                                 from->margin[2][lane], from->margin[3][lane]);
        for (unsigned q = 0; q < SAMPLES; q++)
            triangle->values[k][q] = edge.value + margins + edge.step[0] * pixels_of(q);
    }
    for (int32_t row = group->first[1][lane], i = 0; row <= group->last[1][lane];
         row += LANES, i += LANES) {
        for (size_t inner = 0; inner < 2; inner++) {
            vint start;
            vint length =
                find_span(edges[inner], lane_numbers() + row, splat((float)group->first[0][lane]),
                          splat((float)group->last[0][lane] + 1), &start);
            store_int(triangle->spans[2 * inner] + i, start);
            store_int(triangle->spans[2 * inner + 1] + i, start + length);
        }
    }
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
    if (render->black_adds_alpha)
        load_group_varyings(group, render, 1);
    set_up_edges(&triangle);
#define DRAW_ROWS(testing, writes)                                                                 \
    ((testing) == TEST_DEPTH && render->float_depth                                                \
         ? draw_rows(&triangle, testing, writes, true)                                             \
         : draw_rows(&triangle, testing, writes, render->float_depth))
    FOR_THE_TESTS_OF(render, DRAW_ROWS);
}
