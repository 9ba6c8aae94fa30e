#include "client/command/scene/scene.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/base/path.h"
#include "client/command/model/shapes.h"
#include "client/command/scene/import.h"

static const struct object default_object = {
    .scale = {1, 1, 1},
    .color = {CLAY, 1},
    .specular = {0.22F, 0.22F, 0.22F, 1},
    .shininess = 40,
};

const struct light default_light = {
    .position = {0, 0, 1, 0},
    .diffuse = {1, 1, 1, 1},
    .specular = {1, 1, 1, 1},
    .spot_direction = {0, 0, -1},
    .spot_cutoff = 180,
    .constant_attenuation = 1,
};

/* Directions are seen from the camera, so that a model is lit alike from every side. */
static const struct {
    float direction[3];
    float color[3];
    float gloss;
} rig[] = {
    /* The key light, and one that fills its shadows. */
    {{-0.42F, 0.60F, 0.68F}, {0.81F, 0.79F, 0.73F}, 1},
    {{0.82F, 0.05F, 0.52F}, {0.24F, 0.27F, 0.33F}, 0.6F},
    /* Two rims part the model from the background. */
    {{0.75F, 0.40F, -0.62F}, {0.50F, 0.66F, 0.90F}, 1},
    {{-0.85F, -0.05F, -0.70F}, {0.44F, 0.31F, 0.19F}, 1},
    /* As if off a floor. */
    {{0, -1, 0.2F}, {0.14F, 0.10F, 0.08F}, 0},
};

void scene_init(struct scene *scene)
{
    *scene = (struct scene){
        .width = 1920,
        .height = 1080,
        .frames = 1,
        .background = {0.11F, 0.125F, 0.155F, 1},
        .ambient = {0.13F, 0.13F, 0.16F, 1},
        .camera.start.camera = {.position = {0, 0, 5}, .up = {0, 1, 0}, .fov = 28},
        .light_count = COUNT_OF(rig),
    };
    for (size_t i = 0; i < COUNT_OF(rig); i++) {
        struct light *light = &scene->lights[i].track.start.light;
        *light = default_light;
        for (int k = 0; k < 3; k++) {
            light->position[k] = rig[i].direction[k];
            light->diffuse[k] = rig[i].color[k];
            light->specular[k] = rig[i].color[k] * rig[i].gloss;
        }
        scene->lights[i].on_camera = true;
    }
}

void scene_destroy(struct scene *scene)
{
    bytes_destroy(&scene->camera.keyframes);
    for (size_t i = 0; i < MAX_LIGHTS; i++)
        bytes_destroy(&scene->lights[i].track.keyframes);
    FOR_EACH (struct scene_object, object, scene->objects)
        bytes_destroy(&object->track.keyframes);
    FOR_EACH (struct asset, asset, scene->assets) {
        free(asset->path);
        bytes_destroy(&asset->boxes);
        model_destroy(&asset->model);
    }
    bytes_destroy(&scene->objects);
    bytes_destroy(&scene->assets);
}

static size_t find_asset(struct scene *scene, const char *path, size_t shape)
{
    size_t count = ITEM_COUNT(struct asset, scene->assets);
    for (size_t i = 0; i < count; i++) {
        const struct asset *asset = &ITEMS(struct asset, scene->assets)[i];
        if (path ? asset->path && !strcmp(asset->path, path)
                 : !asset->path && asset->shape == shape)
            return i;
    }
    struct asset *asset = must(bytes_extend(&scene->assets, sizeof *asset));
    *asset = (struct asset){.path = path ? text_of("%s", path) : NULL, .shape = shape};
    return count;
}

struct scene_object *scene_add_object(struct scene *scene, const char *path, size_t shape)
{
    struct scene_object *object = must(bytes_extend(&scene->objects, sizeof *object));
    *object = (struct scene_object){.track.start.object = default_object,
                                    .asset = find_asset(scene, path, shape)};
    return object;
}

void scene_show_mesh(struct scene *scene, const char *path, char up)
{
    struct scene_object *object = scene_add_object(scene, path, 0);
    scene->bare = object->fit = true;
    /* STL comes from CAD and from 3D printing, where z is up. */
    if (up == 'z' || (!up && has_extension(path, "stl")))
        object->track.start.object.rotate[0] = -90;
    else if (up == 'x')
        object->track.start.object.rotate[2] = 90;
}

void scene_take_look(struct scene *scene, const struct look *look)
{
    if (look->width) {
        scene->width = look->width;
        scene->height = look->height;
    }
    if (look->turntable) {
        scene->frames = look->turntable;
        scene->turntable = true;
    }
    if (look->has_background)
        memcpy(scene->background, look->background, sizeof scene->background);
    if (variable("FARLIGHT_LIGHTING"))
        scene->per_pixel = !strcmp(variable("FARLIGHT_LIGHTING"), "pixel");
    scene->shadows |= look->shadows;
    scene->ground |= look->ground;
    scene->has_view = look->has_view;
    memcpy(scene->view, look->view, sizeof scene->view);
    if (look->samples)
        scene->samples = look->samples;
    if (scene->samples)
        return;

    /* As many as fit into a 4K frame. Beyond 8K, a pixel is too small to need smoothing. */
    size_t pixels = (size_t)scene->width * (size_t)scene->height;
    int side = MAX(scene->width, scene->height), samples = MAX_SAMPLES;
    while (samples > 2 && pixels * samples * samples > (size_t)3840 * 2160)
        samples--;
    scene->samples = pixels > (size_t)7680 * 4320 ? 1 : MIN(samples, MAX_PICTURE_SIDE / side);
}

void scene_choose_shadows(struct scene *scene)
{
    bool any = false;
    for (size_t i = 0; i < scene->light_count; i++)
        any |= scene->lights[i].shadows;
    if (!scene->shadows && (any || !scene->ground))
        return;
    /* The rest of the rig stands for light from all around, which fills the key light's shadows. */
    for (size_t i = 0; i < (scene->own_lights ? scene->light_count : 1); i++)
        scene->lights[i].shadows |= !scene->lights[i].has_shadows_key;
}

void asset_find_boxes(struct asset *asset)
{
    enum {
        CELLS = 8 /* Along each side of the cube around a model. */
    };
    struct extent boxes[CELLS * CELLS * CELLS];
    bool used[COUNT_OF(boxes)] = {0};
    FOR_EACH (struct vertex, vertex, asset->model.vertices) {
        const float *at = vertex->position;
        size_t cell = 0;
        for (int i = 0; i < 3; i++)
            cell = cell * CELLS + (size_t)fminf(fmaxf((at[i] + 1) * CELLS / 2, 0), CELLS - 1);
        float(*corner)[3] = boxes[cell].corner;
        for (int i = 0; i < 3; i++) {
            corner[0][i] = used[cell] ? MIN(corner[0][i], at[i]) : at[i];
            corner[1][i] = used[cell] ? MAX(corner[1][i], at[i]) : at[i];
        }
        used[cell] = true;
    }
    for (size_t cell = 0; cell < COUNT_OF(boxes); cell++)
        if (used[cell])
            *(struct extent *)must(bytes_extend(&asset->boxes, sizeof *boxes)) = boxes[cell];
}

bool scene_load(struct scene *scene)
{
    FOR_EACH (struct asset, asset, scene->assets) {
        const char *fault = asset->path ? NULL : shape_make(&asset->model, asset->shape);
        if (fault)
            return complain("cannot make a %s: %s", shape_names[asset->shape], fault);
        if (asset->path && !import_mesh(&asset->model, asset->path))
            return false;
    }
    return true;
}
