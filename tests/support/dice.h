/* Seeded random values. Roll once in each expression: C fixes no order among arguments. */
#pragma once

#include <math.h>
#include <stdlib.h>

#include "proto/base/common.h"

struct dice {
    unsigned short state[3];
};

static inline struct dice dice_seeded(uint32_t seed)
{
    uint64_t mixed = (seed + 1ULL) * 0x9E3779B97F4A7C15ULL;
    return (struct dice){{(uint16_t)(mixed >> 16), (uint16_t)(mixed >> 32), mixed >> 48}};
}

static inline float between(struct dice *dice, double low, double high)
{
    return (float)(low + (high - low) * erand48(dice->state));
}

static inline bool chance(struct dice *dice, double probability)
{
    return erand48(dice->state) < probability;
}

static inline unsigned below(struct dice *dice, size_t count)
{
    return (unsigned)(erand48(dice->state) * (double)count);
}

/* One of the constants that follow. */
#define ONE_OF(dice, ...)                                                                          \
    ((const unsigned[]){__VA_ARGS__}[below(dice, COUNT_OF(((const unsigned[]){__VA_ARGS__})))])

/* Four values, which can stand as a GL call's array. */
struct roll {
    float v[4];
};

static inline struct roll roll(struct dice *dice, double low, double high)
{
    struct roll values;
    for (unsigned i = 0; i < 4; i++)
        values.v[i] = between(dice, low, high);
    return values;
}

/* A vector of unit length, with a w of 0. */
static inline struct roll roll_direction(struct dice *dice)
{
    float z = between(dice, -1, 1), turn = between(dice, 0, 2 * M_PI), reach = sqrtf(1 - z * z);
    return (struct roll){{reach * cosf(turn), reach * sinf(turn), z, 0}};
}
