/* The operations of vector.h as plain C, for any CPU. Compilers turn the loops into NEON. */
#pragma once

INLINE vfloat least(vfloat a, vfloat b)
{
    return pick(a < b, a, b);
}

INLINE vfloat greatest(vfloat a, vfloat b)
{
    return pick(a > b, a, b);
}

INLINE vfloat square_root(vfloat a)
{
    for (unsigned lane = 0; lane < LANES; lane++)
        a[lane] = sqrtf(a[lane]);
    return a;
}

INLINE vint nearest(vfloat a)
{
    a = pick((a > -0x1p31F) & (a < 0x1p31F), a, splat(-0x1p31F));
    for (unsigned lane = 0; lane < LANES; lane++)
        a[lane] = rintf(a[lane]);
    return __builtin_convertvector(a, vint);
}

INLINE unsigned signs(vint vector)
{
    vuint bits = (vuint)vector >> 31 << (vuint)lane_numbers();
    unsigned lanes = 0;
    for (unsigned lane = 0; lane < LANES; lane++)
        lanes |= bits[lane];
    return lanes;
}

INLINE vint squeeze(unsigned lanes, vint vector)
{
    static const uint16_t orders[] = {LANE_ORDERS_16(0)};
    vint result = vector;
    for (unsigned lane = 0; lane < LANES; lane++)
        result[lane] = vector[orders[lanes] >> 4 * lane & (LANES - 1)];
    return result;
}

INLINE vint gather(const uint32_t *words, vint places)
{
    for (unsigned lane = 0; lane < LANES; lane++)
        places[lane] = (int32_t)words[places[lane]];
    return places;
}

INLINE void store_where(void *memory, vint mask, vint vector)
{
    store_int(memory, pick_int(mask, vector, load_int(memory)));
}

INLINE vfloat from_lanes(const void *vector, vint lanes)
{
    vint values = load_int(vector);
    for (unsigned lane = 0; lane < LANES; lane++)
        lanes[lane] = values[lanes[lane]];
    return (vfloat)lanes;
}

INLINE vint pack_bytes(const vint channels[4])
{
    vuint pixel = {0};
    for (unsigned c = 0; c < 4; c++)
        pixel |= (vuint)(((channels[c] & (channels[c] > 0)) | (channels[c] > 255)) & 255) << 8 * c;
    return (vint)pixel;
}

INLINE void load_fours(const void *const places[LANES], vfloat result[4])
{
    float columns[4][LANES];
    for (unsigned lane = 0; lane < LANES; lane++)
        for (unsigned i = 0; i < 4; i++)
            columns[i][lane] = load_four(places[lane])[i];
    memcpy(result, columns, sizeof columns);
}

INLINE void store_fours(void *const places[LANES], const vfloat values[4])
{
    for (unsigned lane = 0; lane < LANES; lane++) {
        float4 four = {values[0][lane], values[1][lane], values[2][lane], values[3][lane]};
        memcpy(places[lane], &four, sizeof four);
    }
}

INLINE vushort mix_bytes(vushort from, vushort to, vushort share)
{
    return ((from << 8) + (to - from) * share + 128) >> 8;
}

INLINE void load_twos(const uint32_t *const places[LANES], vint result[2])
{
    uint32_t columns[2][LANES];
    for (unsigned lane = 0; lane < LANES; lane++)
        for (unsigned i = 0; i < 2; i++)
            columns[i][lane] = places[lane][i];
    memcpy(result, columns, sizeof columns);
}

INLINE vint add_bytes(vint a, vint b)
{
    typedef uint8_t vubyte __attribute__((vector_size(4 * LANES)));
    vubyte sum = (vubyte)a + (vubyte)b;
    return (vint)(sum | (vubyte)(sum < (vubyte)a));
}

INLINE uint64_t byte_signs(vbyte bytes)
{
    uint64_t bits = 0;
    for (unsigned i = 0; i < sizeof bytes; i++)
        bits |= (uint64_t)(bytes[i] < 0) << i;
    return bits;
}
