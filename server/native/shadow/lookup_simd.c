/* Finds which points the casters hide, a vector of them at a time. */
#include "server/native/shadow/lookup.h"

#include "server/native/simd/color.h"

/* A rough sum of less than this shows that the exact one has not wrapped round. */
#define NEAR_EDGE 0x1p30F

/* Texels, and the keys of the depths that a triangle must be nearer than. */
struct points {
    vint at[3];
    vfloat place[2];
};

enum {
    VISITS_FOR_A_LIST = 10,
    FEW_TRIANGLES = 6, /* Of one cluster. */
    LONGEST_LIST = 256,
};

/* Negative where a texel is outside each edge. */
INLINE void edge_values(const struct caster_triangle *triangle, bool wide,
                        const struct points *points, vint values[3])
{
    vuint rises[2];
    for (unsigned i = 0; i < 2; i++)
        rises[i] =
            triangle->step_x[i] * (vuint)points->at[0] + triangle->step_y[i] * (vuint)points->at[1];
    values[0] = (vint)(triangle->value[0] + rises[0]);
    values[1] = (vint)(triangle->value[1] + rises[1]);
    values[2] = (vint)(triangle->value[2] - rises[0] - rises[1]);
    if (!wide)
        return;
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

/* Negative where a triangle hides a point. A wide one is most often the lit surface itself. */
INLINE vint hides(const struct casters *casters, const struct caster_triangle *triangle, bool wide,
                  const struct points *points)
{
    vfloat rise = triangle->depth[0] * (points->place[0] - triangle->origin[0]) +
                  triangle->depth[1] * (points->place[1] - triangle->origin[1]);
    vint nearer = (depth_word(triangle->first_depth + rise, casters->floating) ^ casters->flip) <
                  points->at[2];
    if (wide && !any(nearer))
        return nearer;
    vint values[3];
    edge_values(triangle, wide, points, values);
    return nearer & ~(values[0] | values[1] | values[2]);
}

INLINE unsigned hidden_by_set(const struct casters *casters, const struct cluster *cluster,
                              bool wide, const triangle_set *set, const struct points *points)
{
    uint64_t words[CLUSTER_TRIANGLES / 64];
    unsigned busy = 0; /* One loop over all words has fewer branches to guess than one for each. */
    for (unsigned i = 0; i < COUNT_OF(words); i++)
        busy |= (unsigned)((words[i] = (*set)[i]) != 0) << i;
    vint hidden = splat_int(0);
    while (busy) {
        size_t word = (size_t)__builtin_ctz(busy);
        uint64_t bits = words[word];
        hidden |= hides(casters, &cluster->triangles[64 * word + (size_t)__builtin_ctzll(bits)],
                        wide, points);
        words[word] = bits &= bits - 1;
        busy &= busy - !bits;
    }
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
    uint32_t slabs[3][LANES];
    for (unsigned axis = 0; axis < 3; axis++) {
        vint slab = slab_of(cluster, axis, at[axis]);
        if (axis == 2)
            slab = pick_int(mask_of(lanes), slab, splat_int(SLABS));
        store_for_lanes(slabs[axis], slab * (int32_t)sizeof(triangle_set));
    }
    triangle_set set = {0};
    FOR_EACH_LANE (lane) {
#define SLAB(axis) (*(const triangle_set *)((const char *)cluster->slabs[axis] + slabs[axis][lane]))
        set |= SLAB(0) & SLAB(1) & SLAB(2);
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

/* Whether a triangle may reach a box. Its corners are tried in turn, however many lanes there are.
 */
static bool reaches(const struct caster_triangle *triangle, struct box box)
{
    vint outside[3] = {splat_int(-1), splat_int(-1), splat_int(-1)};
    for (int32_t first = 0; first < 4; first += LANES) {
        vint corner = lane_numbers() + first;
        struct points points = {
            .at = {pick_int((corner & 1) == 0, splat_int(box.left), splat_int(box.right - 1)),
                   pick_int((corner & 2) == 0, splat_int(box.bottom), splat_int(box.top - 1))}};
        for (unsigned axis = 0; axis < 2; axis++)
            points.place[axis] = to_float(points.at[axis]);
        vint values[3];
        edge_values(triangle, true, &points, values);
        for (unsigned i = 0; i < 3; i++)
            outside[i] &= values[i];
    }
    return any(~outside[0]) && any(~outside[1]) && any(~outside[2]);
}

/* Lists a cluster's triangles that reach a box, and returns their number. That is above
 * FEW_TRIANGLES if they are too many, or if the cluster's scissor box may cut them. */
static size_t list_triangles(const struct cluster *cluster, struct box box, const void **list)
{
    const int32_t ends[2][2] = {{box.left, box.right - 1}, {box.bottom, box.top - 1}};
    triangle_set sets[2] = {{0}, {0}};
    for (unsigned axis = 0; axis < 2; axis++) {
        if (ends[axis][0] > cluster->high[axis] || ends[axis][1] < cluster->low[axis])
            return 0;
        int32_t last = slab_of(cluster, axis, splat_int(ends[axis][1]))[0];
        for (int32_t slab = slab_of(cluster, axis, splat_int(ends[axis][0]))[0]; slab <= last;
             slab++)
            sets[axis] |= cluster->slabs[axis][slab];
    }
    size_t count = 0;
    for (size_t word = 0; word < CLUSTER_TRIANGLES / 64; word++) {
        FOR_EACH_BIT (bit, sets[0][word] & sets[1][word]) {
            list[count] = &cluster->triangles[64 * word + bit];
            count += reaches(list[count], box);
            if (count > FEW_TRIANGLES)
                return count;
        }
    }
    return count && !box_holds(cluster->bounds, box) ? FEW_TRIANGLES + 1 : count;
}

/* Rounding keeps the order of numbers, so a triangle's plane is nearest at a corner of a box. */
static int32_t nearest_in(const struct casters *casters, const struct caster_triangle *triangle,
                          struct box box)
{
    float x = (float)((triangle->depth[0] > 0) != (casters->flip != 0) ? box.left : box.right - 1);
    float y = (float)((triangle->depth[1] > 0) != (casters->flip != 0) ? box.bottom : box.top - 1);
    float depth = triangle->first_depth + (triangle->depth[0] * (x - triangle->origin[0]) +
                                           triangle->depth[1] * (y - triangle->origin[1]));
    return isfinite(depth) ? depth_word(splat(depth), casters->floating)[0] ^ casters->flip
                           : INT32_MIN;
}

APART void make_list(struct casters *casters, int32_t number)
{
    const void *triangles[4 * FEW_TRIANGLES];
    const void *clusters[LONGEST_LIST + 1];
    struct cell_list head = {0};
    int64_t side = (int64_t)1 << casters->cell_bits;
    struct box box = box_within(casters->box, casters->box.left + number % GRID_SIDE * side,
                                casters->box.bottom + number / GRID_SIDE * side, side, side);
    for (uint32_t i = casters->starts[number]; i < casters->starts[number + 1]; i++) {
        struct caster *caster = &casters->all[casters->listed[i]];
        caster_set_up(casters, caster);
        for (const struct cluster *cluster = caster->clusters; cluster; cluster = cluster->next) {
            size_t count = list_triangles(cluster, box, triangles + head.triangle_count);
            if (count > FEW_TRIANGLES || (count && head.triangle_count >= 2 * FEW_TRIANGLES))
                clusters[head.cluster_count++] = cluster;
            else
                head.triangle_count += (uint32_t)count;
            if (head.cluster_count > LONGEST_LIST)
                return;
        }
    }
    struct cell_list *list = scratch_take(&casters->scratches[pool_thread()],
                                          sizeof head + (head.triangle_count + head.cluster_count) *
                                                            sizeof *list->items);
    if (!list)
        return;
    *list = head;
    memcpy(list->items, triangles, head.triangle_count * sizeof *triangles);
    memcpy(list->items + head.triangle_count, clusters, head.cluster_count * sizeof *clusters);
    casters->cells[number].list = list;

    int32_t nearest = INT32_MAX;
    for (size_t i = 0; i < head.triangle_count + head.cluster_count; i++) {
        int32_t key = i < head.triangle_count ? nearest_in(casters, list->items[i], box)
                                              : ((const struct cluster *)list->items[i])->low[2];
        nearest = MIN(nearest, key);
    }
    __atomic_store_n(&casters->nearest[number], (uint32_t)(nearest ^ INT32_MIN), __ATOMIC_RELAXED);
}

APART unsigned hidden_by_clusters(const struct casters *casters, const void *const *clusters,
                                  size_t count, unsigned lanes, const struct points *points)
{
    unsigned seen = lanes;
    for (size_t i = 0; i < count && seen; i++)
        seen &= ~hidden_by_cluster(casters, clusters[i], seen, points);
    return lanes & ~seen;
}

APART unsigned hidden_in_cell(struct casters *casters, int32_t number, unsigned lanes,
                              const struct points *points)
{
    struct grid_cell *cell = &casters->cells[number];
    if (cell->visits <= VISITS_FOR_A_LIST && cell->visits++ == VISITS_FOR_A_LIST)
        make_list(casters, number);
    unsigned hidden = 0;
    for (uint32_t i = casters->starts[number], end = casters->starts[number + 1]; i < end; i++) {
        struct caster *caster = &casters->all[casters->listed[i]];
        if (!(lanes & ~hidden & inside_box(&caster->box, points)))
            continue;
        if (caster->state != CASTER_READY)
            caster_set_up(casters, caster);
        for (const struct cluster *cluster = caster->clusters; cluster; cluster = cluster->next)
            hidden |=
                hidden_by_clusters(casters, (const void *[]){cluster}, 1, lanes & ~hidden, points);
    }
    return hidden;
}

/* The lanes at which some triangle is nearer than the point. */
INLINE unsigned find_hidden(struct casters *casters, unsigned lanes, const struct points *points)
{
    lanes &= inside_box(&casters->box, points);
    vint cells = ((points->at[1] - casters->box.bottom) >> casters->cell_bits) * GRID_SIDE +
                 ((points->at[0] - casters->box.left) >> casters->cell_bits);
    if (lanes)
        lanes &= signs((gather(casters->nearest, cells & (GRID_SIDE * GRID_SIDE - 1)) ^ INT32_MIN) <
                       points->at[2]);
    unsigned hidden = 0;
    while (lanes) {
        int32_t cell = cells[__builtin_ctz(lanes)];
        unsigned here = lanes & signs(cells == cell);
        lanes &= ~here;
        const struct cell_list *list = casters->cells[cell].list;
        if (!list) {
            hidden |= hidden_in_cell(casters, cell, here, points);
            continue;
        }
        for (size_t i = 0; i < list->triangle_count; i++)
            hidden |= here & signs(hides(casters, list->items[i], true, points));
        if (list->cluster_count)
            hidden |= hidden_by_clusters(casters, list->items + list->triangle_count,
                                         list->cluster_count, here & ~hidden, points);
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
