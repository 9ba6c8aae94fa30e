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

INLINE bool any(vint mask)
{
    int32_t found = 0;
    for (unsigned lane = 0; lane < LANES; lane++)
        found |= mask[lane];
    return found != 0;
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
