/* Vectors in space. The fourth lane is 0. */
#pragma once

#include <math.h>

typedef float vector __attribute__((vector_size(16)));

static inline vector vector_of(const float xyz[3])
{
    return (vector){xyz[0], xyz[1], xyz[2]};
}

static inline void vector_store(float xyz[3], vector v)
{
    xyz[0] = v[0];
    xyz[1] = v[1];
    xyz[2] = v[2];
}

static inline float dot(vector a, vector b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline vector cross(vector a, vector b)
{
    return (vector){a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2],
                    a[0] * b[1] - a[1] * b[0]};
}

static inline float length(vector v)
{
    return sqrtf(dot(v, v));
}

/* Zero if the vector has no direction. */
static inline vector unit(vector v)
{
    float size = length(v);
    return isnormal(size) ? v / size : (vector){0};
}

/* A direction through a 4x4 matrix, which is column-major. */
static inline vector turned(const float matrix[16], vector v)
{
    return vector_of(matrix) * v[0] + vector_of(matrix + 4) * v[1] + vector_of(matrix + 8) * v[2];
}

static inline float radians(double degrees)
{
    return (float)(degrees * M_PI / 180);
}
