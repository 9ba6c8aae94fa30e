#include "server/native/mesh/bounds.h"

#include <float.h>
#include <math.h>

#include "server/native/constants.h"
#include "server/native/elements.h"

/* Covers the rounding of the bounds' own numbers. */
#define MARGIN 1e-3F

/* The normal of a triangle whose sides are over 500 times its width is too rough to use. */
#define THINNEST 2e-3F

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

static float quick_dot(float4 a, float4 b)
{
    float4 product = a * b;
    return product[0] + product[1] + product[2];
}

static float4 quick_cross(float4 a, float4 b)
{
    float4 turned = a * __builtin_shufflevector(b, b, 1, 2, 0, 3) -
                    b * __builtin_shufflevector(a, a, 1, 2, 0, 3);
    return __builtin_shufflevector(turned, turned, 1, 2, 0, 3);
}

static bool is_null(float4 v)
{
    return v[0] == 0 && v[1] == 0 && v[2] == 0;
}

static void find_sphere(struct bounds *bounds, const float4 *positions, size_t count)
{
    bool is_known = true;
    for (unsigned axis = 0; axis < 3; axis++) {
        float low = INFINITY;
        float high = -INFINITY;
        for (size_t i = 0; i < count; i++) {
            low = MIN(low, positions[i][axis]);
            high = MAX(high, positions[i][axis]);
        }
        bounds->center[axis] = low / 2 + high / 2;
    }
    double square = 0;
    for (size_t i = 0; i < count; i++) {
        struct vector way = minus(VECTOR(positions[i]), VECTOR(bounds->center));
        is_known &= isfinite(dot(way, way)) && positions[i][3] == 1;
        square = MAX(square, dot(way, way));
    }
    bounds->radius = is_known ? (float)(sqrt(square) * (1 + MARGIN) + FLT_MIN) : NAN;
}

static void find_cone(struct bounds *bounds, const float4 *positions, const struct meshlet *meshlet)
{
    float4 normals[MESHLET_TRIANGLES];
    float4 sum = {0};
    size_t count = 0;
    float girth_squared = FLT_MAX;
    for (size_t i = 0; i < meshlet->count; i++) {
        float4 sides[3];
        for (size_t k = 0; k < 3; k++)
            sides[k] = positions[meshlet->corners[(k + 1) % 3 * meshlet->count + i]] -
                       positions[meshlet->corners[k * meshlet->count + i]];
        float4 normal = quick_cross(sides[0], sides[1]);
        float area_squared = quick_dot(normal, normal);
        float squares = quick_dot(sides[0], sides[0]) + quick_dot(sides[1], sides[1]) +
                        quick_dot(sides[2], sides[2]);
        if (!(area_squared > THINNEST * THINNEST / 4 * squares * squares + FLT_MIN / FLT_EPSILON &&
              area_squared <= FLT_MAX)) {
            /* One with two corners at one point has no area in any view. */
            if (is_null(sides[0]) || is_null(sides[1]) || is_null(sides[2]))
                continue;
            return;
        }
        /* The square of a perimeter is at most 3 times the sum of the squares of the sides. */
        girth_squared = MIN(girth_squared, area_squared / (3 * squares));
        sum += normals[count++] = normal / sqrtf(area_squared);
    }
    float4 axis = sum / sqrtf(quick_dot(sum, sum));
    float cosine = 1;
    for (size_t i = 0; i < count; i++)
        cosine = MIN(cosine, quick_dot(axis, normals[i]));
    for (unsigned i = 0; i < 3; i++)
        bounds->axis[i] = axis[i];
    bounds->cosine = cosine - MARGIN;
    bounds->girth = sqrtf(girth_squared) * (1 - MARGIN);
}

struct bounds bounds_around(const struct meshlet *meshlet, unsigned size)
{
    float4 positions[3 * MESHLET_TRIANGLES];
    for (size_t i = 0; i < meshlet->vertex_count; i++)
        positions[i] = meshlet_position(meshlet, size, i);
    struct bounds bounds = {0};
    find_sphere(&bounds, positions, meshlet->vertex_count);
    find_cone(&bounds, positions, meshlet);
    return bounds;
}

