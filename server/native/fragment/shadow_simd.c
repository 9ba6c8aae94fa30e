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

/* A caster that is this near to the plane touches the surface. */
#define TOUCHING_TEXELS 8.0F

/* A vector of points in a face of the map. */
struct projection {
    vint corner[2];   /* The filter's first texel. */
    vint fraction[2]; /* How far the point is past the texel before it. */
    vint depth;
    vint slope[2]; /* Of the plane's depth. */
    vint first;    /* The plane's depth at the first texel. */
    vint touching; /* TOUCHING_TEXELS as a depth. */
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
    vfloat texel = (float)MAX_DEPTH * width * scale * (face->depth_rate - depth * face->w_rate);
    to->touching = nearest(clamp(TOUCHING_TEXELS * texel, 0, MAX_DEPTH));
    /* A point that is beyond the far plane is behind every caster. */
    vint beyond = depth >= 1;
    to->touching &= ~beyond;
    to->first = to->depth = nearest(saturate(depth) * (float)MAX_DEPTH) - ROUNDING;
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

INLINE vint tent(vint taps, int32_t fraction)
{
    vint offset = (taps - (REACH - 1)) * TEXEL - fraction;
    return greatest_int(REACH * TEXEL - greatest_int(offset, -offset), splat_int(0));
}

INLINE int32_t sum_of_taps(vint weights)
{
    int32_t sum = 0;
    for (unsigned lane = 0; lane < LANES; lane++)
        sum += weights[lane];
    return sum;
}

/* The weights, under a tent filter, of the texels that hold a caster and of those whose caster
 * touches the surface. A caster is nearer than the plane, and than the point itself. */
INLINE void weigh(const uint32_t *texels, size_t stride, const struct projection *at, size_t lane,
                  int32_t *hidden, int32_t *touched)
{
    texels += (size_t)at->corner[1][lane] * stride + at->corner[0][lane];
    const vint depth = splat_int(at->depth[lane]);
    vint sums[2] = {0};
    for (int32_t x = 0; x < SHADOW_TAPS; x += LANES) {
        vint plane = at->first[lane] + (lane_numbers() + x) * at->slope[0][lane];
        vint columns[2] = {0};
#pragma GCC unroll 8
        for (int32_t y = 0; y < SHADOW_TAPS; y++, plane += at->slope[1][lane]) {
            vint offset = (y - (REACH - 1)) * TEXEL - splat_int(at->fraction[1][lane]);
            vint found = load_int(texels + (size_t)y * stride + x);
            vint weight = (found < least_int(plane, depth)) &
                          (REACH * TEXEL + (y < REACH ? offset : -offset));
            columns[0] += weight;
            columns[1] += weight & (plane - found < at->touching[lane]);
        }
        for (unsigned i = 0; i < 2; i++)
            sums[i] += columns[i] * tent(lane_numbers() + x, at->fraction[0][lane]);
    }
    if (any(sums[0] != 0)) {
        *hidden = sum_of_taps(sums[0]);
        *touched = sum_of_taps(sums[1]);
    }
}

/* Where two surfaces meet, half of the filter is hidden. So touching casters count for nothing
 * while they hide little, which keeps a crease lit, and more than double as they come to hide half,
 * which lets no light in under a thin wall. */
APART vfloat filter(const uint32_t *texels, size_t stride, const struct projection *at, vint lanes)
{
    int32_t weights[2][LANES] = {0};
    FOR_EACH_BIT (lane, signs(lanes))
        weigh(texels, stride, at, lane, &weights[0][lane], &weights[1][lane]);
    vfloat hidden = to_float(load_int(weights[0])) / (float)WHOLE_WEIGHT;
    vfloat touched = to_float(load_int(weights[1])) / (float)WHOLE_WEIGHT;
    vfloat importance = 2.5F * saturate((hidden - 0.12F) * 3);
    return saturate(1 - hidden - touched * (importance - 1));
}

/* Nearly every point is wholly lit or wholly dark, and its cell's bounds say so. It returns the
 * lanes for which they do. */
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
    *dark = (vint)bounds[3] < least_int(nearest_plane, at->depth);
    return *dark | (room >= 0);
}

vfloat TIERED(shadow_visibility)(const struct bound_shadow *shadow, vint live,
                                 const vfloat point[3], const vfloat normal[3])
{
    const struct texture_binding *map = shadow->map;
    const int32_t side = map->size[0];
    vfloat shares = splat(1);
    for (unsigned face = 0; face < shadow->face_count && any(live); face++) {
        struct projection to;
        vint held = project(&shadow->faces[face], side, live, point, normal, &to);
        if (!any(held))
            continue;
        live &= ~held;
        if (map->bounds) {
            vint dark;
            vint known = consult_bounds(shadow_face_bounds(map, face), side, &to, &dark);
            shares = pick(held & dark, splat(0), shares);
            held &= ~known;
        }
        const uint32_t *texels =
            map->texels[0] + texel_place(map->base, 0, 0, (int32_t)face * side);
        if (any(held))
            shares = pick(held, filter(texels, (size_t)side + 1, &to, held), shares);
    }
    return shares;
}
