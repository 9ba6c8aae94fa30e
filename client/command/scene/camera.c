#include "client/command/scene/camera.h"

#include <string.h>

#include "client/command/model/topology.h"
#include "proto/state/matrix.h"

/* The part of the picture's width or height that the objects may fill. */
#define FILL 0.88F

/* The sine of a light's height below which its shadows are too long to keep in the picture. */
#define LOW_LIGHT 0.4F

/* The least ratio of the near plane to the far one that 24 bits of depth serve well. */
#define DEPTH_RATIO 1e-4F

enum {
    /* An animation is looked at this often to frame it, whatever its number of frames. */
    FRAMING_MOMENTS = 32
};

static void translate(float matrix[16], vector offset)
{
    matrix_transform(matrix + 12, matrix, (float[]){offset[0], offset[1], offset[2], 1});
}

static void rotate(float matrix[16], double degrees, vector axis)
{
    float rotation[16];
    matrix_rotation(rotation, degrees, axis[0], axis[1], axis[2]);
    matrix_multiply(matrix, matrix, rotation);
}

static void scale(float matrix[16], vector factors)
{
    for (int i = 0; i < 12; i++)
        matrix[i] *= factors[i / 4];
}

static vector column(const float matrix[16], int index)
{
    return vector_of(matrix + 4 * index);
}

void object_matrix(float matrix[16], const struct scene *scene, const struct scene_object *object,
                   double frame)
{
    const vector x = {1, 0, 0}, y = {0, 1, 0}, z = {0, 0, 1};
    struct object now = track_at(&object->track, frame).object;
    matrix_identity(matrix);
    if (scene->turntable) {
        translate(matrix, vector_of(scene->pivot));
        rotate(matrix, 360 * frame / (double)scene->frames, y);
        translate(matrix, -vector_of(scene->pivot));
    }
    translate(matrix, vector_of(now.translate));
    rotate(matrix, now.rotate[1], y);
    rotate(matrix, now.rotate[0], x);
    rotate(matrix, now.rotate[2], z);
    scale(matrix, vector_of(now.scale));
    if (!object->fit) {
        const struct model_facts *facts = &object_model(scene, object)->facts;
        translate(matrix, (vector){facts->center[0], facts->center[1], facts->center[2]});
        scale(matrix, (x + y + z) * (float)facts->radius);
    }
}

/* Raises each of `reach` to how far any vertex lies in one of four directions at the frame. */
static void find_reach(const struct scene *scene, double frame, const vector directions[4],
                       float reach[4])
{
    FOR_EACH (struct scene_object, object, scene->objects) {
        float matrix[16];
        object_matrix(matrix, scene, object, frame);
        /* Each lane has one of the directions. */
        vector weights[4], most = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
        for (int i = 0; i < 4; i++) {
            vector axis = column(matrix, i);
            weights[i] = (vector){dot(directions[0], axis), dot(directions[1], axis),
                                  dot(directions[2], axis), dot(directions[3], axis)};
        }
        FOR_EACH (struct vertex, vertex, object_model(scene, object)->vertices) {
            const float *at = vertex->position;
            vector here = weights[0] * at[0] + weights[1] * at[1] + weights[2] * at[2];
            most = choose(here > most, here, most);
        }
        for (int k = 0; k < 4; k++)
            reach[k] = fmaxf(reach[k], most[k] + weights[3][k]);
    }
}

static void find_box(const struct scene *scene, vector *middle, vector *sides)
{
    const vector axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {-1, 0, 0}, {0, -1, 0}, {0, 0, -1}};
    float reach[] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY};
    find_reach(scene, 0, axes, reach);
    find_reach(scene, 0, axes + 2, reach + 2);
    *middle = (vector_of(reach) - vector_of(reach + 3)) / 2;
    *sides = vector_of(reach) + vector_of(reach + 3);
}

/* A three-quarter view that leans towards the box's largest side: a relief is seen more from the
 * front, an animal more from its flank, and a landscape more from above. */
