#include "client/command/scene/file_camera.h"

#include "client/command/base/complain.h"
#include "client/command/scene/camera.h"
#include "proto/base/vector.h"

static void take_camera(struct scene *scene, const float matrix[16], const struct model_camera *own)
{
    struct camera *camera = &scene->camera.start.camera;
    vector position = turned(matrix, vector_of(own->pose.position));
    vector forward = turned(matrix, vector_of(own->pose.forward));
    /* The target is as near to the model's middle as the line of sight comes. */
    vector_store(camera->target, position + forward * fmaxf(-dot(position, forward), 0.1F));
    vector_store(camera->position, position);
    vector_store(camera->up, turned(matrix, vector_of(own->pose.up)));
    camera->fov = own->fov ? own->fov : camera->fov;
    scene->half_height = own->half_height;
    scene->camera.given |= VALUE_BIT(camera.position) | VALUE_BIT(camera.target);
}

/* One that stands within the model is judged at a fair distance from itself. */
static float distance_of(const struct model_light *light)
{
    return light->distant ? 1 : fmaxf(length(vector_of(light->pose.position)), 0.5F);
}

static float strength_of(const struct model_light *light)
{
    float distance = distance_of(light);
    return fmaxf(light->color[0], fmaxf(light->color[1], light->color[2])) / (distance * distance);
}

/* A screen shows about the square root of an amount of light, so what fades by the square of the
 * distance is seen to fade by the distance. */
static struct light convert_light(const float matrix[16], const struct model_light *own,
                                  float exposure)
{
    struct light light = default_light;
    vector forward = turned(matrix, vector_of(own->pose.forward));
    vector_store(light.position,
                 own->distant ? -forward : turned(matrix, vector_of(own->pose.position)));
    light.position[3] = !own->distant;
    float distance = distance_of(own);
    for (int i = 0; i < 3; i++)
        light.diffuse[i] = light.specular[i] = 0.9F * sqrtf(own->color[i] * exposure) / distance;
    light.constant_attenuation = own->distant;
    light.linear_attenuation = own->distant ? 0 : 1 / distance;
    if (own->cone[1] > 0) {
        /* It is half as bright midway between its two angles. */
        float outer = fminf(own->cone[1], (float)M_PI_2);
        float middle = (CLAMP(own->cone[0], 0, outer) + outer) / 2;
        vector_store(light.spot_direction, forward);
        light.spot_cutoff = fminf(outer * 180 / (float)M_PI, 90);
        light.spot_exponent = fminf(fabsf(logf(0.7F) / logf(fmaxf(cosf(middle), 0.01F))), 128);
    }
    return light;
}

/* Files give lights in physical units and leave the exposure open. Here the strongest one lights
 * the model's middle fully. */
static void take_lights(struct scene *scene, const float matrix[16], const struct asset *asset)
{
    struct model_light *lights = ITEMS(struct model_light, asset->model.lights);
    size_t count = ITEM_COUNT(struct model_light, asset->model.lights);
    if (count > MAX_LIGHTS)
        complain("%s: drawing with the strongest %d of its %zu lights", asset->path, MAX_LIGHTS,
                 count);
    scene->own_lights = true;
    scene->light_count = MIN(count, MAX_LIGHTS);
    for (size_t i = 0; i < scene->light_count; i++) {
        for (size_t k = i + 1; k < count; k++) {
            const struct model_light other = lights[k];
            if (strength_of(&other) > strength_of(&lights[i])) {
                lights[k] = lights[i];
                lights[i] = other;
            }
        }
        float exposure = 1 / fmaxf(strength_of(&lights[0]), 1e-30F);
        scene->lights[i] =
            (struct scene_light){.track.start.light = convert_light(matrix, &lights[i], exposure)};
    }
}

void scene_take_file_camera(struct scene *scene)
{
    const struct asset *asset = ITEMS(struct asset, scene->assets);
    const struct model_camera *camera = &asset->model.facts.camera;
    float matrix[16];
    object_matrix(matrix, scene, ITEMS(struct scene_object, scene->objects), 0);
    if (camera->fov || camera->half_height)
        take_camera(scene, matrix, camera);
    else
        complain("%s: it has no glTF camera, so it is framed as usual", asset->path);
    if (asset->model.lights.size)
        take_lights(scene, matrix, asset);
}
