#include "client/command/scene/shadows.h"

#include <stdlib.h>

#include "client/command/base/memory.h"
#include "client/gl/lighting.h"
#include "proto/state/matrix.h"

/* A light's texture and framebuffer object have this name plus its number. That is far above those
 * of glGenTextures, and they last from frame to frame. */
#define FIRST_MAP_NAME 0x40000000U

/* What is fainter than this lets the light through. */
#define LEAST_ALPHA 0.5F

struct ball ball_around(const struct showing *showing)
{
    const float *matrix = showing->matrix;
    float radius = fmaxf(length(vector_of(matrix)), length(vector_of(matrix + 4)));
    return (struct ball){vector_of(matrix + 12), fmaxf(radius, length(vector_of(matrix + 8)))};
}

/* A glowing object with a light inside it is that light's bulb. */
static bool is_bulb(const struct showing *showing, const struct light *light)
{
    bool glows = length(vector_of(showing->values.emission)) > 0;
    FOR_EACH (struct part, part, showing->model->parts)
        glows |= length(vector_of(part->material.emission)) > 0;
    float inverse[16], inside[4];
    if (!glows || !matrix_invert(inverse, showing->matrix))
        return false;
    matrix_transform(inside, inverse, light->position);
    return length(vector_of(inside)) < fabsf(inside[3]);
}

static void draw_caster(const struct showing *showing, const struct light_view *view)
{
    struct showing seen = *showing;
    matrix_multiply(seen.matrix, view->matrix, seen.matrix);
    seen.outside = light_view_is_outside(view, ball_around(showing));
    showing_begin(&seen);
    FOR_EACH (struct part, part, seen.model->parts) {
        if (part->primitive != TRIANGLES)
            continue;
        struct material material = shown_material(&seen, part);
        material.sides = SIDES_BOTH;
        if (material.alpha_mode == ALPHA_BLEND) {
            material.alpha_mode = ALPHA_MASK;
            material.alpha_cutoff = LEAST_ALPHA;
        }
        showing_set_coverage(&seen, part, &material);
        flColor4fv(material.color);
        showing_draw(&seen, part, NULL, 0);
    }
}

static void bind_map(GLuint name, size_t view_count)
{
    GLint height = 0;
    flBindTexture(GL_TEXTURE_2D, name);
    flBindFramebuffer(GL_FRAMEBUFFER, name);
    flGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_HEIGHT, &height);
    if (height != (GLint)view_count * MAP_SIDE) {
        flTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        flTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT24, MAP_SIDE,
                     (GLsizei)view_count * MAP_SIDE, 0, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, NULL);
        flFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, name, 0);
        flDrawBuffer(GL_NONE);
        flReadBuffer(GL_NONE);
    }
    flBindTexture(GL_TEXTURE_2D, 0);
    flClear(GL_DEPTH_BUFFER_BIT);
}

/* The objects of a frame. */
struct cast {
    const struct showing *showings;
    size_t count;
    struct ball focus;
};

static void draw_map(struct shadow_map *map, GLuint name, const struct cast *cast)
{
    struct ball *balls = allocate(cast->count, sizeof *balls);
    size_t *casters = allocate(cast->count, sizeof *casters), count = 0;
    for (size_t i = 0; i < cast->count; i++) {
        if (!cast->showings[i].model->facts.corners || is_bulb(&cast->showings[i], &map->light))
            continue;
        balls[count] = ball_around(&cast->showings[i]);
        casters[count++] = i;
    }
    struct light_views views;
    light_views_init(&views, &map->light, balls, count, cast->focus);
    map->view_count = views.count;
    if (views.count)
        bind_map(name, views.count);
    for (size_t i = 0; i < views.count; i++) {
        const struct light_view *view = &views.view[i];
        matrix_multiply(map->to_clip[i], view->projection, view->matrix);
        flViewport(0, (GLint)i * MAP_SIDE, MAP_SIDE, MAP_SIDE);
        load_projection(view->projection);
        for (size_t k = 0; k < count; k++)
            if (light_view_sees(view, balls[k]))
                draw_caster(&cast->showings[casters[k]], view);
    }
    free(casters);
    free(balls);
}

/* What the picture shows around the camera's target. */
static struct ball focus_of(const struct scene *scene, const struct view *view, size_t frame)
{
    const struct camera camera = track_at(&scene->camera, (double)frame).camera;
    float distance = length(vector_of(camera.position) - vector_of(camera.target));
    distance = CLAMP(distance, view->near, view->far);
    const float *projection = view->projection;
    float w = projection[15] - projection[11] * distance;
    return (struct ball){{0, 0, -distance}, w * hypotf(1 / projection[0], 1 / projection[5])};
}

static struct light light_in_eye_space(const struct scene_light *light, const struct view *view,
                                       size_t frame)
{
    struct light found = track_at(&light->track, (double)frame).light;
    if (light->on_camera)
        return found;
    float direction[4] = {0};
    vector_store(direction, vector_of(found.spot_direction));
    matrix_transform(direction, view->matrix, direction);
    vector_store(found.spot_direction, vector_of(direction));
    matrix_transform(found.position, view->matrix, found.position);
    return found;
}

void shadows_draw(struct shadows *shadows, const struct scene *scene, const struct view *view,
                  const struct showing *showings, size_t frame)
{
    *shadows = (struct shadows){scene->light_count, .per_pixel = scene->per_pixel};
    const struct cast cast = {showings, ITEM_COUNT(struct scene_object, scene->objects),
                              focus_of(scene, view, frame)};
    bool drawn = false;
    for (size_t i = 0; i < scene->light_count; i++) {
        if (!scene->lights[i].shadows)
            continue;
        drawn = shadows->per_pixel = true;
        shadows->map[i].light = light_in_eye_space(&scene->lights[i], view, frame);
        flDisable(GL_LIGHTING);
        draw_map(&shadows->map[i], FIRST_MAP_NAME + (GLuint)i, &cast);
    }
    if (!drawn)
        return;
    flBindFramebuffer(GL_FRAMEBUFFER, 0);
    flViewport(0, 0, scene->width * scene->samples, scene->height * scene->samples);
    load_projection(view->projection);
}

void shadows_apply(const struct shadows *shadows, bool only_shadows)
{
    Wire__Shadow maps[MAX_LIGHTS], *list[MAX_LIGHTS];
    Wire__Lighting lighting = WIRE__LIGHTING__INIT;
    lighting.per_pixel = shadows->per_pixel;
    lighting.only_shadows = only_shadows;
    lighting.shadows = list;
    for (size_t i = 0; i < shadows->light_count; i++) {
        if (!shadows->map[i].view_count)
            continue;
        maps[i] = (Wire__Shadow)WIRE__SHADOW__INIT;
        maps[i].light = (uint32_t)i;
        maps[i].texture = FIRST_MAP_NAME + (GLuint)i;
        maps[i].n_matrices = 16 * shadows->map[i].view_count;
        maps[i].matrices = (float *)shadows->map[i].to_clip;
        list[lighting.n_shadows++] = &maps[i];
    }
    lighting_choose(&lighting);
}
