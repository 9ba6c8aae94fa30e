/* Geometry and powers on vectors. */
#pragma once

#include <float.h>

#include "server/native/simd/vector.h"

INLINE vfloat dot(const vfloat a[3], const vfloat b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

INLINE vfloat dot_constant(const vfloat a[3], const float b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

INLINE vfloat dot_plane(const vfloat point[4], const float plane[4])
{
    return dot_constant(point, plane) + point[3] * plane[3];
}

/* Never 0, so that a null vector stays one when it is divided by its length. */
INLINE vfloat length(const vfloat v[3])
{
    return square_root(greatest(dot(v, v), splat(FLT_MIN)));
}

INLINE void normalize(vfloat v[3])
{
    vfloat factor = 1 / length(v);
    for (unsigned i = 0; i < 3; i++)
        v[i] *= factor;
}

/* A point at infinity is lit as one that is very far away. */
INLINE vfloat inverse_of_w(vfloat w)
{
    return 1 / pick(w == 0, splat(1e-9F), w);
}

INLINE void transform_point(const float matrix[16], const vfloat point[4], vfloat result[4])
{
    for (unsigned row = 0; row < 4; row++)
        result[row] = point[0] * matrix[row] + point[1] * matrix[4 + row] +
                      point[2] * matrix[8 + row] + point[3] * matrix[12 + row];
}

enum {
    MANTISSA_BITS = FLT_MANT_DIG - 1
};

/* For x above 0, to 4 parts in a million. It splits x into a power of 2 and a rest m near 1, and
 * sums the series for the logarithm of m in (m - 1) / (m + 1). */
INLINE vfloat log2_of(vfloat x)
{
    vuint bits = (vuint)x;
    vint exponent = (vint)(bits - (vuint)splat((float)M_SQRT1_2)) >> MANTISSA_BITS;
    vfloat rest = (vfloat)(bits - ((vuint)exponent << MANTISSA_BITS));
    vfloat s = (rest - 1) / (rest + 1);
    vfloat s2 = s * s;
    const float k = (float)(2 / M_LN2);
    return to_float(exponent) + s * (k + s2 * (k / 3 + s2 * (k / 5)));
}

/* To 4 parts in a million. The result stays far from overflow and from denormals. */
INLINE vfloat exp2_of(vfloat x)
{
    x = clamp(x, -80, 80);
    vint whole = nearest(x);
    vfloat f = x - to_float(whole);
    vfloat rest = 1 + f * (0.6931242F + f * (0.2402210F + f * (0.0559064F + f * 0.0096828F)));
    return (vfloat)((vuint)rest + ((vuint)whole << MANTISSA_BITS));
}
