/* Checks every tier that this CPU has against plain C, and prints how long each took.
 * With a number as its argument, it draws each sketch that many times and takes the best time. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "server/native/simd/kernels.h"
#include "tests/native/easel.h"

#include <cmocka.h>

enum {
    MOST_TIERS = 4,
    SKETCHES = 12,
};

struct workload {
    const char *name;
    unsigned features;
    bool mixed; /* Each sketch takes a random share of the features. */
};

static const struct workload workloads[] = {
    {"meshes", WITH_MESH, false},
    {"lit meshes", WITH_MESH | WITH_LIGHTING, false},
    {"polygons", 0, false},
    {"ties", WITH_WHOLE_PIXELS | WITH_BLENDING, false},
    {"lines", WITH_LINES | WITH_SMOOTHING, true},
    {"blending", WITH_BLENDING | WITH_TESTS | WITH_FOG, false},
    {"textures", WITH_MIPMAPS | WITH_TEXGEN, false},
    {"cube maps", WITH_CUBE_MAPS | WITH_MIPMAPS, false},
    {"anything unlit", ALL_FEATURES & ~WITH_LIGHTING, true},
};

static unsigned long repeats = 1;
static unsigned tier_count;
static struct easel easels[MOST_TIERS];

static uint64_t timed_paint(struct easel *easel, const struct sketch *sketch,
                            struct picture *picture)
{
    uint64_t best = UINT64_MAX;
    for (unsigned i = 0; i < repeats; i++) {
        uint64_t start = now_micros();
        easel_clear(easel);
        easel_draw(easel, sketch);
        image_finish(easel->target.color);
        uint64_t taken = now_micros() - start;
        best = MIN(best, taken);
    }
    easel_read(easel, picture);
    return best;
}

/* Plain C lights with powf, so its colours may be one step off. All else is the same to the byte,
 * and so is everything between the vector tiers. */
static void matches_plain_c(void **state)
{
    static struct sketch sketch;
    static struct picture pictures[MOST_TIERS];
    const struct workload *workload = *state;
    uint64_t micros[MOST_TIERS] = {0};
    size_t drawn = 0;
    struct dice dice = dice_seeded(1);
    for (unsigned i = 0; i < (workload->mixed ? 8 * SKETCHES : SKETCHES); i++) {
        unsigned share = workload->mixed ? random_features(&dice) : ALL_FEATURES;
        sketch_randomize(&sketch, i, workload->features & share);
        for (unsigned tier = 0; tier < tier_count; tier++)
            easel_change(&easels[tier], i % 3 == 2 ? EASEL_MULTISAMPLED : EASEL_WINDOW);
        for (unsigned tier = 0; tier < tier_count; tier++)
            micros[tier] += timed_paint(&easels[tier], &sketch, &pictures[tier]);

        for (unsigned tier = 2; tier < tier_count; tier++)
            assert_same_picture(&pictures[tier], &pictures[1]);
        assert_true(memcmp(pictures[1].depth, pictures[0].depth, sizeof pictures[0].depth) == 0);
        for (size_t at = 0; at < PICTURE_PIXELS; at++) {
            drawn += pictures[0].color[at] != BACKGROUND_PIXEL;
            if (pictures[1].color[at] != pictures[0].color[at])
                assert_in_range(pixel_distance(pictures[1].color[at], pictures[0].color[at]), 0,
                                sketch.state.enabled[CAP_LIGHTING]);
        }
    }
    assert_true(drawn > PICTURE_PIXELS / 10);
    for (unsigned tier = 0; tier < tier_count; tier++)
        print_message("%12s %8.2f ms %5.1fx\n", kernels_of_tier(tier)->tier,
                      (double)micros[tier] / 1000, (double)micros[0] / (double)micros[tier]);
}

static void the_override_picks_a_tier(void **state)
{
    (void)state;
    for (unsigned tier = 0; tier < tier_count; tier++) {
        setenv("FARLIGHT_TIER", kernels_of_tier(tier)->tier, 1);
        assert_string_equal(native_tier(), kernels_of_tier(tier)->tier);
    }
    unsetenv("FARLIGHT_TIER");
    assert_string_equal(native_tier(), kernels_of_tier(tier_count - 1)->tier);
}

int main(int count, char **words)
{
    if (count > 1)
        repeats = MAX(strtoul(words[1], NULL, 10), 1);
    for (; kernels_of_tier(tier_count); tier_count++)
        easel_init(&easels[tier_count], 1, kernels_of_tier(tier_count)->tier);
    struct CMUnitTest tests[COUNT_OF(workloads) + 1] = {
        cmocka_unit_test(the_override_picks_a_tier)};
    for (size_t i = 0; i < COUNT_OF(workloads); i++)
        tests[i + 1] = (struct CMUnitTest){.name = workloads[i].name,
                                           .test_func = matches_plain_c,
                                           .initial_state = (void *)&workloads[i]};
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    for (unsigned tier = 0; tier < tier_count; tier++)
        easel_destroy(&easels[tier]);
    return failures;
}
