/* Testing and merging on vectors of samples, for loops that are compiled once for each short cut.
 * A mask here holds in the lanes that are negative. */
#pragma once

#include "server/native/fragment/merge.h"

struct quick_tests {
    const struct render_state *render;
    enum side side;
    vint flip;
    vint tie; /* Taken from the flipped difference of two depths, it leaves a negative if one
                 passes. */
    vint reference;
    vint stencil_mask;
    vint passes[3]; /* Whether a reference passes that is less, equal or greater. */
};

INLINE struct quick_tests quick_tests_of(const struct render_state *render, enum side side)
{
    const struct stencil_side *stencil = &render->gl.stencil.side[side];
    GLenum func = render->gl.depth.func;
    struct quick_tests quick = {
        render,
        side,
        splat_int(render->depth_flip),
        splat_int((func == GL_LEQUAL || func == GL_GEQUAL) + render->depth_flip),
        splat_int(CLAMP(stencil->ref, 0, STENCIL_MASK)),
        splat_int((int32_t)(stencil->value_mask & STENCIL_MASK)),
        {{0}}};
    for (unsigned i = 0; i < 3; i++)
        quick.passes[i] = splat_int(-(int32_t)(stencil->func >> i & 1));
    return quick;
}

/* For the first two of enum testing. */
INLINE vint passes_quickly(const struct quick_tests *quick, enum testing testing, vint depth,
                           const uint32_t *depths, const uint32_t *stencils, size_t at)
{
    vint passed = (vint)((((vuint)depth - (vuint)load_int(depths + at)) ^ (vuint)quick->flip) -
                         (vuint)quick->tie);
    if (testing == TEST_DEPTH)
        return passed;
    vint excess =
        (quick->reference & quick->stencil_mask) - (load_int(stencils + at) & quick->stencil_mask);
    return passed & ((excess & quick->passes[0]) | ((excess == 0) & quick->passes[1]) |
                     (-excess & quick->passes[2]));
}

/* Tests the samples from word `at`, and returns those that pass. If it `writes`, that is final.
 * Otherwise it returns those that may yet pass, and adds to `changes` the bits of the depths that
 * they would change. */
INLINE vint test_vector(const struct quick_tests *quick, enum testing testing, bool writes,
                        vint live, vint depth, uint32_t *depths, uint32_t *stencils, size_t at,
                        vint *changes)
{
    if (testing == TEST_ANY && writes)
        return test_depth_stencil(quick->render, quick->side, live >> 31, depth,
                                  depths ? depths + at : NULL, stencils ? stencils + at : NULL);
    if (testing == TEST_MARK_STENCIL)
        store_where(stencils + at, live >> 31, quick->reference);
    if (testing >= TEST_MARK_STENCIL)
        return live;
    vint stored = load_int(depths + at);
    live = (live & passes_quickly(quick, testing, depth, depths, stencils, at)) >> 31;
    if (writes)
        store_where(depths + at, live, depth);
    else
        *changes |= live & (depth ^ stored);
    return live;
}

/* After tests that did not write: whether they must be run again once the fragments are shaded. */
INLINE bool tests_must_wait(const struct render_state *render, vint changes)
{
    if (render->testing == TEST_ANY)
        return render->depth_test || render->stencil_test;
    return render->writes_depth && any(changes != 0);
}

/* Runs `run(testing, writes)` with constants. */
#define FOR_THE_TESTS_OF(render, run)                                                              \
    do {                                                                                           \
        enum testing chosen = (render)->testing;                                                   \
        bool is_final = !(render)->discards && (chosen == TEST_ANY || (render)->writes_depth);     \
        if (chosen == TEST_DEPTH)                                                                  \
            is_final ? run(TEST_DEPTH, true) : run(TEST_DEPTH, false);                             \
        else if (chosen == TEST_DEPTH_AND_READ_STENCIL)                                            \
            is_final ? run(TEST_DEPTH_AND_READ_STENCIL, true)                                      \
                     : run(TEST_DEPTH_AND_READ_STENCIL, false);                                    \
        else if (chosen == TEST_MARK_STENCIL)                                                      \
            run(TEST_MARK_STENCIL, true);                                                          \
        else                                                                                       \
            is_final ? run(TEST_ANY, true) : run(TEST_ANY, false);                                 \
    } while (0)

INLINE vint lacks_alpha(vint pixel)
{
    return (vint)((vuint)pixel >> 24) - 255;
}

struct quick_merge {
    const struct render_state *render;
    vint forced_alpha;
    vint color_mask;
};

INLINE struct quick_merge quick_merge_of(const struct render_state *render)
{
    return (struct quick_merge){render, splat_int((int32_t)render->forced_alpha),
                                splat_int((int32_t)render->color_mask)};
}

/* A fragment's colour as merge_vector takes it. Under MERGE_WEIGHED it has been scaled, and the
 * pixel will be by `factor`. */
INLINE vint weigh_color(const struct render_state *render, vint color, vint *factor)
{
    if (render->merging != MERGE_WEIGHED)
        return color;
    *factor = blend_factor(render->gl.color.destination_rgb, render, color, color);
    return scale_pixel(color, blend_factor(render->gl.color.source_rgb, render, color, color));
}

/* `live` has all bits of its lanes. */
INLINE void merge_vector(const struct quick_merge *quick, enum merging merging, vint live,
                         vint color, vint factor, uint32_t *colors)
{
    vint pixel = load_int(colors);
    live &= quick->color_mask;
    if (merging == MERGE_ADD) {
        store_int(colors, add_bytes(pixel, color & live));
        return;
    }
    if (merging == MERGE_WEIGHED)
        color = add_bytes(color, scale_pixel(pixel, factor));
    else if (merging == MERGE_ANY)
        color = combine(quick->render, color, pixel);
    store_int(colors, pick_int(live, color | quick->forced_alpha, pixel));
}

/* Runs `run(merging)` with a constant. */
#define FOR_THE_MERGING_OF(render, run)                                                            \
    ((render)->merging == MERGE_REPLACE   ? run(MERGE_REPLACE)                                     \
     : (render)->merging == MERGE_ADD     ? run(MERGE_ADD)                                         \
     : (render)->merging == MERGE_WEIGHED ? run(MERGE_WEIGHED)                                     \
                                          : run(MERGE_ANY))
