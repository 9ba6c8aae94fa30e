/* The faces of a cube map: table 3.19 of the OpenGL 2.1 specification. */
#pragma once

#include "server/native/simd/maths.h"
#include "server/native/state/binding.h"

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
INLINE vfloat cube_step_squared(const struct cube_place *place, const vfloat direction[3],
                                const vfloat steps[2][3])
{
    vfloat squares[2];
    for (unsigned i = 0; i < 2; i++) {
        vfloat growth = major_component(place, steps[i]) * place->scale;
        vfloat across[3];
        for (unsigned c = 0; c < 3; c++)
            across[c] = steps[i][c] - direction[c] * growth;
        squares[i] = dot(across, across);
    }
    return greatest(squares[0], squares[1]) * (place->scale * place->scale / 4);
}

/* A texel of `words` words that may lie one step past an edge of its face, and is then on the face
 * beyond. NULL past a corner, where only three texels meet. */
static inline const uint32_t *cube_texel(const struct texture_binding *texture, unsigned key,
                                         int32_t x, int32_t y, size_t words)
{
    /* For each face, past its left, right, bottom and top: the next face, and its column and row.
     */
    enum {
        FIRST,
        LAST,
        ALONG,
        AGAINST
    };
    static const uint8_t seams[CUBE_FACES][4][3] = {
        {{4, LAST, ALONG}, {5, FIRST, ALONG}, {2, LAST, AGAINST}, {3, LAST, ALONG}},
        {{5, LAST, ALONG}, {4, FIRST, ALONG}, {2, FIRST, ALONG}, {3, FIRST, AGAINST}},
        {{1, ALONG, FIRST}, {0, AGAINST, FIRST}, {5, AGAINST, FIRST}, {4, ALONG, FIRST}},
        {{1, AGAINST, LAST}, {0, ALONG, LAST}, {4, ALONG, LAST}, {5, AGAINST, LAST}},
        {{1, LAST, ALONG}, {0, FIRST, ALONG}, {2, ALONG, LAST}, {3, ALONG, FIRST}},
        {{0, LAST, ALONG}, {1, FIRST, ALONG}, {2, AGAINST, FIRST}, {3, AGAINST, LAST}},
    };
    unsigned level = key % FACE_STRIDE;
    int32_t last = texture->axes[level][0].size - 1;
    bool past_x = x < 0 || x > last;
    bool past_y = y < 0 || y > last;
    if (past_x && past_y)
        return NULL;
    if (past_x || past_y) {
        const uint8_t *seam = seams[key / FACE_STRIDE][past_x ? x > 0 : 2 + (y > 0)];
        int32_t along = past_x ? y : x;
        const int32_t places[] = {0, last, along, last - along};
        key = seam[0] * FACE_STRIDE + level;
        x = places[seam[1]];
        y = places[seam[2]];
    }
    return texture->texels[key] + ((size_t)y * (size_t)(last + 2) + (size_t)x) * words;
}
