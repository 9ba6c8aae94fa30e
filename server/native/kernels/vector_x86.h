/* The operations of vector.h that compilers do not find by themselves, for SSE2, AVX2 and AVX-512.
 */
#pragma once

#include <immintrin.h>

#if LANES == 4
#define X86(name) _mm_##name
#elif LANES == 8
#define X86(name) _mm256_##name
#else
#define X86(name) _mm512_##name
#endif

/* What the intrinsics take for integers of any width. */
typedef long long words __attribute__((vector_size(4 * LANES)));

INLINE vfloat least(vfloat a, vfloat b)
{
    return X86(min_ps)(a, b);
}

INLINE vfloat greatest(vfloat a, vfloat b)
{
    return X86(max_ps)(a, b);
}

INLINE vfloat square_root(vfloat a)
{
    return X86(sqrt_ps)(a);
}

INLINE vint nearest(vfloat a)
{
    return (vint)X86(cvtps_epi32)(a);
}

INLINE bool any(vint mask)
{
#if LANES == 16
    return _mm512_movepi32_mask((__m512i)mask) != 0;
#else
    return X86(movemask_ps)((vfloat)mask) != 0;
#endif
}

INLINE vfloat from_lanes(const void *vector, vint lanes)
{
#if LANES == 4
    vfloat values = (vfloat)load_int(vector);
    return (vfloat){values[lanes[0]], values[lanes[1]], values[lanes[2]], values[lanes[3]]};
#elif LANES == 8
    return _mm256_permutevar8x32_ps((vfloat)load_int(vector), (words)lanes);
#else
    return _mm512_permutexvar_ps((words)lanes, (vfloat)load_int(vector));
#endif
}

INLINE vint pack_bytes(const vint channels[4])
{
    words red_blue = X86(packs_epi32)((words)channels[0], (words)channels[2]);
    words green_alpha = X86(packs_epi32)((words)channels[1], (words)channels[3]);
    words red_green = X86(unpacklo_epi16)(red_blue, green_alpha);
    words blue_alpha = X86(unpackhi_epi16)(red_blue, green_alpha);
    return (vint)X86(packus_epi16)(X86(unpacklo_epi32)(red_green, blue_alpha),
                                   X86(unpackhi_epi32)(red_green, blue_alpha));
}

INLINE void store_pairs(void *memory, vint a, vint b)
{
#if LANES == 4
    vint low = __builtin_shufflevector(a, b, 0, 4, 1, 5);
    vint high = __builtin_shufflevector(a, b, 2, 6, 3, 7);
#elif LANES == 8
    vint low = __builtin_shufflevector(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
    vint high = __builtin_shufflevector(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
#else
    vint order = (lane_numbers() >> 1) + (lane_numbers() & 1) * LANES;
    vint low = (vint)_mm512_permutex2var_epi32((words)a, (words)order, (words)b);
    vint high = (vint)_mm512_permutex2var_epi32((words)a, (words)(order + LANES / 2), (words)b);
#endif
    store_int(memory, low);
    store_int((int32_t *)memory + LANES, high);
}

/* Transposes each 4x4 square that the vectors' 128-bit parts make. */
INLINE void transpose(const vfloat rows[4], vfloat columns[4])
{
    vfloat low01 = X86(unpacklo_ps)(rows[0], rows[1]);
    vfloat low23 = X86(unpacklo_ps)(rows[2], rows[3]);
    vfloat high01 = X86(unpackhi_ps)(rows[0], rows[1]);
    vfloat high23 = X86(unpackhi_ps)(rows[2], rows[3]);
    columns[0] = X86(shuffle_ps)(low01, low23, 0x44);
    columns[1] = X86(shuffle_ps)(low01, low23, 0xee);
    columns[2] = X86(shuffle_ps)(high01, high23, 0x44);
    columns[3] = X86(shuffle_ps)(high01, high23, 0xee);
}

/* Plain loads and shuffles are several times as fast as the gather instructions. */
INLINE void load_fours(const void *const places[LANES], vfloat result[4])
{
    vfloat rows[4];
#pragma GCC unroll 4
    for (unsigned i = 0; i < 4; i++) {
#if LANES == 4
        rows[i] = load_four(places[i]);
#elif LANES == 8
        rows[i] = _mm256_set_m128(load_four(places[i + 4]), load_four(places[i]));
#else
        rows[i] = _mm512_castps128_ps512(load_four(places[i]));
        rows[i] = _mm512_insertf32x4(rows[i], load_four(places[i + 4]), 1);
        rows[i] = _mm512_insertf32x4(rows[i], load_four(places[i + 8]), 2);
        rows[i] = _mm512_insertf32x4(rows[i], load_four(places[i + 12]), 3);
#endif
    }
    transpose(rows, result);
}

INLINE void store_fours(void *const places[LANES], const vfloat values[4])
{
    vfloat rows[4];
    transpose(values, rows);
#pragma GCC unroll 16
    for (size_t lane = 0; lane < LANES; lane++)
        memcpy(places[lane], (const float4 *)&rows[lane % 4] + lane / 4, sizeof(float4));
}
