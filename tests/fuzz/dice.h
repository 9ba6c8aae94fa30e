/* Random values for the mutator: mostly those that programs use, and now and then an extreme. */
#pragma once

#include "proto/calls/value.h"

void dice_seed(unsigned seed);

/* From 0 to `sides` - 1. */
uint32_t roll(size_t sides);

static inline bool one_in(size_t sides)
{
    return roll(sides) == 0;
}

#define ONE_OF(...)                                                                                \
    ((const uint32_t[]){__VA_ARGS__}[roll(COUNT_OF(((const uint32_t[]){__VA_ARGS__})))])

/* A size, a count or a name. */
uint32_t roll_whole(void);

/* A number at which sums and products overflow. */
uint64_t roll_edge(void);

double roll_real(void);

/* Fills an array, which need not be aligned. Most arrays get no extreme at all. */
void roll_array(enum value_type type, void *array, size_t count);
