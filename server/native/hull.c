#include "server/native/hull.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "server/native/elements.h"
#include "server/native/shape.h"

/* Covers the rounding of a hull's own numbers. */
#define MARGIN 1e-3

/* Doubles, so that the sides of a tiny triangle far from the origin are exact. */
struct vector {
    double x, y, z;
};

#define VECTOR(three) ((struct vector){(three)[0], (three)[1], (three)[2]})

static struct vector plus_times(struct vector a, double factor, struct vector b)
{
    return (struct vector){a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z};
}

static struct vector minus(struct vector a, struct vector b)
{
    return plus_times(a, -1, b);
}

static double dot(struct vector a, struct vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static struct vector cross(struct vector a, struct vector b)
{
    return (struct vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static double length(struct vector v)
{
    return sqrt(dot(v, v));
}

static void find_sphere(struct hull *hull, const struct array *positions, uint32_t count)
{
    float4 low = element_of(positions, 0);
    float4 high = low;
    bool is_known = true;
    for (uint32_t i = 0; i < count; i++) {
        float4 at = element_of(positions, i);
        is_known &= isfinite(at[0] + at[1] + at[2]) && at[3] == 1;
        for (unsigned axis = 0; axis < 3; axis++) {
            low[axis] = MIN(low[axis], at[axis]);
            high[axis] = MAX(high[axis], at[axis]);
        }
    }
    for (unsigned axis = 0; axis < 3; axis++)
        hull->center[axis] = low[axis] / 2 + high[axis] / 2;
    double square = 0;
    for (uint32_t i = 0; i < count; i++) {
        float4 at = element_of(positions, i);
        struct vector way = minus(VECTOR(at), VECTOR(hull->center));
        square = MAX(square, dot(way, way));
    }
    hull->radius = is_known ? (float)(sqrt(square) * (1 + MARGIN) + FLT_MIN) : NAN;
}

/* A triangle with two corners at one point has no area in any view, and is left out. */
static void find_cone(struct hull *hull, const struct array *positions, const uint16_t *corners,
                      uint32_t triangle_count)
{
    struct vector normals[MESHLET_TRIANGLES];
    struct vector sum = {0};
    size_t count = 0;
    double girth_squared = FLT_MAX;
    for (size_t i = 0; i < triangle_count; i++) {
        struct vector at[3];
        for (unsigned k = 0; k < 3; k++) {
            float4 position = element_of(positions, corners[k * (size_t)triangle_count + i]);
            at[k] = VECTOR(position);
        }
        const struct vector sides[3] = {minus(at[1], at[0]), minus(at[2], at[1]),
                                        minus(at[0], at[2])};
        const double squares[3] = {dot(sides[0], sides[0]), dot(sides[1], sides[1]),
                                   dot(sides[2], sides[2])};
        if (squares[0] == 0 || squares[1] == 0 || squares[2] == 0)
            continue;
        struct vector normal = cross(sides[0], sides[1]);
        /* The square of a perimeter is at most 3 times the sum of the squares of the sides. */
        double own = dot(normal, normal) / (3 * (squares[0] + squares[1] + squares[2]));
        girth_squared = MIN(girth_squared, own);
        normals[count] = plus_times((struct vector){0}, 1 / length(normal), normal);
        sum = plus_times(sum, 1, normals[count++]);
    }
    struct vector axis = plus_times((struct vector){0}, 1 / length(sum), sum);
    double cosine = 1;
    for (size_t i = 0; i < count; i++)
        cosine = MIN(cosine, dot(axis, normals[i]));
    memcpy(hull->axis, (float[3]){(float)axis.x, (float)axis.y, (float)axis.z}, sizeof hull->axis);
    hull->cosine = (float)(cosine - MARGIN);
    double girth = sqrt(girth_squared);
    hull->girth = girth >= FLT_MIN ? (float)(girth * (1 - MARGIN)) : 0;
}

struct hull hull_around(const struct array *positions, uint32_t vertex_count,
                        const uint16_t *corners, uint32_t triangle_count)
{
    struct hull hull;
    find_sphere(&hull, positions, vertex_count);
    find_cone(&hull, positions, corners, triangle_count);
    return hull;
}

float hull_reach(const struct hull *hull)
{
    return (float)length(VECTOR(hull->center)) + hull->radius;
}

/* From four floats that lie `step` apart. A sum of their products with a vertex has four roundings,
 * of half an epsilon each. */
static struct plane plane_of(const float *terms, size_t step, double reach)
{
    struct plane plane = {.equation = {terms[0], terms[step], terms[2 * step], terms[3 * step]}};
    plane.length = length(VECTOR(plane.equation));
    double greatest = plane.length * reach + fabs(plane.equation[3]);
    plane.error = greatest < FLT_MAX / 2 ? 3 * FLT_EPSILON * greatest + FLT_MIN : INFINITY;
    return plane;
}

static struct plane frustum_plane(const struct plane *w, double sign, const struct plane *row)
{
    struct plane plane = {.error = w->error + row->error};
    for (unsigned i = 0; i < 4; i++)
        plane.equation[i] = w->equation[i] + sign * row->equation[i];
    plane.length = length(VECTOR(plane.equation));
    return plane;
}

/* The point that has 0 for x, y and w in clip space, by cofactors. */
static void find_eye(double eye[4], const double x[4], const double y[4], const double w[4],
                     double scale)
{
    struct vector sum = plus_times((struct vector){0}, x[3], cross(VECTOR(y), VECTOR(w)));
    sum = plus_times(sum, y[3], cross(VECTOR(w), VECTOR(x)));
    sum = plus_times(sum, w[3], cross(VECTOR(x), VECTOR(y)));
    eye[0] = scale * sum.x;
    eye[1] = scale * sum.y;
    eye[2] = scale * sum.z;
    eye[3] = -scale * dot(VECTOR(x), cross(VECTOR(y), VECTOR(w)));
}

void sight_init(struct sight *sight, const struct style *style, const struct transform *transform,
                float reach)
{
    struct plane rows[3];
    const struct plane w = sight->w = plane_of(transform->to_clip + 3, 4, reach);
    sight->plane_count = 0;
    for (unsigned axis = 0; axis < 3; axis++) {
        rows[axis] = plane_of(transform->to_clip + axis, 4, reach);
        sight->planes[sight->plane_count++] = frustum_plane(&w, 1, &rows[axis]);
        sight->planes[sight->plane_count++] = frustum_plane(&w, -1, &rows[axis]);
    }
    FOR_EACH_BIT (plane, style->clip_planes)
        sight->planes[sight->plane_count++] = plane_of(transform->clip_plane[plane], 1, reach);

    const float *scale = style->window_scale;
    bool culls_anticlockwise =
        style->culled_sides >> (style->state.polygon.front_face == GL_CCW ? FRONT : BACK) & 1;
    double sign = culls_anticlockwise ? 1 : style->culled_sides ? -1 : 0;
    find_eye(sight->eye, rows[0].equation, rows[1].equation, w.equation,
             sign * scale[0] * scale[1]);
    sight->stretch = sight->drift = 0;
    sight->window_error = 0.5 / SUBPIXELS;
    for (unsigned axis = 0; axis < 2; axis++) {
        sight->stretch += scale[axis] * (rows[axis].length + w.length);
        sight->drift += scale[axis] * (rows[axis].error + w.error);
        sight->window_error += 3 * FLT_EPSILON * (fabsf(style->window_center[axis]) + scale[axis]);
    }
}

static double distance_to(const struct plane *plane, const struct hull *hull)
{
    return dot(VECTOR(plane->equation), VECTOR(hull->center)) + plane->equation[3];
}

static double spread_along(const struct plane *plane, const struct hull *hull)
{
    return plane->length * hull->radius + plane->error;
}

/* Moving each corner by up to `error` pixels changes twice the area of a triangle by at most
 * `error` times its perimeter, plus 6 times the square of `error`. So a triangle that is turned far
 * enough away, for its girth, still faces away once it is snapped. */
static bool faces_away(const struct sight *sight, const struct hull *hull)
{
    struct vector to_eye = plus_times(VECTOR(sight->eye), -sight->eye[3], VECTOR(hull->center));
    double along = dot(VECTOR(hull->axis), to_eye);
    if (!(along > 0 && hull->cosine > 0))
        return false;
    double across = length(cross(VECTOR(hull->axis), to_eye));
    double turn = along * hull->cosine - across * sqrt(1 - (double)hull->cosine * hull->cosine) -
                  fabs(sight->eye[3]) * hull->radius;

    double nearest = distance_to(&sight->w, hull) - spread_along(&sight->w, hull);
    double furthest = distance_to(&sight->w, hull) + spread_along(&sight->w, hull);
    double error = sight->drift / nearest + sight->window_error;
    /* For each unit of perimeter, of which a triangle has over 10 times its girth. */
    double area = turn * hull->girth / (furthest * furthest * furthest);
    double doubt = error * sight->stretch / nearest + error * error / hull->girth;
    return nearest > 0 && area > doubt;
}

bool sight_misses(const struct sight *sight, const struct hull *hull)
{
    bool is_inside = true;
    for (const struct plane *plane = sight->planes; plane < sight->planes + sight->plane_count;
         plane++) {
        double distance = distance_to(plane, hull);
        double spread = spread_along(plane, hull);
        if (distance < -spread)
            return true;
        is_inside &= distance > spread;
    }
    return is_inside && faces_away(sight, hull);
}