float bounds_reach(const struct bounds *bounds)
{
    return (float)length(VECTOR(bounds->center)) + bounds->radius;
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

void view_volume_init(struct view_volume *view, const struct render_state *render,
                      const struct transform *transform, float reach)
{
    struct plane rows[3];
    const struct plane w = view->w = plane_of(transform->to_clip + 3, 4, reach);
    view->plane_count = 0;
    for (unsigned axis = 0; axis < 3; axis++) {
        rows[axis] = plane_of(transform->to_clip + axis, 4, reach);
        view->planes[view->plane_count++] =
            axis == 2 && render->near_w == 0 ? rows[axis] : frustum_plane(&w, 1, &rows[axis]);
        view->planes[view->plane_count++] = frustum_plane(&w, -1, &rows[axis]);
    }
    view->x = rows[0];
    view->y = rows[1];
    FOR_EACH_BIT (plane, render->clip_planes)
        view->planes[view->plane_count++] = plane_of(transform->clip_plane[plane], 1, reach);

    const float *scale = render->window_scale;
    bool culls_ccw =
        render->culled_sides >> (render->gl.polygon.front_face == GL_CCW ? FRONT : BACK) & 1;
    double sign = culls_ccw ? 1 : render->culled_sides ? -1 : 0;
    find_eye(view->eye, rows[0].equation, rows[1].equation, w.equation, sign * scale[0] * scale[1]);
    view->stretch = view->drift = 0;
    view->window_error = 0.5 / SUBPIXELS;
    for (unsigned axis = 0; axis < 2; axis++) {
        view->stretch += fabsf(scale[axis]) * (rows[axis].length + w.length);
        view->drift += fabsf(scale[axis]) * (rows[axis].error + w.error);
        view->window_error +=
            3 * FLT_EPSILON * (fabsf(render->window_center[axis]) + fabsf(scale[axis]));
    }
}

static double distance_to(const struct plane *plane, const struct bounds *bounds)
{
    return dot(VECTOR(plane->equation), VECTOR(bounds->center)) + plane->equation[3];
}

static double spread_along(const struct plane *plane, const struct bounds *bounds)
{
    return plane->length * bounds->radius + plane->error;
}

/* Moving each corner by up to `error` pixels changes twice the area of a triangle by at most
 * `error` times its perimeter, plus 6 times the square of `error`. So a triangle that is turned far
 * enough away, for its girth, still faces away once it is snapped. */
static bool faces_away(const struct view_volume *view, const struct bounds *bounds)
{
    struct vector to_eye = plus_times(VECTOR(view->eye), -view->eye[3], VECTOR(bounds->center));
    double along = dot(VECTOR(bounds->axis), to_eye);
    if (!(along > 0 && bounds->cosine > 0))
        return false;
    double across = length(cross(VECTOR(bounds->axis), to_eye));
    double turn = along * bounds->cosine -
                  across * sqrt(1 - (double)bounds->cosine * bounds->cosine) -
                  fabs(view->eye[3]) * bounds->radius;

    double nearest = distance_to(&view->w, bounds) - spread_along(&view->w, bounds);
    double furthest = distance_to(&view->w, bounds) + spread_along(&view->w, bounds);
    double error = view->drift / nearest + view->window_error;
    /* For each unit of perimeter, of which a triangle has over 10 times its girth. */
    double area = turn * bounds->girth / (furthest * furthest * furthest);
    double doubt = error * view->stretch / nearest + error * error / bounds->girth;
    return nearest > 0 && area > doubt;
}

bool view_volume_misses(const struct view_volume *view, const struct bounds *bounds)
{
    bool is_inside = true;
    for (const struct plane *plane = view->planes; plane < view->planes + view->plane_count;
         plane++) {
        double distance = distance_to(plane, bounds);
        double spread = spread_along(plane, bounds);
        if (distance < -spread)
            return true;
        is_inside &= distance > spread;
    }
    return is_inside && faces_away(view, bounds);
}

bool view_volume_box(const struct view_volume *view, const struct render_state *render,
                     const struct bounds *bounds, struct box *box)
{
    double nearest = distance_to(&view->w, bounds) - spread_along(&view->w, bounds);
    double furthest = distance_to(&view->w, bounds) + spread_along(&view->w, bounds);
    int64_t ends[2][2];
    for (unsigned axis = 0; axis < 2; axis++) {
        const struct plane *row = axis ? &view->y : &view->x;
        double center = distance_to(row, bounds) * render->window_scale[axis];
        double spread = spread_along(row, bounds) * fabsf(render->window_scale[axis]);
        double low = (center - spread) / (center < spread ? nearest : furthest);
        double high = (center + spread) / (center > -spread ? nearest : furthest);
        if (!(nearest > 0 && low > -INT32_MAX && high < INT32_MAX))
            return false;
        ends[axis][0] = (int64_t)(low + render->window_center[axis]) - 2;
        ends[axis][1] = (int64_t)(high + render->window_center[axis]) + 2;
    }
    *box = box_within(render->bounds, ends[0][0], ends[1][0], ends[0][1] - ends[0][0],
                      ends[1][1] - ends[1][0]);
    return true;
}
