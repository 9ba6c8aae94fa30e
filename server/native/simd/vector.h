/* Vectors of LANES numbers. Every operation here gives the same bits in every tier, which is why
 * there is no fused multiply-add and no approximate reciprocal. */
#pragma once

#include <math.h>
#include <string.h>

#include "server/native/constants.h"
#include "server/native/elements.h"

/* Code outside the tiers that shares their formulas gets vectors of one. */
#ifndef LANES
#define LANES 1
#endif

#define ALL_LANES ((1U << LANES) - 1)
#ifndef INLINE
#define INLINE static inline __attribute__((always_inline))
#endif

typedef float vfloat __attribute__((vector_size(4 * LANES)));
/* A comparison gives a mask of this type, with all bits set where it holds. */
typedef int32_t vint __attribute__((vector_size(4 * LANES)));
/* For sums that may wrap round in lanes that nobody reads. */
typedef uint32_t vuint __attribute__((vector_size(4 * LANES)));

typedef int8_t vbyte __attribute__((vector_size(4 * LANES)));

/* Two channels of each pixel, with room for their products. */
typedef int16_t vshort __attribute__((vector_size(4 * LANES)));
typedef uint16_t vushort __attribute__((vector_size(4 * LANES)));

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

/* For up to 8 lanes: the numbers of those that have a bit, in order, 4 bits to each. */
#define NTH_LANE(lanes, n)                                                                         \
    (((lanes) >> (n)&1U) * (n) << 4 * __builtin_popcount((lanes) % (1U << (n))))
#define LANE_ORDER(lanes)                                                                          \
    (NTH_LANE(lanes, 1) | NTH_LANE(lanes, 2) | NTH_LANE(lanes, 3) | NTH_LANE(lanes, 4) |           \
     NTH_LANE(lanes, 5) | NTH_LANE(lanes, 6) | NTH_LANE(lanes, 7))
#define LANE_ORDERS_4(n)                                                                           \
    LANE_ORDER(n), LANE_ORDER((n) + 1), LANE_ORDER((n) + 2), LANE_ORDER((n) + 3)
#define LANE_ORDERS_16(n)                                                                          \
    LANE_ORDERS_4(n), LANE_ORDERS_4((n) + 4), LANE_ORDERS_4((n) + 8), LANE_ORDERS_4((n) + 12)
#define LANE_ORDERS_64(n)                                                                          \
    LANE_ORDERS_16(n), LANE_ORDERS_16((n) + 16), LANE_ORDERS_16((n) + 32), LANE_ORDERS_16((n) + 48)

/* Each of these two headers defines:
 *   least(a, b), greatest(a, b)  b if either is NaN.
 *   square_root(a)
 *   nearest(a)                   Ties go to even. INT32_MIN for NaN and for what does not fit.
 *   signs(vector)                A bit for each lane that is negative, as a mask's are.
 *   squeeze(lanes, vector)       Moves the lanes that have a bit to the front. The rest are unset.
 *   gather(words, places)        Reads the word at each lane's place.
 *   store_where(memory, mask, a) The other lanes may be written too, with what they held.
 *   from_lanes(vector, lanes)    Each lane takes the lane of a vector in memory that it names.
 *   pack_bytes(channels)         Limits four channels to 0..255, and makes pixels of them.
 *   mix_bytes(from, to, share)   For bytes in 16 bits each, and a share in 256ths. Ties go up.
 *   byte_signs(bytes)            A bit for each byte that is negative.
 *   add_bytes(a, b)              Each sum is limited to 255.
 *   load_twos(places, result)    Reads two words for each lane, into two vectors.
 *   load_fours(places, result)   Reads four floats for each lane, into four vectors.
 *   store_fours(places, values)  The reverse, from the first lane to the last. */
#if defined __x86_64__ && LANES > 1
#include "server/native/simd/vector_x86.h"
#else
#include "server/native/simd/vector_portable.h"
#endif

INLINE bool any(vint mask)
{
    return signs(mask) != 0;
}

/* The bits of the first `count` lanes, or of all if there are fewer. */
INLINE unsigned first_lanes(uint32_t count)
{
    return count < LANES ? (1U << count) - 1 : ALL_LANES;
}

INLINE uint32_t lane_count(unsigned lanes)
{
    return LANES > 4 ? (uint32_t)__builtin_popcount(lanes) : 0x4332322132212110U >> 4 * lanes & 7;
}

INLINE vint mask_of(unsigned lanes)
{
    return (splat_int((int32_t)lanes) & splat_int(1) << lane_numbers()) != 0;
}

/* Appends some lanes, and returns the new count. It writes a whole vector. */
INLINE uint32_t append_lanes(uint32_t *list, uint32_t count, unsigned lanes, vint values)
{
    store_int(list + count, squeeze(lanes, values));
    return count + lane_count(lanes);
}

typedef uint16_t shorts __attribute__((vector_size(2 * LANES)));

INLINE vint load_shorts(const uint16_t *memory)
{
    shorts narrow;
    memcpy(&narrow, memory, sizeof narrow);
    return __builtin_convertvector(narrow, vint);
}

INLINE void store_shorts(uint16_t *memory, vint vector)
{
    shorts narrow = __builtin_convertvector(vector, shorts);
    memcpy(memory, &narrow, sizeof narrow);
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
#if defined __x86_64__ && LANES == 8
    return _mm256_floor_ps(value);
#elif defined __x86_64__ && LANES == 16
    return _mm512_floor_ps(value);
#else
    vint whole = nearest(value);
    return to_float(whole + (to_float(whole) > value));
#endif
}

INLINE vint least_int(vint a, vint b)
{
#if defined __x86_64__ && LANES > 4
    return (vint)X86(min_epi32)((words)a, (words)b);
#else
    return pick_int(a < b, a, b);
#endif
}

INLINE vint greatest_int(vint a, vint b)
{
#if defined __x86_64__ && LANES > 4
    return (vint)X86(max_epi32)((words)a, (words)b);
#else
    return pick_int(a > b, a, b);
#endif
}

/* The low bits of GL_NEVER to GL_ALWAYS say which of less, equal and greater pass. */
INLINE vint compare(GLenum func, vint value, vint reference)
{
    return ((value < reference) & (func & 1 ? -1 : 0)) |
           ((value == reference) & (func & 2 ? -1 : 0)) |
           ((value > reference) & (func & 4 ? -1 : 0));
}

INLINE int32_t least_lane(vint vector)
{
#pragma GCC unroll 4
    for (int32_t apart = LANES / 2; apart; apart /= 2)
        vector = least_int(vector, (vint)from_lanes(&vector, lane_numbers() ^ apart));
    return vector[0];
}
