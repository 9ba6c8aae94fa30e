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

/* The filter passes over casters that are nearer to a point than this. In a crease they would be
 * the other wall. */
#define CREASE_TEXELS 3.0F

/* Up to the first of these distances from its caster a shadow is sharp, so that the filter lets no
 * light in under a thin wall. From the second on it is wholly soft. */
#define SHARP_TEXELS 5.0F
#define SOFT_TEXELS 16.0F

/* A vector of points in a face of the map. */
struct projection {
    vint corner[2]; /* The filter's first texel. */
    vint fraction[2]; /* How far the point is past the texel before it. */
    vint depth;
    vint limit; /* A caster is nearer than this, as well as than the plane. */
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
    to->limit = to->depth - nearest(clamp(CREASE_TEXELS * to->texel, 0, STEEPEST));
    for (unsigned axis = 0; axis < 2; axis++) {
        vint fixed = nearest(at[axis] * (float)TEXEL) & live;
        vfloat slope =
            clamp(dot_plane(plane, face->from_map + 4 * axis) * per_depth, -STEEPEST, STEEPEST);
        slope = pick(beyond, splat(0), slope);
        to->corner[axis] = ((fixed >> FRACTION_BITS) - (REACH - 1)) & live;
        to->fraction[axis] = fixed & (TEXEL - 1);
        to->slope[axis] = nearest(slope);
        to->first -= nearest(slope * (to_float(to->fraction[axis]) / (float)TEXEL + (REACH - 1)));
    }
    return live;
}

/* One lane of a projection. */
struct footprint {
    const uint32_t *texels;
    size_t stride;
    int32_t fraction[2];
    int32_t depth;
    int32_t limit;
    int32_t slope[2];
    int32_t first;
};

/* All bits are set for those texels of a row that hold a caster. */
INLINE vint casters_in(const struct footprint *at, int32_t x, int32_t y, vint plane)
{
    return load_int(at->texels + (size_t)y * at->stride + x) < least_int(plane, splat_int(at->limit));
}

INLINE vint tent(vint taps, int32_t fraction)
{
    vint offset = (taps - (REACH - 1)) * TEXEL - fraction;
    return greatest_int(REACH * TEXEL - greatest_int(offset, -offset), splat_int(0));
}

/* The share that a tent filter lets through. */
INLINE float weigh(const struct footprint *at)
{
    vint sum = splat_int(0);
    for (int32_t x = 0; x < SHADOW_TAPS; x += LANES) {
        vint plane = at->first + (lane_numbers() + x) * at->slope[0];
        vint column = splat_int(0);
#pragma GCC unroll 8
        for (int32_t y = 0; y < SHADOW_TAPS; y++, plane += at->slope[1]) {
            int32_t offset = (y - (REACH - 1)) * TEXEL - at->fraction[1];
            column += casters_in(at, x, y, plane) & (REACH * TEXEL + (y < REACH ? offset : -offset));
        }
        sum += column * tent(lane_numbers() + x, at->fraction[0]);
    }
    if (!any(sum != 0))
        return 1;
    int32_t hidden = 0;
    for (unsigned lane = 0; lane < LANES; lane++)
        hidden += sum[lane];
    return 1 - (float)hidden / (float)WHOLE_WEIGHT;
}

/* The share of the four nearest texels that hold a caster which all but touches the point. */
INLINE float contact(const struct footprint *at, float texel)
{
    float share = 0;
#pragma GCC unroll 4
    for (int32_t i = 0; i < 4; i++) {
        int32_t x = REACH - 1 + i % 2, y = REACH - 1 + i / 2;
        int32_t plane = at->first + x * at->slope[0] + y * at->slope[1];
        int32_t gap = MIN(plane, at->depth) - (int32_t)at->texels[(size_t)y * at->stride + x];
        if (gap <= 0 || !((float)gap < SOFT_TEXELS * texel))
            continue;
        float distance = (float)gap / texel;
        float nearness = MIN(distance, (SOFT_TEXELS - distance) / (SOFT_TEXELS - SHARP_TEXELS));
        int32_t weight = (i % 2 ? at->fraction[0] : TEXEL - at->fraction[0]) *
                         (i / 2 ? at->fraction[1] : TEXEL - at->fraction[1]);
        share += MIN(nearness, 1) * (float)weight / (TEXEL * TEXEL);
    }
    return share;
}

/* Nearly every point is wholly lit or wholly dark, and its cell's bounds say so. It returns the lanes
 * for which they do. */
INLINE vint consult_bounds(const struct shadow_bounds *cells, int32_t side,
                           const struct projection *at, vint *dark)
{
    uint32_t places[LANES];
    store_for_lanes(places, 4 * ((at->corner[1] >> SHADOW_CELL_BITS) * shadow_cells_along(side) +
                                 (at->corner[0] >> SHADOW_CELL_BITS)));
    vfloat bounds[4];
    load_places((const float4 *)cells, places, bounds);
    vint room = (vint)bounds[0] - at->first;
    vint nearest_plane = at->first;
    for (unsigned axis = 0; axis < 2; axis++) {
        vint slope = (vint)bounds[1 + axis];
        room += slope * (at->corner[axis] & (SHADOW_CELL - 1)) +
                least_int(slope - at->slope[axis], splat_int(0)) * (SHADOW_TAPS - 1);
        nearest_plane += least_int(at->slope[axis], splat_int(0)) * (SHADOW_TAPS - 1);
    }
    *dark = (vint)bounds[3] < least_int(nearest_plane, at->limit);
    return *dark | (room >= 0);
}

vfloat TIERED(shadow_visibility)(const struct bound_shadow *shadow, vint live,
                                 const vfloat point[3], const vfloat normal[3])
{
    const struct texture_binding *map = shadow->map;
    const int32_t side = map->size[0];
    float shares[LANES];
    store(shares, splat(1));
    for (unsigned face = 0; face < shadow->face_count && any(live); face++) {
        struct projection to;
        vint held = project(&shadow->faces[face], side, live, point, normal, &to);
        if (!any(held))
            continue;
        live &= ~held;
        if (map->bounds) {
            vint dark;
            vint known = consult_bounds(shadow_face_bounds(map, face), side, &to, &dark);
            store(shares, pick(held & dark, splat(0), load(shares)));
            held &= ~known;
        }
        FOR_EACH_BIT (lane, signs(held)) {
            int32_t row = (int32_t)face * side + to.corner[1][lane];
            const struct footprint at = {
                map->texels[0] + texel_place(map->base, 0, to.corner[0][lane], row),
                (size_t)side + 1,
                {to.fraction[0][lane], to.fraction[1][lane]},
                to.depth[lane],
                to.limit[lane],
                {to.slope[0][lane], to.slope[1][lane]},
                to.first[lane]};
            shares[lane] = weigh(&at) * (1 - contact(&at, to.texel[lane]));
        }
    }
    return load(shares);
}
