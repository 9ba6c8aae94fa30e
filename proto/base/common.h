/* Small things that every part uses. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* These evaluate their arguments twice. */
#ifndef MIN
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#endif
#define CLAMP(value, low, high) MIN(MAX(value, low), high)

#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)
#define BIT(position) ((uint64_t)1 << (position))

/* Runs the next statement with `name` at the position of each set bit, lowest first. */
#define FOR_EACH_BIT(name, mask)                                                                   \
    for (uint64_t name##_rest = (mask), name;                                                      \
         name##_rest && ((name) = (uint64_t)__builtin_ctzll(name##_rest), true);                   \
         name##_rest &= name##_rest - 1)

/* 2^64 over the golden ratio. The high bits of a product with it make a good hash. */
#define GOLDEN_MULTIPLIER 0x9e3779b97f4a7c15U

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

/* Microseconds on a clock that never goes back. */
static inline uint64_t now_micros(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}

/* A time of now_micros, as CLOCK_MONOTONIC has it. */
static inline struct timespec time_of(uint64_t micros)
{
    return (struct timespec){(time_t)(micros / 1000000), (long)(micros % 1000000 * 1000)};
}
