/* Counts how far pictures are from the oracle, on each tier that this CPU has. */
#pragma once

#include "tests/engines/stage.h"
#include "tests/lighting/oracle.h"

struct tally {
    size_t checked;
    size_t unclamped; /* Those whose red is neither 0 nor 1. */
    size_t wrong;     /* Those that are off by over 1/255. */
    double worst;     /* In steps of 1/255. */
};

/* Adds a pixel, unless its shade is delicate. False if it is wrong. */
bool tally_add(struct tally *tally, const struct shade *shade, const uint8_t pixel[4]);
void tally_print(const struct tally *tally, const char *name);

struct tiers {
    size_t count;
    struct test_server servers[TIER_COUNT];
    struct stage stages[TIER_COUNT];
    struct tally tallies[TIER_COUNT];
};

/* Starts a server for each tier, and has `open` open a stage on it. */
void tiers_open(struct tiers *tiers, const char *threads,
                void (*open)(struct stage *stage, const struct test_server *server));

/* Closes them, and fails the test unless each got a million telling pixels and none wrong. */
void tiers_close_and_judge(struct tiers *tiers);
