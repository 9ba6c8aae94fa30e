/* The native pipeline against Mesa, on seeded random scenes.
 *
 * `test_engines_agree KIND FIRST COUNT` tries other seeds of one kind of scene, or of all with '*',
 * and saves both pictures of each one that falls short in the current folder. */
#include <stdio.h>
#include <string.h>

#include "tests/engines/pair.h"
#include "tests/engines/scenes.h"

enum {
    WIDTH = 320,
    HEIGHT = 250,
    TOLERANCE = 2,
};

static const double least_share = 0.998;

static uint32_t first_seed, seed_count;

struct score {
    size_t drawn;
    size_t close;
};

static double share(struct score score)
{
    return score.drawn ? (double)score.close / (double)score.drawn : 1;
}

static struct score compare(void)
{
    struct score score = {0};
    for (size_t i = 0; i < (size_t)WIDTH * HEIGHT; i++) {
        bool drawn = false, close = true;
        for (unsigned channel = 0; channel < 4; channel++) {
            drawn |= native.pixels[i][channel] || mesa.pixels[i][channel];
            close &= abs(native.pixels[i][channel] - mesa.pixels[i][channel]) <= TOLERANCE;
        }
        score.drawn += drawn;
        score.close += drawn && close;
    }
    return score;
}

static void save_pictures(const struct effect *effect, uint32_t seed)
{
    char name[64];
    snprintf(name, sizeof name, "%s-%u.ppm", effect->name, seed);
    FILE *file = fopen(name, "wb");
    assert_non_null(file);
    // NOLINTNEXTLINE(clang-analyzer-core.NonNullParamChecker): the assertion does not return
    fprintf(file, "P6 %d %d 255\n", 2 * WIDTH, HEIGHT);
    for (int y = HEIGHT - 1; y >= 0; y--)
        for (int x = 0; x < 2 * WIDTH; x++)
            fwrite((x < WIDTH ? &native : &mesa)->pixels[y * WIDTH + x % WIDTH], 3, 1, file);
    assert_int_equal(fclose(file), 0);
}

static void engines_agree(void **state)
{
    const struct effect *effect = *state;
    uint32_t count = seed_count ? seed_count : effect->apply ? 1 : 5;
    struct score total = {0};
    uint32_t first = seed_count ? first_seed : (uint32_t)(effect - effects);
    for (uint32_t seed = first; seed < first + count; seed++) {
        scene_render(&native, effect, seed);
        scene_render(&mesa, effect, seed);
        struct score score = compare();
        total.drawn += score.drawn;
        total.close += score.close;
        if (seed_count && share(score) < least_share) {
            print_message("seed %u: %.3f%% of %zu\n", seed, 100 * share(score), score.drawn);
            save_pictures(effect, seed);
        }
    }
    print_message("%s: %.3f%% of %zu drawn pixels are within %d/255\n", effect->name,
                  100 * share(total), total.drawn, TOLERANCE);
    assert_true(total.drawn > 300 * (size_t)count);
    assert_true(share(total) >= least_share);
}

static int open_pair(void **state)
{
    (void)state;
    return pair_open(WIDTH, HEIGHT);
}

int main(int count, char **words)
{
    if (count == 4) {
        cmocka_set_test_filter(words[1]);
        first_seed = (uint32_t)strtoul(words[2], NULL, 10);
        seed_count = (uint32_t)strtoul(words[3], NULL, 10);
    }
    struct CMUnitTest tests[EFFECT_COUNT];
    for (size_t i = 0; i < EFFECT_COUNT; i++)
        tests[i] =
            (struct CMUnitTest){effects[i].name, engines_agree, NULL, NULL, (void *)&effects[i]};
    return cmocka_run_group_tests(tests, open_pair, pair_close);
}
