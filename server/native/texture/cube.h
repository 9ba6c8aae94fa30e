/* The faces of a cube map: table 3.19 of the OpenGL 2.1 specification. */
#pragma once

#include "server/native/simd/maths.h"

/* Where a direction meets the cube. */
struct cube_place {
    vint face;
    vfloat at[2];
    vint on_y, on_z; /* Which axis is the major one. */
    vfloat scale;    /* 1 over the direction's component along that. */
};

INLINE vfloat major_component(const struct cube_place *place, const vfloat v[3])
{
    return pick(place->on_z, v[2], pick(place->on_y, v[1], v[0]));
}

INLINE struct cube_place cube_place_of(const vfloat direction[3])
{
    struct cube_place place;
    vfloat x = magnitude(direction[0]);
    vfloat y = magnitude(direction[1]);
    place.on_z = magnitude(direction[2]) >= greatest(x, y);
    place.on_y = (y >= x) & ~place.on_z;
    vfloat major = major_component(&place, direction);
    place.scale = 1 / major;
    place.face = (place.on_z & 4) + (place.on_y & 2) - ((vint)major >> 31);
    vfloat s = pick(place.on_y | place.on_z, direction[0], -direction[2]);
    vfloat t = pick(place.on_y, direction[2], -direction[1]);
    place.at[0] = s * pick(place.on_y, magnitude(place.scale), place.scale) * 0.5F + 0.5F;
    place.at[1] = t * pick(place.on_y, place.scale, magnitude(place.scale)) * 0.5F + 0.5F;
    return place;
}

/* The square of how far the longer of two steps from a direction moves its place on its face. */
INLINE vfloat cube_step_squared(const vfloat direction[3], const vfloat steps[2][3])
{
    struct cube_place place = cube_place_of(direction);
    vfloat squares[2];
    for (unsigned i = 0; i < 2; i++) {
        vfloat growth = major_component(&place, steps[i]) * place.scale;
        vfloat across[3];
        for (unsigned c = 0; c < 3; c++)
            across[c] = steps[i][c] - direction[c] * growth;
        squares[i] = dot(across, across);
    }
    return greatest(squares[0], squares[1]) * (place.scale * place.scale / 4);
}
