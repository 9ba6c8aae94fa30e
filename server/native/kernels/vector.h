/* Vectors of LANES numbers. Every operation here gives the same bits in every tier, which is why
 * there is no fused multiply-add and no approximate reciprocal. */
#pragma once

#include <math.h>
#include <string.h>

#include "server/native/shape.h"

/* Code outside the tiers that shares their formulas gets vectors of one. */
#ifndef LANES
#define LANES 1
#endif

#define INLINE static inline __attribute__((always_inline))

typedef float vfloat __attribute__((vector_size(4 * LANES)));
/* A comparison gives a mask of this type, with all bits set where it holds. */
typedef int32_t vint __attribute__((vector_size(4 * LANES)));
/* For sums that may wrap round in lanes that nobody reads. */
typedef uint32_t vuint __attribute__((vector_size(4 * LANES)));

INLINE vfloat splat(float value)
{
    return value - (vfloat){0};
}

INLINE vint splat_int(int32_t value)
{
    return value + (vint){0};
}

INLINE vint load_int(const void *memory)
{
    vint vector;
    memcpy(&vector, memory, sizeof vector);
    return vector;
}

INLINE vfloat load(const float *memory)
{
    return (vfloat)load_int(memory);
}

INLINE void store_int(void *memory, vint vector)
{
    memcpy(memory, &vector, sizeof vector);
}

INLINE void store(float *memory, vfloat vector)
{
    store_int(memory, (vint)vector);
}

INLINE float4 load_four(const void *memory)
{
    float4 four;
    memcpy(&four, memory, sizeof four);
    return four;
}

/* 0, 1, 2 and so on. */
INLINE vint lane_numbers(void)
{
    static const int32_t numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return load_int(numbers);
}

INLINE vint pick_int(vint mask, vint yes, vint no)
{
    return (mask & yes) | (~mask & no);
}

INLINE vfloat pick(vint mask, vfloat yes, vfloat no)
{
    return (vfloat)pick_int(mask, (vint)yes, (vint)no);
}

INLINE vfloat to_float(vint vector)
{
    return __builtin_convertvector(vector, vfloat);
}

/* Each of these two headers defines:
 *   least(a, b), greatest(a, b)  b if either is NaN.
 *   square_root(a)
 *   nearest(a)                   Ties go to even. INT32_MIN for NaN and for what does not fit.
 *   any(mask)
 *   from_lanes(vector, lanes)    Each lane takes the lane of a vector in memory that it names.
 *   pack_bytes(channels)         Limits four channels to 0..255, and makes pixels of them.
 *   store_pairs(memory, a, b)    a[0], b[0], a[1], b[1] and so on.
 *   load_fours(places, result)   Reads four floats for each lane, into four vectors.
 *   store_fours(places, values)  The reverse, from the first lane to the last. */
#if defined __x86_64__ && LANES > 1
#include "server/native/kernels/vector_x86.h"
#else
#include "server/native/kernels/vector_portable.h"
#endif

/* Appends the lanes that the mask has, and returns the new count. It may write a whole vector. */
INLINE uint32_t append_where(uint32_t *list, uint32_t count, vint mask, vint values)
{
#if LANES == 16
    __mmask16 bits = _mm512_movepi32_mask((__m512i)mask);
    store_int(list + count,
              (vint)_mm512_mask_compress_epi32((__m512i)values, bits, (__m512i)values));
    return count + (uint32_t)__builtin_popcount(bits);
#else
    if (!any(mask))
        return count;
    for (unsigned lane = 0; lane < LANES; lane++) {
        list[count] = (uint32_t)values[lane];
        count -= (uint32_t)mask[lane];
    }
    return count;
#endif
}

/* NaN gives `low`. */
INLINE vfloat clamp(vfloat value, float low, float high)
{
    return least(greatest(value, splat(low)), splat(high));
}

INLINE vfloat saturate(vfloat value)
{
    return clamp(value, 0, 1);
}

INLINE vfloat magnitude(vfloat value)
{
    return (vfloat)((vint)value & INT32_MAX);
}

INLINE vfloat mix(vfloat from, vfloat to, vfloat share)
{
    return from + share * (to - from);
}

/* For values that fit an integer. */
INLINE vfloat round_down(vfloat value)
{
    vfloat whole = to_float(nearest(value));
    return pick(whole > value, whole - 1, whole);
}
