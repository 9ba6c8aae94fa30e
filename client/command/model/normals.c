#include "client/command/model/normals.h"

#include <stdlib.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "client/command/model/topology.h"

/* Faces that meet at more than 40 degrees keep a sharp edge between them. */
#define CREASE_COSINE 0.766F
#define HALF_CREASE_COSINE 0.9397F

enum {
    /* A site's corners are smoothed in groups of this many, which bounds the work at the hub of a
     * large fan. */
    MAX_FAN = 256,
    SMALL_FAN = 8,
    /* A new vertex is compared with this many of its site's. */
    LOOK_BACK = 16,
};

struct face {
    vector normal;
    float weight;
};

/* Most sites are smooth: one normal serves all their faces. Only the rough ones are looked at fan
 * by fan. */
struct smoother {
    struct model *model;
    struct bytes *sites;
    bool solid;
    uint32_t site_count;
    vector *means;   /* Owned. For each site, the mean normal of its faces. */
    uint32_t *rough; /* Owned. Whether a site is rough, and later where its corners start. */
};

static uint32_t site_at(const struct smoother *smoother, uint32_t corner)
{
    return ITEMS(uint32_t, *smoother->sites)[ITEMS(uint32_t, smoother->model->indices)[corner]];
}

/* atan2 in each lane for a positive y, within 0.0001. The polynomial is that of Abramowitz and
 * Stegun, 4.4.49. */
static vector angles_of(float y, vector x)
{
    vector size = choose(x < 0, -x, x), ratio = (y - size) / (y + size), square = ratio * ratio;
    vector angle = 0.0208351F * square - 0.0851330F;
    angle = ((angle * square + 0.1801410F) * square - 0.3302995F) * square + 0.9998660F;
    angle = angle * ratio + (float)M_PI_4;
    return choose(x < 0, (float)M_PI - angle, choose(angle > 0, angle, y / (y + size)));
}

/* Gives a triangle's normal, and the weight that it has at each corner: by area, so that a small
 * bevel does not bend a large face, and by angle, so that it does not matter how a polygon was cut
 * into triangles. */
static inline vector weigh_triangle(const struct model *model, uint32_t first, vector *weights)
{
    vector a = corner_position(model, first), b = corner_position(model, first + 1);
    vector c = corner_position(model, first + 2), normal = cross(b - a, c - a);
    float area = length(normal);
    *weights = (vector){0};
    if (!isnormal(area))
        return (vector){0};
    *weights =
        area * angles_of(area, (vector){dot(b - a, c - a), dot(c - b, a - b), dot(a - c, b - c)});
    return normal / area;
}

static struct face face_at(const struct model *model, uint32_t corner)
{
    vector weights, normal = weigh_triangle(model, corner - corner % 3, &weights);
    return (struct face){normal, weights[corner % 3]};
}

/* Tells whether any triangle has an area. */
static bool find_means(struct smoother *smoother)
{
    bool has_area = false;
    for (uint32_t first = 0; first < smoother->model->facts.corners; first += 3) {
        vector weights, normal = weigh_triangle(smoother->model, first, &weights);
        has_area |= weights[0] + weights[1] > 0;
        for (uint32_t i = 0; i < 3; i++)
            smoother->means[site_at(smoother, first + i)] += normal * weights[i];
    }
    for (uint32_t site = 0; site < smoother->site_count; site++)
        smoother->means[site] = unit(smoother->means[site]);
    return has_area;
}

/* Faces that lie within half a crease of their mean have no crease between them. */
static void find_rough_sites(struct smoother *smoother)
{
    const struct model *model = smoother->model;
    for (uint32_t first = 0; first < model->facts.corners; first += 3) {
        vector a = corner_position(model, first);
        vector normal =
            cross(corner_position(model, first + 1) - a, corner_position(model, first + 2) - a);
        float least = HALF_CREASE_COSINE * length(normal);
        for (uint32_t corner = first; corner < first + 3; corner++) {
            uint32_t site = site_at(smoother, corner);
            vector given = vector_of(corner_vertex(model, corner)->normal);
            if (dot(given, given) ? dot(given, normal) < 0
                                  : dot(smoother->means[site], normal) < least)
                smoother->rough[site] = true;
        }
    }
}

