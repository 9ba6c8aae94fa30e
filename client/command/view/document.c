#include "client/command/view/document.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/base/file.h"
#include "client/command/base/memory.h"
#include "client/command/base/path.h"
#include "client/command/scene/camera.h"
#include "client/command/scene/properties.h"
#include "client/command/scene/scene_file.h"
#include "client/command/scene/scene_source.h"

/* With as few digits as do that, so that 0.1 stays 0.1. */
static json_t *json_of_float(float number)
{
    char text[32];
    for (int digits = 1; digits <= 9; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if ((float)strtod(text, NULL) == number)
            break;
    }
    return json_real(isfinite(number) ? strtod(text, NULL) : 0);
}

json_t *json_of_floats(const float *numbers, size_t count)
{
    json_t *array = must(json_array());
    for (size_t i = 0; i < count; i++)
        json_array_append_new(array, json_of_float(numbers[i]));
    return array;
}

json_t *json_of_text(const char *text)
{
    json_t *string = json_string(text);
    if (string)
        return string;
    char *plain = text_of("%s", text);
    for (char *at = plain; *at; at++)
        *at = (char)(*at & 0x80 ? '?' : *at);
    string = json_string(plain);
    free(plain);
    return string;
}

/* One that is not there yet, so that saving never costs an earlier file. */
static char *choose_save_path(const char *input)
{
    const char *leaf = path_leaf(input), *dot = strrchr(leaf, '.');
    int length = (int)(dot ? (size_t)(dot - leaf) : strlen(leaf));
    char *path = text_of("%.*s-scene.json", length, leaf);
    for (unsigned number = 2; !access(path, F_OK); number++) {
        free(path);
        path = text_of("%.*s-scene-%u.json", length, leaf, number);
    }
    return path;
}

bool document_open(struct document *document, const char *path, const struct look *look,
                   const char *output)
{
    *document = (struct document){
        .path = path, .save_path = output ? text_of("%s", output) : choose_save_path(path)};
    struct scene *scene = &document->loaded;
    if (!scene_open(scene, path, look) || !scene_prepare(scene, look))
        return false;
    /* It would override the page. */
    unsetenv("FARLIGHT_LIGHTING");
    const float *turn = ITEMS(struct scene_object, scene->objects)->track.start.object.rotate;
    document->source = scene->bare
                           ? json_pack("{si s[{ss sb so}]}", "version", 1, "objects", "mesh", "",
                                       "fit", true, "rotate", json_of_floats(turn, 3))
                           : scene_file_parse(path);
    return document->source != NULL;
}

void document_destroy(struct document *document)
{
    scene_destroy(&document->loaded);
    json_decref(document->source);
    free(document->save_path);
}

/* What the file has, if anything, with every property spelled out. */
static json_t *describe_track(json_t *own, const struct property *properties,
                              const struct track *track)
{
    json_t *object = must(own ? json_copy(own) : json_object());
    for (const struct property *property = properties; property->key; property++) {
        const float *numbers = track->start.numbers + property->offset / sizeof(float);
        bool single = property->form == NUMBER || property->form == CUTOFF;
        json_object_set_new(object, property->key,
                            single ? json_of_float(*numbers)
                                   : json_of_floats(numbers, property->form == POSITION ? 4 : 3));
    }
    return object;
}

static json_t *describe_staging(const struct document *document)
{
    const struct scene *scene = &document->loaded;
    json_t *staging = must(json_copy(document->source)), *lights = must(json_array());
    json_t *own_lights = json_object_get(document->source, "lights");
    for (size_t i = 0; i < scene->light_count; i++) {
        json_t *light = describe_track(json_array_get(own_lights, i), light_properties,
                                       &scene->lights[i].track);
        json_object_set_new(light, "space",
                            json_string(scene->lights[i].on_camera ? "camera" : "world"));
        json_object_set_new(light, "shadows", json_boolean(scene->lights[i].shadows));
        json_array_append_new(lights, light);
    }
    json_t *camera = describe_track(json_object_get(document->source, "camera"), camera_properties,
                                    &scene->camera);
    json_object_del(staging, "objects");
    json_object_update_new(
        staging, json_pack("{s[ii] si sI so so so so}", "size", scene->width, scene->height,
                           "samples", scene->samples, "frames", (json_int_t)scene->frames,
                           "background", json_of_floats(scene->background, 4), "ambient",
                           json_of_floats(scene->ambient, 3), "camera", camera, "lights", lights));
    json_object_set_new(staging, "lighting", json_string(scene->per_pixel ? "pixel" : "vertex"));
    json_object_set_new(staging, "shadows", json_boolean(scene->shadows));
    json_object_set_new(staging, "ground", json_boolean(scene->ground));
    return staging;
}

