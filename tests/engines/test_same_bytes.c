/* A native picture does not depend on the threads, on earlier frames, or on which vector tier
 * draws it. Plain C takes its powers from libm, so it may round a colour the other way. */
#include <string.h>

#include "tests/engines/scenes.h"

enum {
    WIDTH = 411,
    HEIGHT = 293,
    SCENES = EFFECT_COUNT + 3,
};

static uint8_t (*expected)[WIDTH * HEIGHT * 4];

/* Draws every scene on a new server. The first call's pictures are what later ones must give. */
static void check(const char *tier, const char *threads, bool backwards)
{
    struct test_server server;
    if (!tier_server_start(&server, tier, threads))
        return;
    struct stage stage;
    stage_open(&stage, &server, &(struct stage_options){"native", WIDTH, HEIGHT, NULL, NULL});
    bool first = !expected;
    if (first)
        expected = calloc(SCENES, sizeof *expected);
    assert_non_null(expected);

    unsigned differing = 0;
    for (unsigned step = 0; step < SCENES; step++) {
        unsigned scene = backwards ? SCENES - 1 - step : step;
        const struct effect *effect = &effects[scene % EFFECT_COUNT];
        scene_render(&stage, effect, scene);
        if (first)
            memcpy(expected[scene], stage.pixels, sizeof *expected);
        if (memcmp(expected[scene], stage.pixels, sizeof *expected) != 0) {
            print_error("%s %u differs on %s with %s threads\n", effect->name, scene, tier,
                        threads);
            differing++;
        }
    }
    stage_close(&stage);
    test_server_stop(&server);
    assert_int_equal(differing, 0);
}

static void at_any_thread_count(void **state)
{
    (void)state;
    const char *counts[] = {"1", "3", "7"};
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        check("baseline", counts[i], false);
}

static void after_any_other_frames(void **state)
{
    (void)state;
    check("baseline", "2", true);
}

static void on_every_vector_tier(void **state)
{
    (void)state;
    for (size_t tier = 1; tier < TIER_COUNT; tier++)
        check(tier_names[tier], "2", false);
}

/* Geometry that comes again and again is cut up, sorted and culled in ways that must not show. */
static void however_often_it_has_been_drawn(void **state)
{
    (void)state;
    static uint8_t fresh[WIDTH * HEIGHT * 4];
    struct test_server server;
    struct stage stage;
    test_server_start(&server, "--warm", "0", NULL);
    stage_open(&stage, &server, &(struct stage_options){"native", WIDTH, HEIGHT, NULL, NULL});
    unsigned differing = 0;
    for (unsigned scene = 0; scene < SCENES; scene++) {
        const struct effect *effect = &effects[scene < EFFECT_COUNT ? scene : 0];
        scene_animate(&stage, effect, scene, 1);
        memcpy(fresh, stage.pixels, sizeof fresh);
        scene_animate(&stage, effect, scene, 5);
        if (memcmp(fresh, stage.pixels, sizeof fresh) != 0) {
            print_error("%s %u differs\n", effect->name, scene);
            differing++;
        }
    }
    stage_close(&stage);
    test_server_stop(&server);
    assert_int_equal(differing, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(at_any_thread_count),
        cmocka_unit_test(after_any_other_frames),
        cmocka_unit_test(however_often_it_has_been_drawn),
        cmocka_unit_test(on_every_vector_tier),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    free(expected);
    return failures;
}