/* A triangle without area is never seen, but its normal should still be one. */
static void set_normal(struct vertex *vertex, vector normal)
{
    vector_store(vertex->normal, dot(normal, normal) ? normal : (vector){0, 1, 0});
}

static bool same_vertex(const void *one, const void *other)
{
    return !memcmp(one, other, sizeof(struct vertex));
}

/* Vertices that have become the same as their site's first give way to it. */
static void finish_smooth_sites(struct smoother *smoother)
{
    struct vertex *vertices = ITEMS(struct vertex, smoother->model->vertices);
    uint32_t *sites = ITEMS(uint32_t, *smoother->sites);
    uint32_t *indices = ITEMS(uint32_t, smoother->model->indices);
    for (uint32_t i = 0; i < smoother->site_count; i++) {
        vector given = vector_of(vertices[i].normal);
        if (!smoother->rough[sites[i]])
            set_normal(&vertices[i], dot(given, given) ? given : smoother->means[sites[i]]);
    }
    for (uint32_t corner = 0; corner < smoother->model->facts.corners; corner++) {
        uint32_t index = indices[corner];
        if (sites[index] != index && same_vertex(&vertices[index], &vertices[sites[index]]))
            indices[corner] = sites[index];
    }
}

/* Whether no two of a site's triangles run along an edge in the same direction. */
static bool is_wound_alike(const struct smoother *smoother, const uint32_t *corners, size_t count)
{
    if (smoother->solid)
        return true;
    uint32_t next[MAX_FAN], previous[MAX_FAN];
    for (size_t i = 0; i < count; i++) {
        next[i] = site_at(smoother, next_corner(corners[i]));
        previous[i] = site_at(smoother, next_corner(next_corner(corners[i])));
        for (size_t k = 0; k < i; k++) {
            if (next[k] == next[i] || previous[k] == previous[i])
                return false;
        }
    }
    return true;
}

/* Where the winding cannot be trusted, a face that points the opposite way is a neighbour too. */
static vector smooth_normal(const struct face *faces, size_t count, vector own, bool wound_alike)
{
    vector sum = {0};
    float weights = 0;
    for (size_t i = 0; i < count; i++) {
        float cosine = dot(faces[i].normal, own);
        if ((wound_alike ? cosine : fabsf(cosine)) >= CREASE_COSINE) {
            sum += faces[i].normal * copysignf(faces[i].weight, cosine);
            weights += faces[i].weight;
        }
    }
    return weights > 0 ? unit(sum / weights) : own;
}

/* The one normal of a small fan that bends gently from face to face, however far it bends in all,
 * as at the tip of an ear. Zero for any other. A large fan may be the point of a cone. */
static vector gentle_normal(const struct face *faces, size_t count)
{
    if (count > SMALL_FAN)
        return (vector){0};
    vector sum = {0};
    float weights = 0;
    uint64_t reached = BIT(0), visited = 0;
    while (reached != visited) {
        int from = __builtin_ctzll(reached & ~visited);
        visited |= BIT(from);
        sum += faces[from].normal * faces[from].weight;
        weights += faces[from].weight;
        for (size_t i = 0; i < count; i++) {
            if (!(reached & BIT(i)) && dot(faces[i].normal, faces[from].normal) >= CREASE_COSINE)
                reached |= BIT(i);
        }
    }
    return reached == BIT(count) - 1 ? unit(sum / weights) : (vector){0};
}

