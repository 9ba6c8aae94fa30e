/* Which texels a lookup reads, and their shares: section 3.8.8 of the OpenGL 2.1 specification.
 * Each lane has a face and a level of its own. Shares are in 256ths, as llvmpipe's are. */
#pragma once

#include "server/native/simd/color.h"
#include "server/native/simd/maths.h"
#include "server/native/texture/sampler.h"

/* A vector of lookups, once they have their faces and levels. */
struct filtering {
    vfloat at[3]; /* From 0 to 1 across the face, unless there is a border. */
    vint face;    /* Times FACE_STRIDE. */
    vint level;
    vint next_share; /* Of the level after. */
    vint linear;     /* A lane that is not gives its second texels no share. */
};

/* A square of four texels in one level. */
struct footprint {
    vint key; /* In the binding's texels. */
    vint size[2];
    vint first[2]; /* It is inside the level, but where a lane is astray. */
    vint share[2]; /* Of the second column and row. */
    vint astray;   /* The square reaches the border, or another face. */
    vint layer;    /* Of a 3D texture, or -1 for its border. Otherwise 0. */
};

/* How a texture's filter meets the ends of one axis. */
enum rim {
    RIM_REPEAT,
    RIM_EDGE,
    RIM_BEYOND,
};

INLINE enum rim rim_of(const struct texture_stage *stage, unsigned axis)
{
    GLenum wrap = stage->texture->sampler.wrap[axis];
    if (stage->texture->target == TARGET_CUBE_MAP && stage->seamless)
        return RIM_BEYOND;
    return wrap == GL_REPEAT                                ? RIM_REPEAT
           : wrap == GL_CLAMP || wrap == GL_CLAMP_TO_BORDER ? RIM_BEYOND
                                                            : RIM_EDGE;
}

/* Beyond this a coordinate has no fraction left, so it may as well be cut down to fit an int. */
#define FAR_COORDINATE 0x1p23F

INLINE vfloat fraction(vfloat value)
{
    value = clamp(value, -FAR_COORDINATE, FAR_COORDINATE);
    return value - round_down(value);
}

INLINE vfloat wrap_coordinate(GLenum wrap, vfloat coordinate)
{
    if (wrap == GL_REPEAT)
        return fraction(coordinate);
    if (wrap == GL_MIRRORED_REPEAT)
        return 1 - magnitude(2 * fraction(coordinate / 2) - 1);
    return wrap == GL_CLAMP_TO_BORDER ? clamp(coordinate, -1, 2) : saturate(coordinate);
}

/* A coordinate times the size, in 256ths of a texel from the centre of the first. A lane that is
 * not linear gets the centre of its texel. It is rounded first too, so that pixels that all lie on
 * the edges of texels take the same side, whatever the last bits of their coordinates. */
INLINE vint fixed_place(vfloat coordinate, vint size, vint linear, enum rim rim)
{
    vint place = nearest(coordinate * to_float(size << SHARE_BITS));
    if (signs(linear) == ALL_LANES)
        return place - WHOLE_SHARE / 2;
    vint whole = place & -WHOLE_SHARE;
    vint at_end = whole == size << SHARE_BITS;
    whole -= at_end & (rim == RIM_REPEAT ? whole : (coordinate <= 1) & WHOLE_SHARE);
    return pick_int(linear, place - WHOLE_SHARE / 2, whole);
}

/* The place along one axis of a level, wrapped. It is outside only in lanes that become astray. */
INLINE vint wrapped_place(const struct texture_stage *stage, const struct filtering *how,
                          unsigned axis, vint size, vint *astray)
{
    enum rim rim = rim_of(stage, axis);
    vint place = fixed_place(how->at[axis], size, how->linear, rim);
    vint last = (size - 1) << SHARE_BITS;
    if (rim == RIM_REPEAT)
        return place + (place >> 31 & size << SHARE_BITS);
    if (rim == RIM_EDGE)
        return least_int(greatest_int(place, splat_int(0)), last);
    *astray |= (place | (last - place)) >> 31;
    return place;
}

