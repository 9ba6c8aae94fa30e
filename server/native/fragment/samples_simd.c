/* In every tier, a vector here is the samples of one pixel. */
#undef LANES
#define LANES 4

#include "server/native/fragment/samples.h"

#include "server/native/fragment/merge.h"

_Static_assert(LANES == SAMPLES, "a vector is a pixel");

/* How much of the tests' work there is. The first two are for depth tests of enum order. */
enum testing {
    TEST_DEPTH,
    TEST_DEPTH_AND_READ_STENCIL,
    TEST_ANY,
};

/* All that the first two need. */
struct quick_tests {
    int32_t flip;
    int32_t tie;
    int32_t stencil_mask;
    int32_t reference;
    GLenum stencil_func;
};

INLINE size_t words_of(uint32_t fragment)
{
    return (size_t)(fragment % TILE_PIXELS) * SAMPLES;
}

INLINE vint samples_of(uint32_t fragment)
{
#define SAMPLE_MASK(n)                                                                             \
    {                                                                                              \
        -((n)&1), -((n) >> 1 & 1), -((n) >> 2 & 1), -((n) >> 3)                                    \
    }
#define SAMPLE_MASKS(n)                                                                            \
    SAMPLE_MASK(n), SAMPLE_MASK((n) + 1), SAMPLE_MASK((n) + 2), SAMPLE_MASK((n) + 3)
    static const vint masks[] = {SAMPLE_MASKS(0), SAMPLE_MASKS(4), SAMPLE_MASKS(8),
                                 SAMPLE_MASKS(12)};
    return masks[fragment >> FRAGMENT_SAMPLES & ALL_LANES];
}

static struct quick_tests quick_tests_of(const struct sample_queue *queue)
{
    const struct gl_state *state = &queue->render->gl;
    const struct stencil_side *side = &state->stencil.side[queue->side];
    int32_t mask = (int32_t)(side->value_mask & STENCIL_MASK);
    return (struct quick_tests){queue->render->depth_flip,
                                state->depth.func == GL_LEQUAL || state->depth.func == GL_GEQUAL,
                                mask, CLAMP(side->ref, 0, STENCIL_MASK) & mask, side->func};
}

/* Unless it `writes`, it only notes whether the depths would have changed. */
INLINE void test_each(struct sample_queue *restrict queue, enum testing testing, bool writes)
{
    const struct quick_tests quick = quick_tests_of(queue);
    const struct render_state *restrict render = queue->render;
    uint32_t *restrict const depths = queue->depth;
    uint32_t *restrict const stencils = queue->stencil;
    vint changes = splat_int(0);
    size_t count = 0;
    for (size_t i = 0, end = queue->candidate_count; i < end; i++) {
        uint32_t fragment = queue->candidates[i];
        size_t at = words_of(fragment);
        vint depth = load_int(queue->depths[i]);
        vint live = ~depth >> 31;
        if (testing == TEST_ANY && writes) {
            live = test_depth_stencil(render, queue->side, live, depth, depths ? depths + at : NULL,
                                      stencils ? stencils + at : NULL);
        } else if (testing != TEST_ANY) {
            vint stored = load_int(depths + at);
            live = (~depth & (vint)((vuint)(depth ^ quick.flip) - (vuint)(stored ^ quick.flip) -
                                    quick.tie)) >>
                   31;
            if (testing == TEST_DEPTH_AND_READ_STENCIL)
                live &= compare(quick.stencil_func, splat_int(quick.reference),
                                load_int(stencils + at) & quick.stencil_mask);
            if (writes)
                store_where(depths + at, live, depth);
            else
                changes |= live & (depth ^ stored);
        }
        unsigned samples = signs(live);
        queue->fragments[count] = fragment | samples << FRAGMENT_SAMPLES;
        count += samples != 0;
    }
    queue->count = (uint32_t)count;
    queue->tests_wait =
        !writes &&
        (testing == TEST_ANY ? depths || stencils : render->writes_depth && any(changes != 0));
}

void TIERED(test_samples)(struct sample_queue *queue)
{
    const struct render_state *render = queue->render;
    bool writes = render->writes_depth && !render->discards;
    if (!render->hides_behind && render->discards)
        test_each(queue, TEST_ANY, false);
    else if (!render->hides_behind)
        test_each(queue, TEST_ANY, true);
    else if (queue->stencil && writes)
        test_each(queue, TEST_DEPTH_AND_READ_STENCIL, true);
    else if (queue->stencil)
        test_each(queue, TEST_DEPTH_AND_READ_STENCIL, false);
    else if (writes)
        test_each(queue, TEST_DEPTH, true);
    else
        test_each(queue, TEST_DEPTH, false);
}

static void test_again(struct sample_queue *restrict queue)
{
    for (size_t i = 0; i < queue->count; i++) {
        uint32_t fragment = queue->fragments[i];
        size_t at = words_of(fragment);
        vint live = test_depth_stencil(queue->render, queue->side, samples_of(fragment),
                                       load_int(queue->depths[fragment >> FRAGMENT_NUMBER]),
                                       queue->depth ? queue->depth + at : NULL,
                                       queue->stencil ? queue->stencil + at : NULL);
        queue->fragments[i] = fragment % TILE_PIXELS | signs(live) << FRAGMENT_SAMPLES;
    }
}

/* Unless it is `masked`, all channels are written. */
INLINE void merge_each(const struct sample_queue *restrict queue, enum merging merging, bool masked)
{
    const struct render_state *restrict render = queue->render;
    uint32_t *restrict const colors = queue->color;
    const int32_t forced_alpha = (int32_t)render->forced_alpha;
    const int32_t color_mask = (int32_t)render->color_mask;
    for (size_t i = 0, count = queue->count; i < count; i++) {
        uint32_t *place = colors + words_of(queue->fragments[i]);
        vint live = samples_of(queue->fragments[i]);
        vint color = splat_int((int32_t)queue->colors[i]);
        vint pixel = load_int(place);
        if (merging == MERGE_ADD) {
            store_int(place, add_bytes(pixel, color & live & color_mask));
            continue;
        }
        if (merging == MERGE_WEIGHED)
            color = add_bytes(color, scale_pixel(pixel, splat_int((int32_t)queue->factors[i])));
        else if (merging == MERGE_ANY)
            color = combine(render, color, pixel);
        if (masked)
            store_int(place, pick_int(live & color_mask, color | forced_alpha, pixel));
        else
            store_where(place, live, color | forced_alpha);
    }
}

void TIERED(merge_samples)(struct sample_queue *queue)
{
    const struct render_state *render = queue->render;
    if (queue->tests_wait)
        test_again(queue);
    for (size_t i = 0; render->counter && i < queue->count; i++)
        queue->passed += lane_count(queue->fragments[i] >> FRAGMENT_SAMPLES & ALL_LANES);
    if (!render->color_mask)
        return;
    if (render->merging == MERGE_REPLACE && render->color_mask == UINT32_MAX)
        merge_each(queue, MERGE_REPLACE, false);
    else if (render->merging == MERGE_ADD)
        merge_each(queue, MERGE_ADD, true);
    else if (render->merging == MERGE_WEIGHED)
        merge_each(queue, MERGE_WEIGHED, true);
    else
        merge_each(queue, MERGE_ANY, true);
}
