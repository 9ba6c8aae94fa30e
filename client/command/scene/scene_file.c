#include "client/command/scene/scene_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/complain.h"
#include "client/command/base/path.h"
#include "client/command/model/shapes.h"
#include "client/command/scene/properties.h"
#include "proto/wire/text_file.h"

#define MAX_SCENE_SIZE (64 * MIB)

enum {
    SCENE_VERSION = 1,
    MAX_OBJECTS = 100000,
};

/* Unless a scene says how long it is, it ends with its last keyframe. */
static void cover_keyframes(struct scene *scene, const struct track *track)
{
    size_t count = ITEM_COUNT(struct keyframe, track->keyframes);
    if (count)
        scene->frames =
            MAX(scene->frames, ITEMS(struct keyframe, track->keyframes)[count - 1].frame + 1);
}

static bool read_camera(struct scene *scene, const struct place *place)
{
    static const char *const others[] = {"keyframes", NULL};
    if (!place->value)
        return true;
    if (!read_track(place, camera_properties, others, &scene->camera))
        return false;
    cover_keyframes(scene, &scene->camera);
    uint64_t given = scene->camera.given;
    if (given & (VALUE_BIT(camera.target) | VALUE_BIT(camera.up)) &&
        !(given & VALUE_BIT(camera.position)))
        return place_fault(place, "needs a \"position\", since it has a \"target\" or an \"up\"");
    return true;
}

static bool read_lights(struct scene *scene, const struct place *place)
{
    static const char *const others[] = {"space", "shadows", "keyframes", NULL};
    static const char *const spaces[] = {"world", "camera", NULL};
    if (!place->value)
        return true;
    if (!place_is_array(place, MAX_LIGHTS))
        return false;
    scene->own_lights = true;
    scene->light_count = json_array_size(place->value);
    for (size_t i = 0; i < scene->light_count; i++) {
        struct place item = place_item(place, i), space = place_member(&item, "space");
        struct place shadows = place_member(&item, "shadows");
        struct scene_light *light = &scene->lights[i];
        size_t choice = 0;
        light->track.start.light = default_light;
        if (!read_track(&item, light_properties, others, &light->track) ||
            !place_choice(&space, spaces, &choice) || !place_truth(&shadows, &light->shadows))
            return false;
        light->on_camera = choice;
        light->has_shadows_key = shadows.value != NULL;
        cover_keyframes(scene, &light->track);
    }
    return true;
}

/* The caller frees the path. NULL after a complaint. */
static char *find_mesh(const struct place *mesh, const char *scene_path)
{
    if (!json_string_length(mesh->value)) {
        place_expected(mesh, "the path of a mesh, from the scene's folder");
        return NULL;
    }
    char *named = path_beside(scene_path, json_string_value(mesh->value));
    char *found = path_find(named);
    if (!found)
        place_fault(mesh, "there is no file %s", named);
    free(named);
    return found;
}

static bool read_object(struct scene *scene, const struct place *place, const char *scene_path)
{
    static const char *const others[] = {"mesh", "shape", "fit", "keyframes", NULL};
    struct place mesh = place_member(place, "mesh"), shape = place_member(place, "shape");
    struct place fit = place_member(place, "fit");
    size_t choice = 0;
    char *path = NULL;
    if (!place_choice(&shape, shape_names, &choice) ||
        (mesh.value && !(path = find_mesh(&mesh, scene_path))))
        return false;
    struct scene_object *object = scene_add_object(scene, path, choice);
    free(path);
    if (!read_track(place, object_properties, others, &object->track) ||
        !place_truth(&fit, &object->fit))
        return false;
    cover_keyframes(scene, &object->track);
    return !mesh.value != !shape.value ||
           place_fault(place, "must have either a \"mesh\" or a \"shape\"");
}

static bool read_objects(struct scene *scene, const struct place *place)
{
    if (!json_array_size(place->value))
        return place_expected(place, "an array of one or more objects");
    bool read = place_is_array(place, MAX_OBJECTS);
    for (size_t i = 0; read && i < json_array_size(place->value); i++) {
        struct place item = place_item(place, i);
        read = read_object(scene, &item, place->parent->name);
    }
    return read;
}

