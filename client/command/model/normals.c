#include "client/command/model/normals.h"

#include <stdlib.h>
#include <string.h>

#include "client/command/model/topology.h"
#include "proto/base/vector.h"

/* Faces that meet at more than 40 degrees keep a sharp edge between them. */
#define CREASE_COSINE 0.766F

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

struct builder {
    const struct model *model;
    const struct topology *topology;
    struct bytes vertices;
    uint32_t *indices;
    bool has_area;
};

/* By area, so that a small bevel does not bend a large face, and by angle, so that it does not
 * matter how a polygon was cut into triangles. */
static struct face face_at(const struct model *model, uint32_t corner)
{
    vector at = vector_of(corner_vertex(model, corner)->position);
    vector one = vector_of(corner_vertex(model, next_corner(corner))->position) - at;
    vector other = vector_of(corner_vertex(model, next_corner(next_corner(corner)))->position) - at;
    vector normal = cross(one, other);
    float area = length(normal);
    return (struct face){unit(normal), area * atan2f(area, dot(one, other))};
}

/* Whether no two of a site's triangles run along an edge in the same direction. */
static bool is_wound_alike(const struct topology *topology, const uint32_t *corners, size_t count)
{
    if (topology->solid)
        return true;
    uint32_t next[MAX_FAN], previous[MAX_FAN];
    for (size_t i = 0; i < count; i++) {
        next[i] = topology->site_of[next_corner(corners[i])];
        previous[i] = topology->site_of[next_corner(next_corner(corners[i]))];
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

static bool add_vertex(struct builder *builder, uint32_t corner, const struct vertex *vertex,
                       size_t site_start)
{
    const struct vertex *vertices = ITEMS(struct vertex, builder->vertices);
    size_t count = ITEM_COUNT(struct vertex, builder->vertices);
    for (size_t i = count; i > site_start && i + LOOK_BACK > count; i--) {
        const void *older = &vertices[i - 1], *newer = vertex;
        if (!memcmp(older, newer, sizeof *vertex)) {
            builder->indices[corner] = i - 1;
            return true;
        }
    }
    builder->indices[corner] = count;
    return bytes_append(&builder->vertices, vertex, sizeof *vertex);
}

static bool add_fan(struct builder *builder, const uint32_t *corners, size_t count)
{
    struct face faces[MAX_FAN];
    for (size_t i = 0; i < count; i++)
        faces[i] = face_at(builder->model, corners[i]);
    vector shared = gentle_normal(faces, count);
    bool wound_alike = is_wound_alike(builder->topology, corners, count);

    size_t site_start = ITEM_COUNT(struct vertex, builder->vertices);
    for (size_t i = 0; i < count; i++) {
        struct vertex vertex = *corner_vertex(builder->model, corners[i]);
        vector normal = unit(vector_of(vertex.normal)), own = faces[i].normal;
        if (!dot(normal, normal))
            normal = dot(shared, own) > 0 ? shared : smooth_normal(faces, count, own, wound_alike);
        else if (dot(normal, own) < 0)
            normal = -normal;
        /* A triangle without area is never seen, but its normal should still be one. */
        vector_store(vertex.normal, dot(normal, normal) ? normal : (vector){0, 1, 0});
        builder->has_area |= faces[i].weight > 0;
        if (!add_vertex(builder, corners[i], &vertex, site_start))
            return false;
    }
    return true;
}

const char *complete_normals(struct model *model)
{
    struct topology topology;
    struct builder builder = {model, &topology, .indices = malloc(model->indices.size)};
    bool room = topology_init(&topology, model) && builder.indices;
    for (uint32_t site = 0; room && site < topology.site_count; site++) {
        uint32_t end = topology.starts[site + 1];
        for (uint32_t first = topology.starts[site]; room && first < end; first += MAX_FAN)
            room = add_fan(&builder, topology.corners + first, MIN(end - first, MAX_FAN));
    }
    if (room)
        memcpy(model->indices.data, builder.indices, model->indices.size);
    bytes_destroy(&model->vertices);
    model->vertices = builder.vertices;
    model->facts.solid = topology.solid;
    free(builder.indices);
    topology_destroy(&topology);
    if (!room)
        return "out of memory";
    return builder.has_area ? NULL : "none of its faces has any area";
}