static void choose_view(float view[2], vector sides)
{
    double front = (double)sides[0] * sides[1], flank = (double)sides[2] * sides[1];
    double top = (double)sides[0] * sides[2];
    /* Each is 0 to 1. A cube's are 0.5 and 0.39. */
    double sideways = atan2(flank, front) / M_PI_2, down = atan2(top, hypot(front, flank)) / M_PI_2;
    view[0] = (float)fmin(20 + 72 * sideways * sideways, 65);
    view[1] = (float)(14 + 26 * down * down);
}

/* Finds how far the shadows on the ground reach in four directions, for the distant lights that are
 * not low. `axes` are the camera's. A shadow is a shear of its caster, so the directions are
 * sheared in its place. */
static void find_shadow_reach(const struct scene *scene, double frame, const vector axes[3],
                              const vector directions[4], float reach[4])
{
    for (size_t i = 0; scene->ground && i < scene->light_count; i++) {
        const struct light light = track_at(&scene->lights[i].track, frame).light;
        const float *at = light.position;
        vector way =
            unit(scene->lights[i].on_camera ? axes[0] * at[0] + axes[1] * at[1] + axes[2] * at[2]
                                            : vector_of(at));
        if (!scene->lights[i].shadows || at[3] != 0 || way[1] < LOW_LIGHT || axes[2][1] <= 0)
            continue;
        vector sheared[4];
        float shear[4], found[] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
        for (int k = 0; k < 4; k++) {
            shear[k] = dot(directions[k], way) / way[1];
            sheared[k] = directions[k] - (vector){0, shear[k]};
        }
        find_reach(scene, frame, sheared, found);
        for (int k = 0; k < 4; k++)
            reach[k] = fmaxf(reach[k], found[k] + shear[k] * scene->ground_height);
    }
}

/* Slides the four sides of the view's pyramid inwards until each touches an object. Of the left and
 * right pair and the upper and lower one, that which meets farther back gives the distance. */
static void frame_objects(struct scene *scene, vector middle)
{
    struct camera *camera = &scene->camera.start.camera;
    float around = radians(scene->view[0]), above = radians(scene->view[1]);
    vector right = {cosf(around), 0, -sinf(around)};
    vector back = {sinf(around) * cosf(above), sinf(above), cosf(around) * cosf(above)};
    vector up = cross(back, right);
    float tall = FILL * tanf(radians(camera->fov / 2)), wide = tall * scene->width / scene->height;

    const vector sides[] = {back * wide + right, back * wide - right, back * tall + up,
                            back * tall - up};
    float reach[] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
    int moments = scene->frames > 1 || scene->turntable ? FRAMING_MOMENTS : 0;
    for (int i = 0; i <= moments; i++) {
        double frame = (double)scene->frames * i / FRAMING_MOMENTS;
        find_reach(scene, frame, sides, reach);
        find_shadow_reach(scene, frame, (vector[]){right, up, back}, sides, reach);
    }

    float distance = fmaxf((reach[0] + reach[1]) / (2 * wide), (reach[2] + reach[3]) / (2 * tall));
    vector axis = right * ((reach[0] - reach[1]) / 2) + up * ((reach[2] - reach[3]) / 2);
    vector_store(camera->position, axis + back * distance);
    vector_store(camera->target, axis + back * dot(back, middle));
    if (fabsf(scene->view[1]) > 89)
        vector_store(camera->up, up);
}

bool scene_shows_only_backs(const struct scene *scene)
{
    if (!scene->bare)
        return false;
    const struct scene_object *object = ITEMS(struct scene_object, scene->objects);
    const struct model *model = object_model(scene, object);
    float matrix[16];
    object_matrix(matrix, scene, object, 0);
    matrix_multiply(matrix, scene_view(scene, 0).matrix, matrix);
    matrix_invert(matrix, matrix);
    FOR_EACH (struct part, part, model->parts) {
        if (part->primitive != TRIANGLES || part->material.sides != SIDES_FRONT)
            return false;
        for (uint32_t first = part->first; first < part->first + part->count; first += 3) {
            vector at = corner_position(model, first);
            vector normal = cross(corner_position(model, first + 1) - at,
                                  corner_position(model, first + 2) - at);
            if (dot(normal, column(matrix, 3) - at) > 0)
                return false;
        }
    }
    return true;
}

