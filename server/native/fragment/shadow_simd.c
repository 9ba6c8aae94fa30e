/* Filters a shadow map. Each texel is compared with the surface's own tangent plane, and every
 * margin is counted in texels, so nothing here depends on the size of a scene. */
#include "server/native/fragment/light.h"
#include "server/native/storage/texels.h"

enum {
    REACH = SHADOW_TAPS / 2,
    FRACTION_BITS = 6, /* Of a place between texels. Whole numbers add up alike on every tier. */
    TEXEL = 1 << FRACTION_BITS,
    WHOLE_WEIGHT = REACH * REACH * TEXEL * REACH * REACH * TEXEL,
    ROUNDING = 4,       /* Of depths. */
    STEEPEST = 1 << 21, /* In depths for each texel. */
};

/* A surface may bend away from its plane by this much inside the filter. */
#define MARGIN_TEXELS 1.5F

/* Up to the first of these distances from its caster a shadow is sharp, so that the filter lets no
 * light in under a thin wall. From the second on it is wholly soft. */
#define SHARP_TEXELS 6.0F
#define SOFT_TEXELS 24.0F

/* A vector of points in a face of the map. */
struct projection {
    vint place;       /* Of the filter's first texel. */
    vint fraction[2]; /* How far the point is past the texel before it. */
    vint depth;
    vint slope[2]; /* Of the plane's depth. */
    vint first;    /* The plane's depth at the first texel. */
    vfloat texel;  /* How much deeper a point is that lies a texel's width further on. */
};

INLINE vfloat row_times(const float matrix[16], unsigned row, const vfloat point[3])
{
    return point[0] * matrix[row] + point[1] * matrix[4 + row] + point[2] * matrix[8 + row] +
           matrix[12 + row];
}

/* Returns the live lanes that the face holds. */
INLINE vint project(const struct shadow_face *face, int32_t side, vint live, const vfloat point[3],
                    const vfloat normal[3], struct projection *to)
{
    const float *matrix = face->to_map;
    vfloat width = row_times(matrix, 3, point) * (face->width / (float)side);
    vfloat lifted[3];
    for (unsigned c = 0; c < 3; c++)
        lifted[c] = point[c] + normal[c] * (MARGIN_TEXELS * width);
    vfloat w = row_times(matrix, 3, lifted);
    vfloat scale = 1 / w;
    vfloat at[2];
    live &= w > 0;
    for (unsigned axis = 0; axis < 2; axis++) {
        at[axis] = row_times(matrix, axis, lifted) * scale * (float)side - 0.5F;
        live &= (at[axis] >= REACH) & (at[axis] < (float)(side - REACH - 2));
    }
    if (!any(live))
        return live;

    const vfloat plane[4] = {normal[0], normal[1], normal[2], -dot(normal, lifted)};
    vfloat per_depth = -(float)MAX_DEPTH / (float)side / dot_plane(plane, face->from_map + 8);
    vfloat depth = row_times(matrix, 2, lifted) * scale;
    to->texel = (float)MAX_DEPTH * width * scale * (face->depth_rate - depth * face->w_rate);
    /* A point that is beyond the far plane is behind every caster. */
    vint beyond = depth >= 1;
    to->first = to->depth = nearest(saturate(depth) * (float)MAX_DEPTH) - ROUNDING;
    vint corner[2];
    for (unsigned axis = 0; axis < 2; axis++) {
        vint fixed = nearest(at[axis] * (float)TEXEL) & live;
        vfloat slope =
            clamp(dot_plane(plane, face->from_map + 4 * axis) * per_depth, -STEEPEST, STEEPEST);
        slope = pick(beyond, splat(0), slope);
        corner[axis] = (fixed >> FRACTION_BITS) - (REACH - 1);
        to->fraction[axis] = fixed & (TEXEL - 1);
        to->slope[axis] = nearest(slope);
        to->first -= nearest(slope * (to_float(to->fraction[axis]) / (float)TEXEL + (REACH - 1)));
    }
    to->place = corner[1] * (side + 1) + corner[0];
    return live;
}

/* One lane of a projection. */
struct footprint {
    const uint32_t *texels;
    size_t stride;
    int32_t fraction[2];
    int32_t depth;
    int32_t slope[2];
    int32_t first;
};

/* How far behind the surface some texels of a row lie. A caster's are negative. It must be nearer
 * than the point itself, and not only than the plane. */
