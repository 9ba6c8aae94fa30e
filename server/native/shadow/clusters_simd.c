/* Sets up a caster's triangles for lookups. They are culled, clipped and snapped just as they would
 * be for drawing. */
#include "server/native/setup/clip.h"
#include "server/native/setup/coverage.h"
#include "server/native/setup/setup.h"
#include "server/native/shadow/lookup.h"

struct builder {
    const struct render_state *render;
    struct scratch *scratch;
    const struct cluster **list;
    struct cluster *cluster; /* The one that is being filled, or NULL. */
    uint32_t count;
    vuint extents; /* Has the bits of every triangle's. */
    bool failed;
    /* Each triangle's least x, y and key, and its greatest x and y. */
    _Alignas(CACHE_LINE) uint32_t ends[5][CLUSTER_TRIANGLES + 4 * MAX_LANES];
};

static void find_box(const struct builder *builder, struct cluster *cluster)
{
    for (unsigned axis = 0; axis < 3; axis++) {
        int32_t low = INT32_MAX;
        int32_t high = INT32_MIN;
        for (size_t i = 0; i < builder->count; i++) {
            low = MIN(low, (int32_t)builder->ends[axis][i]);
            high = MAX(high, (int32_t)builder->ends[axis < 2 ? 3 + axis : axis][i]);
        }
        cluster->low[axis] = low;
        cluster->high[axis] = high;
        cluster->scale[axis] = (SLABS - (axis == 2)) / ((float)high - (float)low + 1);
    }
}

/* The slabs of one end of as many triangles as a vector has bytes. */
INLINE vbyte slabs_of_ends(const struct cluster *cluster, unsigned axis, const uint32_t *ends)
{
    int32_t slabs[4 * LANES];
    vbyte bytes;
    for (size_t i = 0; i < COUNT_OF(slabs); i += LANES)
        store_int(slabs + i, slab_of(cluster, axis, load_int(ends + i)));
    int8_t narrow[4 * LANES];
    for (size_t i = 0; i < COUNT_OF(slabs); i++)
        narrow[i] = (int8_t)slabs[i];
    memcpy(&bytes, narrow, sizeof bytes);
    return bytes;
}

static void fill_slabs(const struct builder *builder, struct cluster *cluster)
{
    memset(cluster->slabs, 0, sizeof cluster->slabs);
    for (size_t first = 0; first < builder->count; first += sizeof(vbyte)) {
        size_t left = builder->count - first;
        uint64_t real = left < 64 ? BIT(left) - 1 : UINT64_MAX;
        for (unsigned axis = 0; axis < 3; axis++) {
            vbyte low = slabs_of_ends(cluster, axis, builder->ends[axis] + first);
            vbyte high = axis < 2 ? slabs_of_ends(cluster, axis, builder->ends[3 + axis] + first)
                                  : (vbyte){0} + SLABS;
#pragma GCC unroll 8
            for (int slab = 0; slab < SLABS; slab++) {
                low -= 1;
                cluster->slabs[axis][slab][first / 64] |= (byte_signs(low & ~high) & real)
                                                          << first % 64;
                high -= 1;
            }
        }
    }
}

static void close_cluster(struct builder *builder)
{
    struct cluster *cluster = builder->cluster;
    if (!cluster)
        return;
    scratch_shorten(builder->scratch, cluster,
                    sizeof *cluster + builder->count * sizeof *cluster->triangles);
    find_box(builder, cluster);
    fill_slabs(builder, cluster);
    int64_t extent = 0;
    for (unsigned lane = 0; lane < LANES; lane++)
        extent |= builder->extents[lane];
    int64_t reach = cluster->high[0] - cluster->low[0] + cluster->high[1] - cluster->low[1];
    cluster->wide = extent * (reach + 2 * (extent >> SUBPIXEL_BITS) + 4) >= INT32_MAX;
    cluster->bounds = builder->render->bounds;
    cluster->next = *builder->list;
    *builder->list = cluster;
    builder->cluster = NULL;
}

