#include "server/native/shadow/lookup.h"

#include "server/native/simd/color.h"

/* A rough sum of less than this shows that the exact one has not wrapped round. */
#define NEAR_EDGE 0x1p30F

/* Texels, and the keys of the depths that a triangle must be nearer than. */
struct points {
    vint at[3];
    vfloat place[2];
};

/* Negative where a triangle hides a point. */
INLINE vint hides(const struct casters *casters, const struct caster_triangle *triangle, bool wide,
                  const struct points *points)
{
    vuint rises[3];
    for (unsigned i = 0; i < 2; i++)
        rises[i] =
            triangle->step_x[i] * (vuint)points->at[0] + triangle->step_y[i] * (vuint)points->at[1];
    vint values[3] = {(vint)(triangle->value[0] + rises[0]), (vint)(triangle->value[1] + rises[1]),
                      (vint)(triangle->value[2] - rises[0] - rises[1])};
    if (wide) {
        vfloat rough[3];
        for (unsigned i = 0; i < 2; i++)
            rough[i] = (float)(int32_t)triangle->step_x[i] * points->place[0] +
                       (float)(int32_t)triangle->step_y[i] * points->place[1];
        rough[2] = -rough[0] - rough[1];
        for (unsigned i = 0; i < 3; i++) {
            rough[i] += triangle->rough_value[i];
            values[i] = pick_int(magnitude(rough[i]) < NEAR_EDGE, values[i], (vint)rough[i]);
        }
    }
    vfloat rise = triangle->depth[0] * (points->place[0] - triangle->origin[0]) +
                  triangle->depth[1] * (points->place[1] - triangle->origin[1]);
    vint key = depth_word(triangle->first_depth + rise, casters->floating) ^ casters->flip;
    return (key < points->at[2]) & ~(values[0] | values[1] | values[2]);
}

INLINE unsigned hidden_by_set(const struct casters *casters, const struct cluster *cluster,
                              bool wide, const triangle_set *set, const struct points *points)
{
    vint hidden = splat_int(0);
    for (size_t word = 0; word < CLUSTER_TRIANGLES / 64; word++)
        FOR_EACH_BIT (bit, (*set)[word])
            hidden |= hides(casters, &cluster->triangles[64 * word + bit], wide, points);
    return signs(hidden);
}

INLINE unsigned hidden_by_cluster(const struct casters *casters, const struct cluster *cluster,
                                  unsigned lanes, const struct points *points)
{
    const vint *at = points->at;
    lanes &=
        ~signs((at[0] - cluster->low[0]) | (cluster->high[0] - at[0]) | (at[1] - cluster->low[1]) |
               (cluster->high[1] - at[1]) | (at[2] <= cluster->low[2]));
    if (!lanes)
        return 0;
    vint cells = slab_of(cluster, 0, at[0]) | slab_of(cluster, 1, at[1]) << 8 |
                 slab_of(cluster, 2, at[2]) << 16;
    uint32_t each[LANES];
    store_for_lanes(each, cells);
    triangle_set set = {0};
    for (unsigned rest = lanes; rest;) {
        uint32_t cell = each[__builtin_ctz(rest)];
        set |= cluster->slabs[0][cell & 0xff] & cluster->slabs[1][cell >> 8 & 0xff] &
               cluster->slabs[2][cell >> 16];
        rest &= ~signs(cells == (int32_t)cell);
    }
    return lanes & (cluster->wide ? hidden_by_set(casters, cluster, true, &set, points)
                                  : hidden_by_set(casters, cluster, false, &set, points));
}

INLINE unsigned inside_box(const struct box *box, const struct points *points)
{
    const vint *at = points->at;
    return signs(~((at[0] - box->left) | (at[1] - box->bottom)) & (at[0] - box->right) &
                 (at[1] - box->top));
}

/* The lanes at which some triangle is nearer than the point. */
INLINE unsigned find_hidden(struct casters *casters, unsigned lanes, const struct points *points)
{
    lanes &= inside_box(&casters->box, points);
    vint cells = ((points->at[1] - casters->box.bottom) >> casters->cell_bits) * GRID_SIDE +
                 ((points->at[0] - casters->box.left) >> casters->cell_bits);
    unsigned hidden = 0;
    while (lanes) {
        int32_t cell = cells[__builtin_ctz(lanes)];
        unsigned here = lanes & signs(cells == cell);
        lanes &= ~here;
        for (uint32_t i = casters->starts[cell], end = casters->starts[cell + 1]; i < end; i++) {
            struct caster *caster = &casters->all[casters->listed[i]];
            if (!(here & ~hidden & inside_box(&caster->box, points)))
                continue;
            if (caster->state != CASTER_READY)
                caster_set_up(casters, caster);
            for (const struct cluster *cluster = caster->clusters; cluster; cluster = cluster->next)
                hidden |= hidden_by_cluster(casters, cluster, here & ~hidden, points);
        }
    }
    return hidden;
}

vint TIERED(compare_with_casters)(struct casters *casters, GLenum func, vint live, vint x, vint y,
                                  vint reference)
{
    bool passes_behind = (func == GL_GREATER || func == GL_GEQUAL) == !casters->flip;
    bool passes_ties = func == GL_LEQUAL || func == GL_GEQUAL;
    const struct points points = {
        {x, y, (reference ^ casters->flip) + (int32_t)(passes_ties == passes_behind)},
        {to_float(x), to_float(y)}};
    vint hidden = casters->clear_key < points.at[2];
    hidden |= mask_of(find_hidden(casters, signs(live & ~hidden), &points));
    return passes_behind ? hidden : ~hidden;
}
