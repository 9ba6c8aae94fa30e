#include "server/native/setup/clip.h"

#include <float.h>
#include <math.h>

/* Everything that varies linearly in clip space. Doubles keep huge primitives in shape. */
struct point_of_cut {
    double clip[4];
    double near_distance;
    double user_distance[CLIP_PLANE_COUNT];
    double share[3];
    int corner;
    bool starts_edge;
};

/* False if a number is not finite. */
static bool load_corner(const struct chunk *chunk, uint32_t vertex, struct point_of_cut *point)
{
    float4 object;
    float4 clip;
    double total = 0;
    chunk_position(chunk, chunk->source[vertex], &object, &clip);
    for (unsigned i = 0; i < 4; i++) {
        point->clip[i] = clip[i];
        total += point->clip[i];
    }
    point->near_distance = point->clip[2] + point->clip[3] * chunk->operation->render->near_w;
    FOR_EACH_BIT (plane, chunk->operation->render->clip_planes) {
        point->user_distance[plane] = plane_distance(chunk->transform.clip_plane[plane], object);
        total += point->user_distance[plane];
    }
    return isfinite(total) && vertex_outside(chunk, vertex) != OUTSIDE;
}

static double distance_to(const struct point_of_cut *point, unsigned plane)
{
    if (plane >= FRUSTUM_PLANES)
        return point->user_distance[plane - FRUSTUM_PLANES];
    if (plane == NEAR_PLANE)
        return point->near_distance;
    return point->clip[3] + (plane & 1 ? point->clip[plane / 2] : -point->clip[plane / 2]);
}

static void mix_all(double *values, const double *towards, size_t count, double share)
{
    for (size_t i = 0; i < count; i++)
        values[i] += share * (towards[i] - values[i]);
}

/* Always from the inside outwards, whichever way the edge runs. */
static struct point_of_cut cut(const struct point_of_cut *inside,
                               const struct point_of_cut *outside, unsigned plane)
{
    double depth = distance_to(inside, plane);
    double share = depth / (depth - distance_to(outside, plane));
    struct point_of_cut point = *inside;
    point.corner = -1;
    mix_all(point.clip, outside->clip, COUNT_OF(point.clip), share);
    mix_all(&point.near_distance, &outside->near_distance, 1, share);
    mix_all(point.user_distance, outside->user_distance, COUNT_OF(point.user_distance), share);
    mix_all(point.share, outside->share, COUNT_OF(point.share), share);
    return point;
}

static unsigned clip_line(struct point_of_cut ends[2], unsigned plane)
{
    bool inside[2] = {distance_to(&ends[0], plane) >= 0, distance_to(&ends[1], plane) >= 0};
    if (inside[0] != inside[1])
        ends[inside[0]] = cut(&ends[inside[1]], &ends[inside[0]], plane);
    return inside[0] || inside[1] ? 2 : 0;
}

static unsigned clip_polygon(struct point_of_cut *points, unsigned count, unsigned plane)
{
    struct point_of_cut kept[POLYGON_VERTICES];
    unsigned total = 0;
    for (unsigned i = 0; i < count && total + 2 <= POLYGON_VERTICES; i++) {
        const struct point_of_cut *from = &points[i];
        const struct point_of_cut *to = &points[(i + 1) % count];
        bool starts_inside = distance_to(from, plane) >= 0;
        if (starts_inside)
            kept[total++] = *from;
        if (starts_inside == (distance_to(to, plane) >= 0))
            continue;
        kept[total] = starts_inside ? cut(from, to, plane) : cut(to, from, plane);
        /* The cut is outlined where a user's plane made it, but not along the view's border. */
        kept[total++].starts_edge = starts_inside ? plane >= FRUSTUM_PLANES : from->starts_edge;
    }
    for (unsigned i = 0; i < total; i++)
        points[i] = kept[i];
    return total < 3 ? 0 : total;
}

/* The limits undo rounding, and keep a point at the eye itself from becoming NaN. */
static float4 to_window(const struct render_state *render, const double clip[4])
{
    double w = fmax(clip[3], FLT_MIN);
    float4 window = {0, 0, 0, (float)(1 / w)};
    for (unsigned axis = 0; axis < 3; axis++) {
        float device = (float)fmin(fmax(clip[axis] / w, axis < 2 ? -1 : -render->near_w), 1);
        window[axis] = device * render->window_scale[axis] + render->window_center[axis];
    }
    return window;
}

void clip_primitive(const struct chunk *chunk, uint32_t number, struct clipped *result)
{
    uint32_t corners[3] = {0};
    struct point_of_cut points[POLYGON_VERTICES];
    unsigned count = chunk->arity;
    uint32_t planes = 0;
    for (unsigned k = 0; k < count; k++) {
        corners[k] = chunk_vertex(chunk, number, k);
        planes |= vertex_outside(chunk, corners[k]);
    }

    result->count = 0;
    for (unsigned k = 0; k < count; k++) {
        points[k] =
            (struct point_of_cut){.corner = (int)k, .starts_edge = chunk->edges[number] >> k & 1};
        points[k].share[k] = 1;
        if (planes && !load_corner(chunk, corners[k], &points[k]))
            return;
    }
    FOR_EACH_BIT (plane, planes & OUTSIDE_PLANES) {
        if (count)
            count =
                chunk->arity == 2 ? clip_line(points, plane) : clip_polygon(points, count, plane);
    }

    for (; result->count < count; result->count++) {
        const struct point_of_cut *point = &points[result->count];
        bool is_placed = point->corner >= 0 && !vertex_outside(chunk, corners[point->corner]);
        result->vertex[result->count] = (struct polygon_vertex){
            .window = is_placed ? chunk->window[corners[point->corner]]
                                : to_window(chunk->operation->render, point->clip),
            .share = {(float)point->share[0], (float)point->share[1], (float)point->share[2]},
            .corner = point->corner,
            .starts_edge = point->starts_edge,
        };
    }
}
