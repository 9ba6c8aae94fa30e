#include "client/command/scene/light_views.h"

#include "proto/state/matrix.h"

/* A view is this much wider than what it is to hold, which leaves room for the filter. */
#define MARGIN (1 + 32.0F / MAP_SIDE)

/* The half angle of the widest cone that one view serves. */
#define WIDEST_CONE 1.0F

/* The least ratio of the near plane to the far one. */
#define DEPTH_RATIO 1e-3F

/* A narrow view is worth drawing if the next is this many times as wide. */
#define LEAST_STEP 1.6F
#define FOCUS_STEP 4

enum {
    FOCUS_VIEWS = 2
};

/* What a view holds: for a distant light a cylinder, and otherwise a cone. */
struct beam {
    vector origin;
    vector axis; /* Of unit length. */
    float reach; /* The radius, or the half angle. */
    bool parallel;
};

struct casters {
    const struct ball *balls;
    size_t count;
};

static void look_along(float matrix[16], const struct beam *beam)
{
    vector back = -beam->axis;
    vector right = unit(cross(fabsf(back[1]) < 0.9F ? (vector){0, 1} : (vector){1}, back));
    const vector rows[] = {right, cross(back, right), back};
    matrix_identity(matrix);
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++)
            matrix[4 * column + row] = rows[row][column];
        matrix[12 + row] = -dot(rows[row], beam->origin);
    }
}

static vector in_view(const struct light_view *view, vector point)
{
    float moved[4];
    matrix_transform(moved, view->matrix, (float[]){point[0], point[1], point[2], 1});
    return vector_of(moved);
}

bool light_view_sees(const struct light_view *view, struct ball ball)
{
    const float *projection = view->projection;
    vector at = in_view(view, ball.center);
    float w = projection[11] * at[2] + projection[15];
    float outside = MAX(fabsf(at[0]), fabsf(at[1])) * projection[0] - w;
    return outside < ball.radius * hypotf(projection[0], projection[11]);
}

bool light_view_is_outside(const struct light_view *view, struct ball ball)
{
    const float *projection = view->projection;
    float z = in_view(view, ball.center)[2] + ball.radius;
    return projection[10] * z + projection[14] > -(projection[11] * z + projection[15]);
}

static void set_projection(struct light_view *view, const struct beam *beam, double near,
                           double far)
{
    double half = MARGIN * (beam->parallel ? beam->reach : near * tanf(beam->reach));
    (beam->parallel ? matrix_ortho : matrix_frustum)(
        view->projection, (double[]){-half, half, -half, half, near, far});
}

/* A view with no caster in it is left out. */
static void add_view(struct light_views *views, const struct beam *beam, struct casters casters)
{
    struct light_view *view = &views->view[views->count];
    look_along(view->matrix, beam);
    set_projection(view, beam, 1, 2);
    float near = INFINITY, far = -INFINITY;
    for (const struct ball *ball = casters.balls; ball < casters.balls + casters.count; ball++) {
        if (!light_view_sees(view, *ball))
            continue;
        float distance = -in_view(view, ball->center)[2];
        near = fminf(near, distance - MARGIN * ball->radius);
        far = fmaxf(far, distance + MARGIN * ball->radius);
    }
    near = beam->parallel ? near : fmaxf(near, far * DEPTH_RATIO);
    set_projection(view, beam, near, far);
    views->count += near < far && beam->reach > 0 && isnormal(view->projection[0]) &&
                    isnormal(view->projection[10]);
}

static float angle_between(vector a, vector b)
{
    return atan2f(length(cross(unit(a), unit(b))), dot(unit(a), unit(b)));
}

/* The half angle that a ball takes up, seen from a point. */
static float angle_of(struct ball ball, vector from)
{
    float distance = length(ball.center - from);
    return distance > ball.radius ? asinf(ball.radius / distance) : (float)M_PI;
}

/* A beam from the light through the middle of some balls, and wide enough for all. */
static struct beam beam_around(const struct light *light, struct casters casters)
{
    const struct ball *end = casters.balls + casters.count;
    vector low = casters.balls->center, high = low;
    for (const struct ball *ball = casters.balls; ball < end; ball++) {
        for (int i = 0; i < 3; i++) {
            low[i] = fminf(low[i], ball->center[i] - ball->radius);
            high[i] = fmaxf(high[i], ball->center[i] + ball->radius);
        }
    }
    vector middle = (low + high) / 2, position = vector_of(light->position);
    struct beam beam = {middle, -unit(position), .parallel = light->position[3] == 0};
    if (!beam.parallel) {
        beam.origin = position / light->position[3];
        beam.axis = unit(middle - beam.origin);
    }
    for (const struct ball *ball = casters.balls; ball < end; ball++) {
        vector way = ball->center - beam.origin;
        beam.reach = fmaxf(beam.reach, beam.parallel ? length(cross(way, beam.axis)) + ball->radius
                                                     : angle_between(way, beam.axis) +
                                                           angle_of(*ball, beam.origin));
    }
    return beam;
}

static float width_of(const struct beam *beam)
{
    return beam->parallel ? beam->reach : tanf(fminf(beam->reach, WIDEST_CONE));
}

/* The six sides of a cube around the light. */
static void add_cube(struct light_views *views, vector origin, const struct beam *cone,
                     struct casters casters)
{
    const float to_corner = acosf(1 / sqrtf(3));
    for (int side = 0; side < 6; side++) {
        struct beam beam = {origin, .reach = (float)M_PI_4};
        beam.axis[side / 2] = side % 2 ? -1 : 1;
        if (angle_between(beam.axis, cone->axis) < cone->reach + to_corner)
            add_view(views, &beam, casters);
    }
}

void light_views_init(struct light_views *views, const struct light *light,
                      const struct ball *balls, size_t count, struct ball focus)
{
    const struct casters casters = {balls, count};
    views->count = 0;
    if (!count)
        return;
    struct beam whole = beam_around(light, casters);
    vector spot = unit(vector_of(light->spot_direction));
    if (!whole.parallel && light->spot_cutoff <= 90 && radians(light->spot_cutoff) < whole.reach &&
        length(spot))
        whole = (struct beam){whole.origin, spot, radians(light->spot_cutoff), false};

    for (int i = 0; i < FOCUS_VIEWS; i++) {
        struct beam narrow = beam_around(light, (struct casters){&focus, 1});
        if (LEAST_STEP * width_of(&narrow) < width_of(&whole))
            add_view(views, &narrow, casters);
        focus.radius *= FOCUS_STEP;
    }
    if (whole.parallel || (whole.reach <= WIDEST_CONE && length(whole.axis)))
        add_view(views, &whole, casters);
    else
        add_cube(views, whole.origin, &whole, casters);
}
