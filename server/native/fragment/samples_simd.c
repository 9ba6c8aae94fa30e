/* In every tier, a vector here is the samples of one pixel. */
#undef LANES
#define LANES 4

#include "server/native/fragment/samples.h"

#include "server/native/fragment/quick.h"

_Static_assert(LANES == SAMPLES, "a vector is a pixel");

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

/* Unless it `writes`, it only notes whether the depths would have changed. */
INLINE void test_each(struct sample_queue *restrict queue, enum testing testing, bool writes)
{
    const struct render_state *restrict render = queue->render;
    const struct quick_tests quick = quick_tests_of(render, queue->side);
    uint32_t *restrict const depths = queue->depth;
    uint32_t *restrict const stencils = queue->stencil;
    vint changes = splat_int(0);
    size_t count = 0;
#pragma GCC unroll 2
    for (size_t i = 0, end = queue->candidate_count; i < end; i++) {
        uint32_t fragment = queue->candidates[i];
        vint depth = load_int(queue->depths[i]);
        unsigned samples = signs(test_vector(&quick, testing, writes, ~depth, depth, depths,
                                             stencils, words_of(fragment), &changes));
        queue->fragments[count] = fragment | samples << FRAGMENT_SAMPLES;
        count += samples != 0;
    }
    queue->count = (uint32_t)count;
    queue->tests_wait = !writes && tests_must_wait(render, changes);
}

void TIERED(test_samples)(struct sample_queue *queue)
{
#define TEST_EACH(testing, writes) test_each(queue, testing, writes)
    FOR_THE_TESTS_OF(queue->render, TEST_EACH);
}

void TIERED(drop_black_fragments)(struct sample_queue *restrict queue, unsigned lanes)
{
    size_t count = 0;
    for (size_t i = 0, end = queue->count; i < end; i++) {
        uint32_t fragment = queue->fragments[count] = queue->fragments[i];
        unsigned unsaturated = signs(lacks_alpha(load_int(queue->color + words_of(fragment))));
        count += ((unsaturated & fragment >> FRAGMENT_SAMPLES) |
                  (~lanes >> (fragment >> FRAGMENT_LANE) % MAX_LANES & 1)) != 0;
    }
    queue->count = (uint32_t)count;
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

INLINE void merge_each(const struct sample_queue *restrict queue, enum merging merging)
{
    const struct render_state *restrict render = queue->render;
    uint32_t *restrict const colors = queue->color;
    const struct quick_merge quick = quick_merge_of(render);
#pragma GCC unroll 2
    for (size_t i = 0, count = queue->count; i < count; i++) {
        uint32_t fragment = queue->fragments[i];
        merge_vector(&quick, merging, samples_of(fragment), splat_int((int32_t)queue->colors[i]),
                     splat_int((int32_t)queue->factors[i]), colors + words_of(fragment));
    }
}

void TIERED(merge_samples)(struct sample_queue *queue)
{
    const struct render_state *render = queue->render;
    if (queue->tests_wait)
        test_again(queue);
    for (size_t i = 0; render->counter && i < queue->count; i++)
        queue->passed += lane_count(queue->fragments[i] >> FRAGMENT_SAMPLES & ALL_LANES);
#define MERGE_EACH(merging) merge_each(queue, merging)
    if (render->color_mask)
        FOR_THE_MERGING_OF(render, MERGE_EACH);
}