INLINE vint level_size(const struct texture_binding *texture, unsigned axis, vint level)
{
    return greatest_int(splat_int(texture->size[axis]) >> level, splat_int(1));
}

INLINE void find_footprint(const struct texture_stage *stage, const struct filtering *how,
                           vint level, struct footprint *footprint)
{
    footprint->key = how->face + level;
    footprint->astray = footprint->layer = splat_int(0);
#pragma GCC unroll 2
    for (unsigned axis = 0; axis < 2; axis++) {
        vint size = level_size(stage->texture, axis, level);
        vint place = wrapped_place(stage, how, axis, size, &footprint->astray);
        footprint->size[axis] = size;
        footprint->first[axis] = place >> SHARE_BITS;
        footprint->share[axis] = place & (WHOLE_SHARE - 1);
    }
}

/* The same square in the two layers of a 3D texture. It returns the share of the second. */
INLINE vint find_layers(const struct texture_stage *stage, const struct filtering *how, vint level,
                        struct footprint layers[2])
{
    vint size = level_size(stage->texture, 2, level);
    vint astray = splat_int(0);
    vint place = wrapped_place(stage, how, 2, size, &astray);
    find_footprint(stage, how, level, &layers[0]);
    layers[1] = layers[0];
    for (int32_t i = 0; i < 2; i++) {
        vint layer = (place >> SHARE_BITS) + i;
        vint outside = (layer < 0) | (layer >= size);
        layers[i].layer = (layer & ~outside) | (outside & astray);
        layers[i].astray |= outside & astray;
    }
    return place & (WHOLE_SHARE - 1);
}

/* One texel of a square that is astray, or NULL for the border. At a corner of a cube, where only
 * three texels meet, the fourth is NULL too. */
const uint32_t *stray_texel(const struct texture_stage *stage, unsigned key, int32_t x, int32_t y,
                            int32_t layer);

/* The words of the squares, by row and column, in a format of one word to a texel. Those of lanes
 * that are astray are left to the caller. */
INLINE void read_squares(const struct texture_binding *texture, const struct footprint *footprint,
                         bool layered, vint words[2][2])
{
    vint x = footprint->first[0] & ~footprint->astray;
    vint y = footprint->first[1] & ~footprint->astray;
    vint pitch = footprint->size[0] + 1;
    vint first = y * pitch + x;
    vint second = pick_int(y + 1 < footprint->size[1], first + pitch, x);
    uint32_t keys[LANES];
    uint32_t starts[2][LANES];
    store_for_lanes(keys, footprint->key);
    store_for_lanes(starts[0], first);
    store_for_lanes(starts[1], second);
    const uint32_t *places[2][LANES];
    FOR_EACH_LANE (lane) {
        const uint32_t *texels = texture->texels[keys[lane]];
        places[0][lane] = texels + starts[0][lane];
        places[1][lane] = texels + starts[1][lane];
    }
    for (size_t lane = 0; layered && lane < LANES; lane++) {
        size_t rows = (size_t)MAX(footprint->layer[lane], 0) * (size_t)footprint->size[1][lane];
        places[0][lane] += rows * (size_t)pitch[lane];
        places[1][lane] += rows * (size_t)pitch[lane];
    }
    load_twos(places[0], words[0]);
    load_twos(places[1], words[1]);
}

/* A lane that has no use for the next level may be on the last one already. */
INLINE vint next_level(const struct filtering *how)
{
    return how->level - (how->next_share > 0);
}

/* These filter 8-bit colours. The second is for a 3D texture. */
void TIERED(sample_bytes)(const struct texture_stage *stage, const struct filtering *how,
                          const struct lookup *lookups, size_t count, vint *texels);
void TIERED(sample_volume)(const struct texture_stage *stage, const struct filtering *how,
                           struct lookup *lookup);

/* Each adds a share of one level's filtered values to the lookups' texels. */
void TIERED(add_floats)(const struct texture_stage *stage, const struct footprint *footprint,
                        vfloat share, struct lookup *lookup);
void TIERED(add_depths)(const struct texture_stage *stage, const struct footprint *footprint,
                        vfloat share, struct lookup *lookup);