/* False if memory ran out. */
static bool make_room(struct builder *builder, uint32_t count)
{
    if (builder->cluster && builder->count + count <= CLUSTER_TRIANGLES)
        return true;
    close_cluster(builder);
    builder->cluster = scratch_take_lines(
        builder->scratch,
        sizeof(struct cluster) + sizeof(struct caster_triangle[CLUSTER_TRIANGLES + 1]));
    builder->count = 0;
    builder->extents = (vuint){0};
    builder->failed |= !builder->cluster;
    return builder->cluster;
}

/* No texel of a triangle has a less key. Its plane is nearest at a corner, but for rounding. */
INLINE vint nearest_key(const struct render_state *render, const struct snapped *t,
                        const struct vgradients *gradients)
{
    const float sign = render->depth_flip ? -1 : 1;
    vfloat rise = splat(INFINITY);
    for (unsigned k = 0; k < 3; k++)
        rise = least(rise, sign * rise_at(gradients, gradients->depth,
                                          to_float((vint)t->x[k]) / (float)SUBPIXELS,
                                          to_float((vint)t->y[k]) / (float)SUBPIXELS));
    vfloat slope = magnitude(gradients->depth[0]) + magnitude(gradients->depth[1]);
    vfloat doubt = 0x1p-20F * (magnitude(gradients->first_depth) +
                               slope * (to_float((vint)t->extent) / (float)SUBPIXELS + 1));
    vfloat depth = gradients->first_depth + sign * (rise - doubt);
    return depth_word(pick(magnitude(depth) < INFINITY, depth, splat(-sign)), render->float_depth) ^
           render->depth_flip;
}

/* The rule is primitive_edge's. `flip` is set where a triangle runs clockwise. */
INLINE void find_edges(const struct snapped *t, vint flip, vfloat fields[4][4])
{
    for (unsigned i = 0; i < 3; i++) {
        unsigned next = (i + 1) % 3;
        vint step_x = ((vint)(t->y[i] - t->y[next]) ^ flip) - flip;
        vint step_y = ((vint)(t->x[next] - t->x[i]) ^ flip) - flip;
        vuint loses_ties = (vuint)((step_x + (step_y >> 31 & (step_x == 0))) >> 31);
        vuint x = (vuint)((vint)(t->x[i] + SUBPIXELS / 2) >> SUBPIXEL_BITS);
        vuint y = (vuint)((vint)(t->y[i] + SUBPIXELS / 2) >> SUBPIXEL_BITS);
        vint at_texel = (vint)((vuint)step_x * ((x << SUBPIXEL_BITS) - t->x[i]) +
                               (vuint)step_y * ((y << SUBPIXEL_BITS) - t->y[i]) + loses_ties);
        fields[1][i] =
            (vfloat)((vuint)(at_texel >> SUBPIXEL_BITS) - (vuint)step_x * x - (vuint)step_y * y);
        fields[3][i] =
            -(to_float(step_x) * to_float((vint)x) + to_float(step_y) * to_float((vint)y));
        if (i < 2) {
            fields[0][i] = (vfloat)step_x;
            fields[0][2 + i] = (vfloat)step_y;
        }
    }
}