static bool read_picture(struct scene *scene, const struct place *top)
{
    struct place size = place_member(top, "size"), samples = place_member(top, "samples");
    struct place across = place_item(&size, 0), down = place_item(&size, 1);
    struct place background = place_member(top, "background");
    size_t width = (size_t)scene->width, height = (size_t)scene->height, count = 0;
    if (size.value && json_array_size(size.value) != 2)
        return place_expected(&size, "[width, height]");
    bool read = place_whole_number(&across, 1, MAX_PICTURE_SIDE, &width) &&
                place_whole_number(&down, 1, MAX_PICTURE_SIDE, &height) &&
                place_whole_number(&samples, 1, MAX_SAMPLES, &count) &&
                read_color(&background, scene->background);
    scene->width = (int)width;
    scene->height = (int)height;
    scene->samples = (int)count;
    return read;
}

static bool read_lighting(struct scene *scene, const struct place *top)
{
    static const char *const choices[] = {"vertex", "pixel", NULL};
    struct place lighting = place_member(top, "lighting"), shadows = place_member(top, "shadows");
    struct place ground = place_member(top, "ground");
    size_t choice = 0;
    bool read = place_choice(&lighting, choices, &choice) &&
                place_truth(&shadows, &scene->shadows) && place_truth(&ground, &scene->ground);
    scene->per_pixel = choice;
    return read;
}

static bool read_scene(struct scene *scene, const struct place *top)
{
    static const char *const keys[] = {"$schema",    "version", "size",   "samples", "frames",
                                       "background", "ambient", "camera", "lights",  "objects",
                                       "lighting",   "shadows", "ground", NULL};
    /* A later version may have keys that this one lacks, so its number is the thing to tell. */
    struct place version = place_member(top, "version");
    if (json_is_object(top->value) && json_number_value(version.value) != SCENE_VERSION)
        return place_expected(&version, "%d", SCENE_VERSION);

    struct place ambient = place_member(top, "ambient"), camera = place_member(top, "camera");
    struct place lights = place_member(top, "lights"), objects = place_member(top, "objects");
    struct place frames = place_member(top, "frames");
    return place_is_object(top, keys) && read_picture(scene, top) && read_lighting(scene, top) &&
           read_color(&ambient, scene->ambient) && read_camera(scene, &camera) &&
           read_lights(scene, &lights) && read_objects(scene, &objects) &&
           place_whole_number(&frames, 1, MAX_FRAMES, &scene->frames);
}

/* For the slips that people make, Jansson names only the token that it met. */
static const char *find_hint(const json_error_t *error, const struct bytes *text)
{
    if (json_error_code(error) == json_error_invalid_utf8)
        return "; save it as UTF-8";
    const char *start = (const char *)text->data,
               *at = start + MIN((size_t)error->position, text->size);
    if (at == start)
        return "";
    char met = *--at;
    while (at > start && strchr(" \t\n", at[-1]))
        at--;
    if (met == '/' || met == '#')
        return "; JSON has no comments";
    if ((met == ']' || met == '}') && at > start && at[-1] == ',')
        return "; JSON has no comma after the last item";
    return met == '\'' ? "; JSON has only double quotes" : "";
}

static json_t *parse(const char *path, struct bytes *text)
{
    int failure = file_load(path, MAX_SCENE_SIZE, text);
    if (failure) {
        complain("%s: %s", path,
                 failure == EFBIG ? "a scene file may have at most 64 MiB" : strerror(failure));
        return NULL;
    }
    if (!text_decode(text)) {
        complain("%s: it starts as UTF-16 or UTF-32 text, and does not go on so", path);
        return NULL;
    }
    json_error_t error;
    json_t *value = json_loadb((char *)text->data, text->size, JSON_REJECT_DUPLICATES, &error);
    if (!value)
        complain("%s: line %d, column %d: not valid JSON: %s%s", path, error.line, error.column,
                 error.text, find_hint(&error, text));
    return value;
}

json_t *scene_file_parse(const char *path)
{
    struct bytes text;
    json_t *value = parse(path, &text);
    bytes_destroy(&text);
    return value;
}

bool scene_file_take(struct scene *scene, json_t *value, const char *path)
{
    return read_scene(scene, &(struct place){.value = value, .name = path});
}

bool scene_file_read(struct scene *scene, const char *path)
{
    json_t *value = scene_file_parse(path);
    bool read = value && scene_file_take(scene, value, path);
    json_decref(value);
    return read;
}