static bool add_vertex(struct smoother *smoother, uint32_t corner, const struct vertex *vertex,
                       size_t site_start)
{
    struct model *model = smoother->model;
    uint32_t *index = ITEMS(uint32_t, model->indices) + corner, site = site_at(smoother, corner);
    size_t count = ITEM_COUNT(struct vertex, model->vertices);
    for (size_t i = count; i > site_start && i + LOOK_BACK > count; i--) {
        if (same_vertex(ITEMS(struct vertex, model->vertices) + i - 1, vertex)) {
            *index = i - 1;
            return true;
        }
    }
    *index = count;
    return bytes_append(&model->vertices, vertex, sizeof *vertex) &&
           bytes_append(smoother->sites, &site, sizeof site);
}

static bool add_fan(struct smoother *smoother, const uint32_t *corners, size_t count)
{
    struct face faces[MAX_FAN];
    for (size_t i = 0; i < count; i++)
        faces[i] = face_at(smoother->model, corners[i]);
    vector shared = gentle_normal(faces, count);
    bool wound_alike = is_wound_alike(smoother, corners, count);

    size_t site_start = ITEM_COUNT(struct vertex, smoother->model->vertices);
    for (size_t i = 0; i < count; i++) {
        struct vertex vertex = *corner_vertex(smoother->model, corners[i]);
        vector normal = vector_of(vertex.normal), own = faces[i].normal;
        if (!dot(normal, normal))
            normal = dot(shared, own) > 0 ? shared : smooth_normal(faces, count, own, wound_alike);
        else if (dot(normal, own) < 0)
            normal = -normal;
        set_normal(&vertex, normal);
        if (!add_vertex(smoother, corners[i], &vertex, site_start))
            return false;
    }
    return true;
}

/* Sorts the corners of the rough sites by site, and gives each fan its vertices. */
static bool finish_rough_sites(struct smoother *smoother)
{
    uint32_t count = smoother->model->facts.corners, *rough = smoother->rough, total = 0;
    for (uint32_t corner = 0; corner < count; corner++)
        rough[site_at(smoother, corner)] += rough[site_at(smoother, corner)] > 0;
    /* Places count from 1, so that 0 still means a smooth site. */
    for (uint32_t site = 0; site < smoother->site_count; site++) {
        total += rough[site] ? rough[site] - 1 : 0;
        rough[site] = rough[site] ? total + 1 : 0;
    }
    uint32_t *corners = allocate_large(total + 1, sizeof *corners);
    bool room = corners != NULL;
    for (uint32_t corner = count; room && total && corner-- > 0;) {
        if (rough[site_at(smoother, corner)])
            corners[--rough[site_at(smoother, corner)]] = corner;
    }
    for (uint32_t first = 1, size; room && first <= total; first += size) {
        uint32_t site = site_at(smoother, corners[first]);
        for (size = 1; size < MAX_FAN && first + size <= total; size++) {
            if (site_at(smoother, corners[first + size]) != site)
                break;
        }
        room = add_fan(smoother, corners + first, size);
    }
    free(corners);
    return room;
}

const char *complete_normals(struct model *model, struct bytes *sites, bool solid)
{
    uint32_t count = ITEM_COUNT(struct vertex, model->vertices);
    struct smoother smoother = {model,
                                sites,
                                solid,
                                count,
                                allocate_large(count, sizeof(vector)),
                                allocate_large(count, sizeof(uint32_t))};
    bool room = smoother.means && smoother.rough, has_area = false;
    if (room) {
        FOR_EACH (struct vertex, vertex, model->vertices)
            vector_store(vertex->normal, unit(vector_of(vertex->normal)));
        has_area = find_means(&smoother);
        find_rough_sites(&smoother);
        finish_smooth_sites(&smoother);
    }
    free(smoother.means);
    room = room && finish_rough_sites(&smoother);
    free(smoother.rough);
    if (!room)
        return "out of memory";
    bool has_more = model->facts.corners < ITEM_COUNT(uint32_t, model->indices);
    return has_area || has_more ? NULL : "none of its faces has any area";
}
