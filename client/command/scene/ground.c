#include "client/command/scene/ground.h"

#include <farlight.h>
#include <string.h>

#include "proto/state/matrix.h"

/* The shadow of a low light ends at so many times its caster's size. */
#define LONGEST_SHADOW 50

/* The ground reaches this much of a caster's size past its shadow, for the soft edge. */
#define MARGIN 0.03F

/* The alpha of a shadow that leaves no light at all. */
#define DARKEST 0.6F

enum {
    SIDES = 16
};

/* The part of the ground that shadows can fall on, since a pixel of it costs as much as any other.
 * It is a polygon whose sides face fixed directions. */
struct footprint {
    float height;
    vector direction[SIDES];
    float reach[SIDES];
};

/* `light` is a position in the world, with its w. */
static void add_shadow(struct footprint *footprint, const float light[4], vector point, float size)
{
    vector away = light[3] != 0 ? point - vector_of(light) / light[3] : -vector_of(light);
    away = unit(away);
    float distance = LONGEST_SHADOW * size;
    if (away[1] < 0)
        distance = fminf(fmaxf(point[1] - footprint->height, 0) / -away[1], distance);
    for (int side = 0; side < SIDES; side++) {
        float reach = dot(point + away * distance, footprint->direction[side]) +
                      MARGIN * (size + distance / 2);
        footprint->reach[side] = MAX(footprint->reach[side], reach);
    }
}

static void add_object(struct footprint *footprint, const float light[4], const float to_world[16],
                       const struct showing *showing, struct bytes boxes)
{
    const float size = ball_around(showing).radius;
    float matrix[16];
    matrix_multiply(matrix, to_world, showing->matrix);
    FOR_EACH (struct extent, box, boxes) {
        for (int corner = 0; corner < 8; corner++) {
            float point[4] = {[3] = 1};
            for (int i = 0; i < 3; i++)
                point[i] = box->corner[corner >> i & 1][i];
            matrix_transform(point, matrix, point);
            add_shadow(footprint, light, vector_of(point), size);
        }
    }
}

/* False if no shadow falls on it. */
static bool find_footprint(struct footprint *footprint, const struct scene *scene,
                           const float to_world[16], const struct showing *showings,
                           const struct shadows *shadows)
{
    footprint->height = scene->ground_height;
    for (int side = 0; side < SIDES; side++) {
        float angle = 2 * (float)M_PI * (float)side / SIDES;
        footprint->direction[side] = (vector){cosf(angle), 0, -sinf(angle)};
        footprint->reach[side] = -INFINITY;
    }
    for (size_t i = 0; i < shadows->light_count; i++) {
        float light[4];
        matrix_transform(light, to_world, shadows->map[i].light.position);
        bool is_above = light[3] != 0 ? light[1] / light[3] > footprint->height : light[1] > 0;
        if (!shadows->map[i].view_count || !is_above)
            continue;
        const struct showing *showing = showings;
        FOR_EACH (struct scene_object, object, scene->objects)
            add_object(footprint, light, to_world, showing++,
                       ITEMS(struct asset, scene->assets)[object->asset].boxes);
    }
    return isfinite(footprint->reach[0]);
}

static void draw_footprint(const struct footprint *footprint)
{
    const float step = 2 * (float)M_PI / SIDES;
    flNormal3f(0, 1, 0);
    flBegin(GL_POLYGON);
    for (int side = 0; side < SIDES; side++) {
        float reach = footprint->reach[side], next = footprint->reach[(side + 1) % SIDES];
        float along = (next - reach * cosf(step)) / sinf(step);
        vector corner = footprint->direction[side] * reach +
                        footprint->direction[(side + SIDES / 4) % SIDES] * along;
        flVertex3f(corner[0], footprint->height, corner[2]);
    }
    flEnd();
}

void ground_draw(const struct scene *scene, const struct view *view, const struct showing *showings,
                 const struct shadows *shadows)
{
    float to_world[16];
    struct footprint footprint;
    if (!matrix_invert(to_world, view->matrix) ||
        !find_footprint(&footprint, scene, to_world, showings, shadows))
        return;

    /* All of it lies on the far plane, and so needs no room between the planes of the objects. */
    float projection[16];
    memcpy(projection, view->projection, sizeof projection);
    projection[10] = projection[14] = 0;
    load_projection(projection);
    flLoadMatrixf(view->matrix);
    flPushAttrib(GL_ENABLE_BIT | GL_DEPTH_BUFFER_BIT | GL_VIEWPORT_BIT | GL_POLYGON_BIT);
    flDepthRange(1, 1);
    flDepthFunc(GL_LEQUAL);
    flDisable(GL_TEXTURE_2D);
    flDisable(GL_ALPHA_TEST);
    flDisable(GL_COLOR_MATERIAL);
    flEnable(GL_LIGHTING);
    for (size_t i = 0; i < shadows->light_count; i++)
        switch_to(GL_LIGHT0 + (GLenum)i, shadows->map[i].view_count > 0);
    flEnable(GL_CULL_FACE);
    flFrontFace(GL_CCW);
    flMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, (float[]){1, 1, 1, DARKEST});
    flMaterialfv(GL_FRONT, GL_SPECULAR, (float[]){0, 0, 0, 1});
    flMaterialfv(GL_FRONT, GL_EMISSION, (float[]){0, 0, 0, 1});
    shadows_apply(shadows, true);
    draw_footprint(&footprint);
    shadows_apply(shadows, false);
    flPopAttrib();
    load_projection(view->projection);
}