INLINE vint clearance(const struct footprint *at, int32_t x, int32_t y, vint plane)
{
    return load_int(at->texels + (size_t)y * at->stride + x) -
           least_int(plane + y * at->slope[1], splat_int(at->depth));
}

INLINE vint tent(vint taps, int32_t fraction)
{
    vint offset = (taps - (REACH - 1)) * TEXEL - fraction;
    return greatest_int(REACH * TEXEL - greatest_int(offset, -offset), splat_int(0));
}

/* The tent filter, for a point at the edge of a shadow. */
static float weigh(const struct footprint *at)
{
    vint sum = splat_int(0);
    for (int32_t x = 0; x < SHADOW_TAPS; x += LANES) {
        vint plane = at->first + (lane_numbers() + x) * at->slope[0];
        vint column = splat_int(0);
#pragma GCC unroll 8
        for (int32_t y = 0; y < SHADOW_TAPS; y++) {
            int32_t offset = (y - (REACH - 1)) * TEXEL - at->fraction[1];
            column +=
                clearance(at, x, y, plane) >> 31 & (REACH * TEXEL + (y < REACH ? offset : -offset));
        }
        sum += column * tent(lane_numbers() + x, at->fraction[0]);
    }
    int32_t hidden = 0;
    for (unsigned lane = 0; lane < LANES; lane++)
        hidden += sum[lane];
    return 1 - (float)hidden / (float)WHOLE_WEIGHT;
}

/* The share of the four nearest texels that hold a caster which all but touches the point. */
static float contact(const struct footprint *at, float texel)
{
    float share = 0;
    float scale = 1 / (texel * (SOFT_TEXELS - SHARP_TEXELS));
    for (int32_t i = 0; i < 4; i++) {
        int32_t x = REACH - 1 + i % 2, y = REACH - 1 + i / 2;
        int32_t plane = at->first + x * at->slope[0] + y * at->slope[1];
        int32_t gap = MIN(plane, at->depth) - (int32_t)at->texels[(size_t)y * at->stride + x];
        float nearness = (texel * SOFT_TEXELS - (float)gap) * scale;
        int32_t weight = (i % 2 ? at->fraction[0] : TEXEL - at->fraction[0]) *
                         (i / 2 ? at->fraction[1] : TEXEL - at->fraction[1]);
        if (gap > 0 && nearness > 0)
            share += MIN(nearness, 1) * (float)weight / (TEXEL * TEXEL);
    }
    return share;
}

/* Nearly every point is wholly lit or wholly dark, which is found with no weights. */
INLINE float filter(const struct footprint *at, float texel)
{
    const unsigned taps = LANES < SHADOW_TAPS ? ALL_LANES : (1U << SHADOW_TAPS) - 1;
    vint some = splat_int(0);
    vint all = splat_int(-1);
    for (int32_t x = 0; x < SHADOW_TAPS; x += LANES) {
        vint plane = at->first + (lane_numbers() + x) * at->slope[0];
#pragma GCC unroll 8
        for (int32_t y = 0; y < SHADOW_TAPS; y++) {
            vint room = clearance(at, x, y, plane);
            some |= room;
            all &= room;
        }
    }
    if (!(signs(some) & taps))
        return 1;
    return (signs(all) & taps) == taps ? 0 : weigh(at) * (1 - contact(at, texel));
}

vfloat TIERED(shadow_visibility)(const struct bound_shadow *shadow, vint live,
                                 const vfloat point[3], const vfloat normal[3])
{
    const int32_t side = shadow->map->size[0];
    float shares[LANES];
    store(shares, splat(1));
    for (unsigned face = 0; face < shadow->face_count && any(live); face++) {
        const uint32_t *texels =
            shadow->map->texels[0] + texel_place(shadow->map->base, 0, 0, (int32_t)face * side);
        struct projection to;
        vint held = project(&shadow->faces[face], side, live, point, normal, &to);
        live &= ~held;
        FOR_EACH_BIT (lane, signs(held)) {
            const struct footprint at = {texels + to.place[lane],
                                         (size_t)side + 1,
                                         {to.fraction[0][lane], to.fraction[1][lane]},
                                         to.depth[lane],
                                         {to.slope[0][lane], to.slope[1][lane]},
                                         to.first[lane]};
            shares[lane] = filter(&at, to.texel[lane]);
        }
    }
    return load(shares);
}
