/* Colours and depths as floats, and as the words that images hold. */
#pragma once

#include "server/native/simd/vector.h"

INLINE vint to_byte(vfloat channel)
{
    return nearest(saturate(channel) * 255);
}

INLINE vint pack_color(const vfloat color[4])
{
    vint channels[4];
    for (unsigned c = 0; c < 4; c++)
        channels[c] = nearest(color[c] * 255);
    return pack_bytes(channels);
}

/* One colour, limited to 0..1, as a pixel. */
static inline uint32_t pixel_of(const float color[4])
{
    vfloat channels[4];
    for (unsigned c = 0; c < 4; c++)
        channels[c] = saturate(splat(color[c]));
    return (uint32_t)pack_color(channels)[0];
}

INLINE vint byte_of(vint pixel, unsigned channel)
{
    return (vint)((vuint)pixel >> 8 * channel & 0xff);
}

/* Red and blue, or green and alpha. */
INLINE vushort half_of(vint pixel, unsigned half)
{
    return half ? (vushort)pixel >> 8 : (vushort)pixel & 0xff;
}

INLINE vint depth_word(vfloat depth, bool floating)
{
    return floating ? (vint)saturate(depth) : nearest(saturate(depth) * (float)MAX_DEPTH);
}

INLINE void unpack_color(vint pixel, vfloat color[4])
{
#pragma GCC unroll 4
    for (unsigned c = 0; c < 4; c++)
        color[c] = to_float(byte_of(pixel, c)) * (1.0F / 255);
}