json_t *document_describe(const struct document *document)
{
    const struct scene *scene = &document->loaded;
    json_int_t triangles = 0;
    FOR_EACH (struct scene_object, object, scene->objects)
        triangles += object_model(scene, object)->facts.corners / 3;
    return json_pack("{so sI sb si so}", "name", json_of_text(path_leaf(document->path)),
                     "triangles", triangles, "ownLights", scene->own_lights, "maxLights",
                     MAX_LIGHTS, "staging", describe_staging(document));
}

/* The staging goes through the reader of scene files, so that a saved one gives the same picture.
 */
bool document_stage(const struct document *document, json_t *staging, struct scene *scene)
{
    scene_init(scene);
    json_object_set_new(staging, "objects", json_pack("[{ss}]", "shape", "plane"));
    bool read = scene_file_take(scene, staging, "the page's scene");
    FOR_EACH (struct scene_object, object, scene->objects)
        bytes_destroy(&object->track.keyframes);
    bytes_destroy(&scene->objects);
    bytes_destroy(&scene->assets);
    scene->objects = document->loaded.objects;
    scene->assets = document->loaded.assets;
    scene_take_look(scene, &(struct look){0});
    scene_choose_shadows(scene);
    scene_aim(scene);
    return read;
}

void staged_destroy(struct scene *scene)
{
    scene->objects = scene->assets = (struct bytes){0};
    scene_destroy(scene);
}

/* The real path of the folder that a file is in, with a slash. NULL if it is not there. */
static char *real_folder_of(const char *file)
{
    char *folder = path_beside(file, "."), *real = realpath(folder, NULL);
    char *result = real ? path_join(real, "") : NULL;
    free(real);
    free(folder);
    return result;
}

/* The way from the scene file's folder, so that both can be moved together. NULL if JSON cannot
 * hold it. A mesh that is a link stays one, as its textures lie beside the link. */
static json_t *refer_to(const char *mesh, const char *scene_path)
{
    char *from = real_folder_of(scene_path), *to = real_folder_of(mesh);
    size_t shared = 0;
    for (size_t i = 0; from && to && from[i] && from[i] == to[i]; i++)
        shared = from[i] == '/' ? i + 1 : shared;
    shared = shared > 1 ? shared : 0;
    char *way = to ? text_of("%s%s", to + shared, path_leaf(mesh)) : text_of("%s", mesh);
    for (const char *at = shared ? from + shared : ""; (at = strchr(at, '/')); at++) {
        char *longer = text_of("../%s", way);
        free(way);
        way = longer;
    }
    json_t *string = json_string(way);
    free(way);
    free(from);
    free(to);
    return string;
}

bool document_save(const struct document *document, json_t *staging)
{
    struct scene scene;
    bool sound = document_stage(document, staging, &scene);
    json_t *objects = must(json_deep_copy(json_object_get(document->source, "objects")));
    json_object_set_new(staging, "objects", objects);
    for (size_t i = 0; i < json_array_size(objects) && sound; i++) {
        size_t asset = ITEMS(struct scene_object, scene.objects)[i].asset;
        const char *mesh = ITEMS(struct asset, scene.assets)[asset].path;
        if (mesh && json_object_set_new(json_array_get(objects, i), "mesh",
                                        refer_to(mesh, document->save_path)))
            sound = complain("a scene file cannot name %s, as its path is not UTF-8", mesh);
    }
    staged_destroy(&scene);
    if (!sound)
        return false;
    char *json = must(json_dumps(staging, JSON_INDENT(2) | JSON_REAL_PRECISION(15)));
    char *text = text_of("%s\n", json);
    int error = file_replace(document->save_path, text, strlen(text));
    free(text);
    free(json);
    return !error || complain("cannot write %s: %s", document->save_path, strerror(error));
}