/* It lies under the lowest point that any object reaches in any frame. */
static void place_ground(struct scene *scene)
{
    const vector down[4] = {{0, -1, 0}};
    float reach[] = {-INFINITY, 0, 0, 0};
    bool moves = false;
    FOR_EACH (struct scene_object, object, scene->objects)
        moves |= object->track.keyframes.size > 0;
    for (int i = 0; i <= (moves ? FRAMING_MOMENTS : 0); i++)
        find_reach(scene, (double)scene->frames * i / FRAMING_MOMENTS, down, reach);
    scene->ground_height = -reach[0];
    FOR_EACH (struct asset, asset, scene->assets)
        if (!asset->boxes.size)
            asset_find_boxes(asset);
}

void scene_aim(struct scene *scene)
{
    if (scene->ground)
        place_ground(scene);
    if (scene->camera.given & VALUE_BIT(camera.position)) {
        memcpy(scene->pivot, scene->camera.start.camera.target, sizeof scene->pivot);
        return;
    }
    vector middle, sides;
    find_box(scene, &middle, &sides);
    if (!scene->has_view)
        choose_view(scene->view, sides);
    vector_store(scene->pivot, middle);
    frame_objects(scene, middle);
    if (scene->has_view || !scene_shows_only_backs(scene))
        return;
    scene->view[0] += 180;
    scene->view[1] *= sides[1] < MIN(sides[0], sides[2]) ? -1 : 1;
    frame_objects(scene, middle);
}

static void look_at(float matrix[16], const struct camera *camera)
{
    vector target = vector_of(camera->target), offset = vector_of(camera->position) - target;
    vector pole = unit(vector_of(camera->up)), back = unit(offset);
    /* A camera on its target, or one that looks along `up`, still sees something sensible. */
    if (!length(back))
        back = (vector){0, 0, 1};
    if (!length(pole))
        pole = (vector){0, 1, 0};
    vector right = unit(cross(pole, back));
    if (!length(right))
        right = unit(cross(fabsf(back[2]) < 0.9F ? (vector){0, 0, -1} : (vector){0, 1, 0}, back));
    const vector rows[] = {right, cross(back, right), back};

    matrix_identity(matrix);
    for (int i = 0; i < 9; i++)
        matrix[4 * (i % 3) + i / 3] = rows[i / 3][i % 3];
    translate(matrix, -offset);
    rotate(matrix, -camera->orbit, pole);
    translate(matrix, -target);
}

/* How far the unit sphere, which holds a model, reaches along the line of sight. */
static float depth_extent(const float matrix[16])
{
    return length((vector){matrix[2], matrix[6], matrix[10]});
}

bool view_is_outside(const struct view *view, const float matrix[16])
{
    return -matrix[14] - depth_extent(matrix) > view->near;
}

struct view scene_view(const struct scene *scene, size_t frame)
{
    struct view view;
    struct camera camera = track_at(&scene->camera, (double)frame).camera;
    look_at(view.matrix, &camera);

    float near = INFINITY, far = 1e-20F;
    FOR_EACH (struct scene_object, object, scene->objects) {
        float matrix[16];
        object_matrix(matrix, scene, object, (double)frame);
        matrix_multiply(matrix, view.matrix, matrix);
        near = fminf(near, -matrix[14] - depth_extent(matrix));
        far = fmaxf(far, -matrix[14] + depth_extent(matrix));
    }
    far = view.far = far * 1.01F;
    near = view.near = fmaxf(near / 1.01F, far * DEPTH_RATIO);
    bool parallel = scene->half_height > 0;
    double top = parallel ? scene->half_height : near * tanf(radians(camera.fov / 2));
    double right = top * scene->width / scene->height;
    (parallel ? matrix_ortho : matrix_frustum)(view.projection,
                                               (double[]){-right, right, -top, top, near, far});
    return view;
}
