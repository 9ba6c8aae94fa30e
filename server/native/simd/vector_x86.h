/* The operations of vector.h for SSE2, AVX2 and AVX-512. */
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

INLINE unsigned signs(vint vector)
{
#if LANES == 16
    return _mm512_movepi32_mask((words)vector);
#else
    return (unsigned)X86(movemask_ps)((vfloat)vector);
#endif
}

INLINE vint squeeze(unsigned lanes, vint vector)
{
#if LANES == 4
    static const uint16_t orders[] = {LANE_ORDERS_16(0)};
    unsigned order = orders[lanes];
    return (vint){vector[order & 3], vector[order >> 4 & 3], vector[order >> 8 & 3], vector[3]};
#elif LANES == 8
    static const int32_t orders[] = {LANE_ORDERS_64(0), LANE_ORDERS_64(64), LANE_ORDERS_64(128),
                                     LANE_ORDERS_64(192)};
    vint order = splat_int(orders[lanes]) >> 4 * lane_numbers();
    return (vint)_mm256_permutevar8x32_epi32((words)vector, (words)order);
#else
    return (vint)_mm512_mask_compress_epi32((words)vector, (__mmask16)lanes, (words)vector);
#endif
}

INLINE vint gather(const uint32_t *memory, vint places)
{
#if LANES == 4
    return (vint)(vuint){memory[places[0]], memory[places[1]], memory[places[2]],
                         memory[places[3]]};
#elif LANES == 8
    return (vint)_mm256_i32gather_epi32((const int *)memory, (words)places, sizeof *memory);
#else
    return (vint)_mm512_i32gather_epi32((words)places, memory, sizeof *memory);
#endif
}

INLINE void store_where(void *memory, vint mask, vint vector)
{
#if !defined __SSE4_1__
    store_int(memory, pick_int(mask, vector, load_int(memory)));
#elif LANES < 16
    store(memory, X86(blendv_ps)(load(memory), (vfloat)vector, (vfloat)mask));
#else
    _mm512_mask_storeu_epi32(memory, (__mmask16)signs(mask), (words)vector);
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

INLINE vushort mix_bytes(vushort from, vushort to, vushort share)
{
#if LANES == 4
    return ((from << 8) + (to - from) * share + 128) >> 8;
#else
    return from + (vushort)X86(mulhrs_epi16)((words)(to - from), (words)(share << 7));
#endif
}

INLINE __m128 load_two_twos(const uint32_t *const places[2])
{
    return _mm_loadh_pi((__m128)_mm_loadl_epi64((const void *)places[0]), (const void *)places[1]);
}

INLINE void load_twos(const uint32_t *const places[LANES], vint result[2])
{
    vfloat rows[2];
#pragma GCC unroll 2
    for (size_t i = 0; i < 2; i++) {
#if LANES == 4
        rows[i] = load_two_twos(places + 2 * i);
#elif LANES == 8
        rows[i] = _mm256_set_m128(load_two_twos(places + 2 * i + 4), load_two_twos(places + 2 * i));
#else
        rows[i] = _mm512_castps128_ps512(load_two_twos(places + 2 * i));
        rows[i] = _mm512_insertf32x4(rows[i], load_two_twos(places + 2 * i + 4), 1);
        rows[i] = _mm512_insertf32x4(rows[i], load_two_twos(places + 2 * i + 8), 2);
        rows[i] = _mm512_insertf32x4(rows[i], load_two_twos(places + 2 * i + 12), 3);
#endif
    }
    result[0] = (vint)X86(shuffle_ps)(rows[0], rows[1], 0x88);
    result[1] = (vint)X86(shuffle_ps)(rows[0], rows[1], 0xdd);
}

INLINE vint add_bytes(vint a, vint b)
{
    return (vint)X86(adds_epu8)((words)a, (words)b);
}

INLINE uint64_t byte_signs(vbyte bytes)
{
#if LANES == 16
    return _mm512_movepi8_mask((words)bytes);
#else
    return (uint32_t)X86(movemask_epi8)((words)bytes);
#endif
}
