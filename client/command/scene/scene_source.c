#include "client/command/scene/scene_source.h"

#include <stdlib.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/base/path.h"
#include "client/command/scene/camera.h"
#include "client/command/scene/draw.h"
#include "client/command/scene/file_camera.h"
#include "client/command/scene/layers.h"
#include "client/command/scene/scene_file.h"
#include "client/library/lighting.h"

/* For less than this, the answer to whether it fitted would take longer than the upload. */
#define WORTH_ASKING MIB

struct scene_source {
    struct source source;
    struct scene scene;
    const struct look *look;
};

/* One lane's drawing of a scene. */
struct rendering {
    const struct scene *scene;
    struct lane *lane;
    fl_context *context;
    fl_surface *surface;
    fl_surface *plain_surface; /* For depth and masks, or NULL. */
    struct uploaded *uploaded;
};

static bool deliver_layers(const struct rendering *rendering, size_t frame)
{
    const struct scene *scene = rendering->scene;
    void *pixels = calloc((size_t)scene->width * (size_t)scene->height, 4);
    if (!pixels)
        return false;
    fl_make_current(rendering->context, rendering->plain_surface, NULL);
    layers_draw(scene, rendering->uploaded, frame);
    for (enum layer layer = LAYER_DEPTH; layer < LAYER_COUNT; layer++) {
        if (!lane_saves(rendering->lane, layer))
            continue;
        if (layer == LAYER_DEPTH)
            layers_read_depth(scene, frame, pixels);
        else
            layers_read_mask(scene, pixels);
        if (!lane_stopped(rendering->lane))
            lane_deliver(rendering->lane, frame,
                         &(struct picture){pixels, scene->width, scene->height, .layer = layer,
                                           .objects = scene_count_objects(scene)});
    }
    fl_make_current(rendering->context, rendering->surface, NULL);
    free(pixels);
    return true;
}

static const char *stream_frames(const struct rendering *rendering)
{
    const struct scene *scene = rendering->scene;
    bool alpha = scene->background[3] < 1;
    for (size_t frame; lane_take(rendering->lane, &frame);) {
        if ((rendering->plain_surface && !deliver_layers(rendering, frame)) ||
            !scene_draw(scene, rendering->uploaded, frame))
            return "out of memory";
        struct frame_order order = lane_order(
            rendering->lane, frame, &(struct picture){.alpha = alpha, .premultiplied = alpha});
        order.shrink = (unsigned)scene->samples;
        if (frames_stream(rendering->surface, &order) != FL_OK)
            return "the server gives no frame";
    }
    return NULL;
}

static bool make_context_and_surfaces(struct rendering *rendering, fl_session *session)
{
    const struct scene *scene = rendering->scene;
    struct lane *lane = rendering->lane;
    rendering->context = fl_context_new(session, NULL);
    rendering->surface = lane_surface(lane, LAYER_COLOR, scene->width * scene->samples,
                                      scene->height * scene->samples);
    bool layered = lane_saves(lane, LAYER_DEPTH) || lane_saves(lane, LAYER_MASK);
    if (layered && rendering->surface)
        rendering->plain_surface = lane_surface(lane, LAYER_DEPTH, scene->width, scene->height);
    return rendering->context && rendering->surface && (!layered || rendering->plain_surface) &&
           fl_make_current(rendering->context, rendering->surface, NULL) == FL_OK;
}

static char *render(const struct source *source, struct lane *lane)
{
    const struct scene *scene = &((const struct scene_source *)source)->scene;
    fl_session *session = lane_share_session(lane);
    if (!session)
        return NULL;
    struct probe_request probe;
    if (probe_from_environment(&probe) && (probe.x >= scene->width || probe.y >= scene->height))
        return text_of("--probe %d,%d is outside its picture of %dx%d", probe.x, probe.y,
                       scene->width, scene->height);
    lane_probe(lane, (unsigned)scene->samples);
    struct rendering rendering = {scene, .lane = lane};
    char *fault = NULL;
    if (make_context_and_surfaces(&rendering, session)) {
        rendering.uploaded = scene_upload(scene);
        /* A model that did not fit would otherwise give empty pictures. */
        const char *cause = source->size >= WORTH_ASKING && flGetError() == GL_OUT_OF_MEMORY
                                ? SCENE_TOO_LARGE
                                : stream_frames(&rendering);
        fault = cause ? text_of("%s", cause) : NULL;
        uploaded_free(rendering.uploaded, scene);
    } else {
        fault = text_of("cannot draw %dx%d with --samples %d: %s", scene->width, scene->height,
                        scene->samples, fl_error(session));
    }
    fl_make_current(NULL, NULL, NULL);
    fl_context_free(rendering.context);
    return fault;
}

bool scene_open(struct scene *scene, const char *path, const struct look *look)
{
    scene_init(scene);
    if (!has_extension(path, "json"))
        scene_show_mesh(scene, path, look->up);
    else if (!scene_file_read(scene, path))
        return false;
    scene_take_look(scene, look);
    return true;
}

bool scene_prepare(struct scene *scene, const struct look *look)
{
    if (!scene_load(scene))
        return false;
    if (scene->bare && look->file_camera)
        scene_take_file_camera(scene);
    scene_choose_shadows(scene);
    scene_aim(scene);
    if (scene->frames == 1 && scene_shows_only_backs(scene))
        complain("%s: nothing shows from here, as its faces are single-sided and turned away",
                 ITEMS(struct asset, scene->assets)->path);
    return true;
}

static bool load(struct source *base)
{
    struct scene_source *source = (struct scene_source *)base;
    bool loaded = scene_prepare(&source->scene, source->look);
    FOR_EACH (struct asset, asset, source->scene.assets)
        base->size += model_size(&asset->model);
    return loaded;
}

static void free_source(struct source *base)
{
    scene_destroy(&((struct scene_source *)base)->scene);
    free(base);
}

struct source *scene_source_open(const char *path, const struct look *look)
{
    struct scene_source *source = allocate(1, sizeof *source);
    bool opened = scene_open(&source->scene, path, look);
    source->look = look;
    source->source = (struct source){
        .frames = source->scene.frames, .load = load, .render = render, .free = free_source};
    if (opened)
        return &source->source;
    free_source(&source->source);
    return NULL;
}
