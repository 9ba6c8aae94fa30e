/* Sets up triangles for a multisampled tile, with one in each lane. */
#pragma once

#include "server/native/fragment/shading.h"
#include "server/native/raster/target.h"
#include "server/native/setup/coverage.h"
#include "server/native/setup/triangle.h"

/* An edge's value changes by less than this across a tile, so a greater one can be cut down. */
#define FAR_FROM_EDGE ((int64_t)1 << 30)

enum {
    NARROW_EXTENT = 1 << 14 /* The edges of a triangle that spans fewer subpixels fit 32 bits. */
};

/* Columns and rows are counted from the tile's corner. A sample is inside an edge where
 * `value + step[0] * column + step[1] * row + margin[sample]` is not negative. */
struct sampled_edge {
    vint value;
    vint step[2];
    vint margin[SAMPLES];
};

struct triangle_group {
    const struct triangle *const *triangles; /* A whole vector of them. */
    vint first[2];                           /* Of the columns and rows that they may touch. */
    vint last[2];
    struct sampled_edge edges[3];
    vfloat depth_offset[2]; /* From a pixel's centre to its first two samples. */
    unsigned wide;     /* The lanes whose spans are long enough to fill vectors by themselves. */
    unsigned black;    /* Those with black vertices, once the colours are loaded. */
    unsigned varyings; /* How many are loaded, which is done only once a fragment passes. */
    struct interpolants inputs;
};

INLINE void load_vertices(const struct triangle *const triangles[LANES], unsigned corner,
                          size_t which, vfloat result[4])
{
    const void *places[LANES];
    FOR_EACH_LANE (lane)
        places[lane] = triangles[lane]->vertex[corner] + which;
    load_fours(places, result);
}

/* The rule is primitive_edge's. `corner` is the tile's, in pixels. */
INLINE void set_up_edge(struct triangle_group *group, const struct render_state *render,
                        const struct snapped *t, unsigned i, vint flip, bool narrow,
                        const int32_t corner[2])
{
    struct sampled_edge *edge = &group->edges[i];
    unsigned next = (i + 1) % 3;
    vint step_x = edge->step[0] = ((vint)(t->y[i] - t->y[next]) ^ flip) - flip;
    vint step_y = edge->step[1] = ((vint)(t->x[next] - t->x[i]) ^ flip) - flip;
    vint loses_ties = (step_x + (step_y >> 31 & (step_x == 0))) >> 31;
    vint way_x = corner[0] * SUBPIXELS - (vint)t->x[i];
    vint way_y = corner[1] * SUBPIXELS - (vint)t->y[i];
    vint area =
        (vint)((vuint)step_x * (vuint)way_x + (vuint)step_y * (vuint)way_y + (vuint)loses_ties);
    edge->value = area >> SUBPIXEL_BITS;
    for (unsigned lane = 0; !narrow && lane < LANES; lane++) {
        int64_t wide = ((int64_t)step_x[lane] * way_x[lane] + (int64_t)step_y[lane] * way_y[lane] +
                        loses_ties[lane]) >>
                       SUBPIXEL_BITS;
        edge->value[lane] = (int32_t)CLAMP(wide, -FAR_FROM_EDGE, FAR_FROM_EDGE);
    }
    for (unsigned sample = 0; sample < 2; sample++) {
        vint shift = step_x * (sample_place(render, sample, 0) * EIGHTH) +
                     step_y * (sample_place(render, sample, 1) * EIGHTH);
        edge->margin[sample] = ((area & (SUBPIXELS - 1)) + shift) >> SUBPIXEL_BITS;
        edge->margin[SAMPLES - 1 - sample] = ((area & (SUBPIXELS - 1)) - shift) >> SUBPIXEL_BITS;
    }
}