INLINE void add_triangles(struct builder *restrict builder, vfloat window[3][4],
                          const struct snapped *t, vint flip, unsigned lanes)
{
    const struct render_state *render = builder->render;
    const struct box *bounds = &render->bounds;
    vint ends[5] = {greatest_int(t->left, splat_int(bounds->left)),
                    greatest_int(t->bottom, splat_int(bounds->bottom)), splat_int(0),
                    least_int(pixel_from(t->high[0]), splat_int(bounds->right)) - 1,
                    least_int(pixel_from(t->high[1]), splat_int(bounds->top)) - 1};
    lanes &= ~signs((ends[3] - ends[0]) | (ends[4] - ends[1]));
    if (!lanes || !make_room(builder, lane_count(lanes)))
        return;
    /* The other lanes may hold anything, and become a point. */
    struct snapped real = *t;
    for (unsigned k = 0; k < 3; k++) {
        real.x[k] &= (vuint)mask_of(lanes);
        real.y[k] &= (vuint)mask_of(lanes);
    }
    struct vgradients gradients = gradients_of(window);
    if (render->gl.enabled[CAP_POLYGON_OFFSET_FILL])
        gradients.first_depth += offset_of(render, window, &gradients);
    ends[2] = nearest_key(render, &real, &gradients);
    vfloat fields[4][4] = {
        [2] = {gradients.origin[0], gradients.origin[1], gradients.depth[0], gradients.depth[1]}};
    fields[1][3] = gradients.first_depth;
    find_edges(&real, flip, fields);

    /* One that is left out is written over by the next. */
    float4 *records[LANES];
    FOR_EACH_LANE (lane)
        records[lane] = (float4 *)&builder->cluster
                            ->triangles[builder->count + lane_count(lanes & ((1U << lane) - 1))];
#pragma GCC unroll 4
    for (size_t part = 0; part < 4; part++) {
        void *places[LANES];
        FOR_EACH_LANE (lane)
            places[lane] = records[lane] + part;
        store_fours(places, fields[part]);
    }
    for (unsigned i = 0; i < 5; i++)
        append_lanes(builder->ends[i], builder->count, lanes, ends[i]);
    builder->count += lane_count(lanes);
    builder->extents |= t->extent & (vuint)mask_of(lanes);
}

INLINE vint is_culled(const struct render_state *render, vint clockwise)
{
    vint back = render->gl.polygon.front_face == GL_CW ? ~clockwise : clockwise;
    return (back & -(int32_t)(render->culled_sides >> BACK & 1)) |
           (~back & -(int32_t)(render->culled_sides >> FRONT & 1));
}

APART void add_clipped(struct builder *builder, const struct chunk *chunk, uint32_t number)
{
    struct clipped polygon;
    clip_primitive(chunk, number, &polygon);
    for (unsigned i = 2; i < polygon.count; i++) {
        const struct vertex vertices[3] = {{.window = polygon.vertex[0].window},
                                           {.window = polygon.vertex[i - 1].window},
                                           {.window = polygon.vertex[i].window}};
        vfloat window[3][4];
        for (unsigned k = 0; k < 12; k++)
            window[k / 4][k % 4] = splat(vertices[k / 4].window[k % 4]);
        int64_t area = triangle_area(vertices);
        vint flip = splat_int(area < 0 ? -1 : 0);
        struct snapped t = snap_triangles(window);
        add_triangles(builder, window, &t, flip, area && !any(is_culled(builder->render, flip)));
    }
}

bool TIERED(make_clusters)(const struct chunk *chunk, struct scratch *scratch,
                           const struct cluster **list)
{
    struct builder builder;
    builder.render = chunk->operation->render;
    builder.scratch = scratch;
    builder.list = list;
    builder.cluster = NULL;
    builder.failed = false;
    for (uint32_t first = 0; first < chunk->count; first += LANES) {
        vfloat window[3][4];
#pragma GCC unroll 3
        for (unsigned k = 0; k < 3; k++)
            load_places(chunk->window, chunk->corner[k] + first, window[k]);
        struct snapped t = snap_triangles(window);
        vint planes = (vint)window[0][3] & (vint)window[1][3] & (vint)window[2][3];
        unsigned lanes =
            first_lanes(chunk->count - first) & ~signs(planes & ((planes & OUTSIDE_PLANES) != 0));
        unsigned decided = signs((t.extent < EXACT_EXTENT) &
                                 ~((vint)window[0][3] | (vint)window[1][3] | (vint)window[2][3]));
        vint flip = t.area >> 31;
        add_triangles(&builder, window, &t, flip,
                      lanes & decided & ~signs((t.area == 0) | is_culled(builder.render, flip)));
        FOR_EACH_BIT (lane, lanes & ~decided)
            add_clipped(&builder, chunk, first + (uint32_t)lane);
    }
    close_cluster(&builder);
    return !builder.failed;
}
