#include "tests/lighting/tally.h"

#include <math.h>

bool tally_add(struct tally *tally, const struct shade *shade, const uint8_t pixel[4])
{
    if (shade->delicate)
        return true;
    double error = 0;
    for (unsigned i = 0; i < 4; i++)
        error = fmax(error, fabs(pixel[i] - 255 * shade->color[i]));
    tally->checked++;
    tally->unclamped += shade->color[0] > 0 && shade->color[0] < 1;
    tally->wrong += error > 1;
    tally->worst = fmax(tally->worst, error);
    return error <= 1;
}

void tally_print(const struct tally *tally, const char *name)
{
    print_message("%s: %zu of %zu are off by over 1/255; the worst by %.2f/255\n", name,
                  tally->wrong, tally->checked, tally->worst);
}

void tiers_open(struct tiers *tiers, const char *threads,
                void (*open)(struct stage *stage, const struct test_server *server))
{
    *tiers = (struct tiers){0};
    for (size_t i = 0;
         i < TIER_COUNT && tier_server_start(&tiers->servers[i], tier_names[i], threads); i++) {
        open(&tiers->stages[i], &tiers->servers[i]);
        tiers->count++;
    }
}

void tiers_close_and_judge(struct tiers *tiers)
{
    for (size_t i = 0; i < tiers->count; i++) {
        tally_print(&tiers->tallies[i], tier_names[i]);
        stage_close(&tiers->stages[i]);
        test_server_stop(&tiers->servers[i]);
    }
    for (const struct tally *tally = tiers->tallies; tally < tiers->tallies + tiers->count;
         tally++) {
        assert_true(tally->checked >= 1000000);
        assert_true(tally->unclamped > tally->checked / 2);
        assert_int_equal(tally->wrong, 0);
    }
}