/* `box` is the part of the tile at `corner` that may be drawn on. Only `lanes` are real. */
INLINE void set_up_group(struct triangle_group *group, const struct render_state *render,
                         unsigned lanes, const int32_t corner[2], struct box box)
{
    vfloat window[3][4];
#pragma GCC unroll 3
    for (unsigned k = 0; k < 3; k++)
        load_vertices(group->triangles, k, 0, window[k]);
    struct snapped t = snap_triangles(window);
    const int32_t reach = render->multisample ? SAMPLE_REACH : 0;
    const int32_t ends[2][2] = {{box.left, box.right}, {box.bottom, box.top}};
    for (unsigned axis = 0; axis < 2; axis++) {
        group->first[axis] =
            greatest_int(pixel_from(t.low[axis] - reach), splat_int(ends[axis][0])) - corner[axis];
        group->last[axis] =
            least_int((vint)(t.high[axis] + reach) >> SUBPIXEL_BITS, splat_int(ends[axis][1] - 1)) -
            corner[axis];
    }
    vint is_empty =
        ~mask_of(lanes) | (group->first[0] > group->last[0]) | (group->first[1] > group->last[1]);
    group->first[1] = pick_int(is_empty, splat_int(TILE_SIDE), group->first[1]);
    group->last[1] |= is_empty;

    bool narrow = !any(t.extent >= NARROW_EXTENT);
    vint flip = t.area >> 31;
    for (unsigned lane = 0; !narrow && lane < LANES; lane++)
        flip[lane] =
            -((int64_t)(int32_t)(t.x[1] - t.x[0])[lane] * (int32_t)(t.y[2] - t.y[0])[lane] <
              (int64_t)(int32_t)(t.x[2] - t.x[0])[lane] * (int32_t)(t.y[1] - t.y[0])[lane]);
#pragma GCC unroll 3
    for (unsigned i = 0; i < 3; i++)
        set_up_edge(group, render, &t, i, flip, narrow, corner);

    struct vgradients *gradients = &group->inputs.gradients;
    *gradients = gradients_of(window);
    if (render->gl.enabled[CAP_POLYGON_OFFSET_FILL])
        gradients->first_depth += offset_of(render, window, gradients);
    for (unsigned sample = 0; sample < 2; sample++)
        group->depth_offset[sample] =
            gradients->depth[0] * ((float)sample_place(render, sample, 0) / 8) +
            gradients->depth[1] * ((float)sample_place(render, sample, 1) / 8);
    group->varyings = 0;

    vfloat area = (window[1][0] - window[0][0]) * (window[2][1] - window[0][1]) -
                  (window[2][0] - window[0][0]) * (window[1][1] - window[0][1]);
    float least_span = LANES * (render->stage_count ? 1.5F : 0.75F);
    vint width = group->last[0] - group->first[0] + 1;
    group->wide = signs((magnitude(area) * (SUBPIXELS / 2.0F) >=
                         least_span * to_float((vint)(t.high[1] - t.low[1]))) &
                        (width >= LANES) &
                        (width * (group->last[1] - group->first[1] + 1) >= 4 * LANES) & ~is_empty);
}

/* Loads those that are missing of the first `count`. */
static inline void load_group_varyings(struct triangle_group *group,
                                       const struct render_state *render, unsigned count)
{
    if (group->varyings >= count)
        return;
    for (size_t i = group->varyings; i < count; i++) {
        vfloat(*varying)[4] = group->inputs.varyings[i];
        vfloat value[3][4];
#pragma GCC unroll 3
        for (unsigned k = 0; k < 3; k++) {
            load_vertices(group->triangles, k, 1 + i, value[k]);
            for (unsigned c = 0; c < 4; c++)
                varying[k][c] = k ? value[k][c] - value[0][c] : value[0][c];
        }
        for (unsigned c = 0; c < flat_components(render, i); c++) {
            varying[0][c] = value[2][c];
            varying[1][c] = varying[2][c] = splat(0);
        }
    }
    vint colored = splat_int(0);
    for (unsigned k = 0; k < 9; k++)
        colored |= (vint)group->inputs.varyings[VARYING_COLOR][k / 3][k % 3];
    group->black = signs(colored == 0);
    if (count == render->varying_count)
        make_texture_planes(render, &group->inputs);
    group->varyings = count;
}

/* What turns an edge's value at the start of a row into an end of the row's span. A span has the
 * pixels at which the best placed sample is inside each edge. */
struct span_edge {
    vint value;
    vint step_y;
    vfloat scale;
    vfloat shift[2]; /* For the left end and the right. The edge is no bound of one of them. */
};

INLINE struct span_edge span_edge_of(const struct sampled_edge *edge)
{
    const float slack = 0x1p-10F;
    return (struct span_edge){
        edge->value + greatest_int(greatest_int(edge->margin[0], edge->margin[1]),
                                   greatest_int(edge->margin[2], edge->margin[3])),
        edge->step[1],
        -1 / to_float(edge->step[0] - (edge->step[0] == 0)),
        {pick(edge->step[0] > 0, splat(0.5F - slack), splat(-INFINITY)),
         pick(edge->step[0] < 0, splat(0.5F + slack), splat(INFINITY))},
    };
}

/* The same for the pixels at which every sample is inside. */
INLINE struct span_edge inner_edge_of(const struct sampled_edge *edge)
{
    const float slack = 0x1p-10F;
    vint is_level = edge->step[0] == 0;
    return (struct span_edge){
        edge->value + least_int(least_int(edge->margin[0], edge->margin[1]),
                                least_int(edge->margin[2], edge->margin[3])),
        edge->step[1],
        pick(is_level, splat(-2 * TILE_SIDE), -1 / to_float(edge->step[0])),
        {pick(edge->step[0] >= 0, splat(0.5F + slack), splat(-INFINITY)),
         pick(edge->step[0] < 0, splat(0.5F - slack), splat(INFINITY))},
    };
}

/* Finds the start of a span that lies from `left` up to `right`, and returns its length. */
INLINE vint find_span(const struct span_edge edges[3], vint row, vfloat left, vfloat right,
                      vint *start)
{
#pragma GCC unroll 3
    for (unsigned i = 0; i < 3; i++) {
        vfloat crossing = to_float(edges[i].value + edges[i].step_y * row) * edges[i].scale;
        left = greatest(left, crossing + edges[i].shift[0]);
        right = least(right, crossing + edges[i].shift[1]);
    }
    *start = nearest(least(left, splat(TILE_SIDE)));
    return greatest_int(nearest(greatest(right, splat(0))) - *start, splat_int(0));
}

/* Draws the triangle in one lane by itself, a vector of a row's pixels at a time. */
void TIERED(draw_wide_triangle)(struct triangle_group *group, unsigned lane, enum side side,
                                const struct tile_target *target);
