#include "client/command/scene/scene_source.h"

#include <stdlib.h>

#include "client/command/base/memory.h"
#include "client/command/scene/camera.h"
#include "client/command/scene/draw.h"
#include "client/command/scene/scene_file.h"
#include "client/library/frames.h"

struct scene_source {
    struct source source;
    struct scene scene;
    struct job *job;
    size_t arriving; /* No frame before this one is still on its way. Callbacks own it. */
    char *fault;     /* Owned. */
};

static void take_frame(void *self, const fl_frame *frame)
{
    struct scene_source *source = self;
    while (!job_wants(source->job, source->arriving))
        source->arriving++;
    bool alpha = source->scene.background[3] < 1;
    job_deliver(source->job, source->arriving++,
                &(struct picture){fl_frame_pixels(frame), fl_frame_width(frame),
                                  fl_frame_height(frame), alpha, .premultiplied = alpha});
}

/* Why the last call on a sound session was turned down. It outlasts the session. */
static const char *keep_refusal(struct scene_source *source, fl_session *session)
{
    const struct scene *scene = &source->scene;
    free(source->fault);
    source->fault = text_of("cannot draw %dx%d with --samples %d: %s", scene->width, scene->height,
                            scene->samples, fl_error(session));
    return source->fault;
}

static const char *stream_frames(struct scene_source *source, fl_surface *surface)
{
    const struct scene *scene = &source->scene;
    struct job *job = source->job;
    struct uploaded *uploaded = scene_upload(scene);
    /* A model that did not fit would otherwise give empty pictures. */
    bool fits = flGetError() != GL_OUT_OF_MEMORY;
    const struct frame_order order = {
        .shrink = (unsigned)scene->samples, .callback = take_frame, .user = source};
    for (size_t frame = 0; fits && frame < scene->frames; frame++) {
        if (!job_wants(job, frame))
            continue;
        scene_draw(scene, uploaded, frame);
        if (frames_stream(surface, &order) != FL_OK || job_stopped(job))
            break;
    }
    uploaded_free(uploaded, scene);
    return fits ? NULL : "it does not fit into the memory that the server allows a session";
}

static const char *render(struct source *base, struct job *job)
{
    struct scene_source *source = (struct scene_source *)base;
    const struct scene *scene = &source->scene;
    fl_session *session = job_share_session(job);
    if (!session)
        return NULL;
    source->job = job;
    source->arriving = 0;
    fl_context *context = fl_context_new(session, NULL);
    fl_surface *surface = fl_surface_new(session, scene->width * scene->samples,
                                         scene->height * scene->samples, FL_DEPTH);
    bool ready = context && surface && fl_make_current(context, surface, NULL) == FL_OK;
    const char *fault = ready ? stream_frames(source, surface) : keep_refusal(source, session);

    fl_make_current(NULL, NULL, NULL);
    fl_surface_free(surface);
    fl_context_free(context);
    return fault;
}

static bool load(struct source *base)
{
    struct scene *scene = &((struct scene_source *)base)->scene;
    if (!scene_load(scene))
        return false;
    scene_aim(scene);
    return true;
}

static void free_source(struct source *base)
{
    struct scene_source *source = (struct scene_source *)base;
    scene_destroy(&source->scene);
    free(source->fault);
    free(source);
}

/* Takes the scene over. */
static struct source *source_of(struct scene *scene, const struct look *look)
{
    scene_take_look(scene, look);
    struct scene_source *source = allocate(1, sizeof *source);
    source->scene = *scene;
    source->source = (struct source){
        .frames = scene->frames, .load = load, .render = render, .free = free_source};
    return &source->source;
}

struct source *mesh_source_open(const char *path, const struct look *look)
{
    struct scene scene;
    scene_init(&scene);
    scene_show_mesh(&scene, path, look->up);
    return source_of(&scene, look);
}

struct source *scene_source_open(const char *path, const struct look *look)
{
    struct scene scene;
    scene_init(&scene);
    if (scene_file_read(&scene, path))
        return source_of(&scene, look);
    scene_destroy(&scene);
    return NULL;
}
