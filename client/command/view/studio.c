#include "client/command/view/studio.h"

#include <stdlib.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/scene/draw.h"
#include "client/library/lighting.h"

enum {
    PREVIEW_QUALITY = 85
};

bool studio_init(struct studio *studio, const struct scene *loaded)
{
    *studio = (struct studio){.loaded = loaded};
    reports_init(&studio->reports, true);
    studio->reports.silent = true;
    return connection_init(&studio->connection, &studio->reports, variable("FARLIGHT_SERVER"));
}

static void disconnect(struct studio *studio)
{
    connection_close(&studio->connection);
    if (studio->uploaded)
        uploaded_free(studio->uploaded, studio->loaded);
    studio->uploaded = NULL;
    json_object_clear(studio->reports.explained);
}

void studio_destroy(struct studio *studio)
{
    disconnect(studio);
    connection_destroy(&studio->connection);
    reports_destroy(&studio->reports);
    free(studio->answer);
    bytes_destroy(&studio->pixels);
    encoder_destroy(&studio->encoder);
}

static bool tell_failure(struct studio *studio)
{
    complain("%s", fl_error(studio->connection.session));
    if (fl_status(studio->connection.session) != FL_OK || !studio->uploaded)
        disconnect(studio);
    return false;
}

bool studio_connect(struct studio *studio)
{
    struct connection *connection = &studio->connection;
    if (connection->session && fl_status(connection->session) == FL_OK)
        return true;
    disconnect(studio);
    if (!connection_open(connection, NULL))
        return *connection->cause && complain("%s", connection->cause);
    studio->context = fl_context_new(connection->session, NULL);
    studio->surface = fl_surface_new(connection->session, 1, 1, FL_DEPTH);
    if (!studio->context || !studio->surface ||
        fl_make_current(studio->context, studio->surface, NULL) != FL_OK)
        return tell_failure(studio);
    studio->uploaded = scene_upload(studio->loaded);
    if (flGetError() != GL_OUT_OF_MEMORY)
        return true;
    disconnect(studio);
    return complain(SCENE_TOO_LARGE);
}

json_t *studio_advice(struct studio *studio)
{
    pthread_mutex_lock(&studio->reports.lock);
    json_t *advice = must(json_deep_copy(studio->reports.explained));
    pthread_mutex_unlock(&studio->reports.lock);
    return advice;
}

/* A session gives each piece of advice once, so it takes a new one to see that one has gone. */
static void forget_advice(struct studio *studio)
{
    json_t *advice = studio_advice(studio);
    if (json_object_size(advice))
        disconnect(studio);
    json_decref(advice);
}

static void take_nothing(void *self, const fl_frame *frame)
{
    (void)self;
    (void)frame;
}

/* JPEG has no alpha, so a preview shows the background over the middle grey of the page's
 * chequers. */
static void make_preview(struct scene *scene, int width)
{
    width = MIN(width, scene->width);
    scene->height = MAX(scene->height * width / scene->width, 1);
    scene->width = width;
    scene->samples = 1;
    for (int i = 0; i < 3; i++)
        scene->background[i] += (0.18F - scene->background[i]) * (1 - scene->background[3]);
    scene->background[3] = 1;
}

static bool draw(struct studio *studio, const struct scene *scene, size_t frame)
{
    size_t row_size = 4 * (size_t)scene->width;
    if (fl_surface_resize(studio->surface, scene->width * scene->samples,
                          scene->height * scene->samples) != FL_OK)
        return tell_failure(studio);
    if (!bytes_reserve(&studio->pixels, row_size * (size_t)scene->height) ||
        !scene_draw(scene, studio->uploaded, frame))
        return complain("out of memory");
    const struct frame_order order = {
        .shrink = (unsigned)scene->samples,
        .target = {studio->pixels.data, (ptrdiff_t)row_size, PIXELS_RGBA},
        .callback = take_nothing};
    fl_result result = frames_stream(studio->surface, &order);
    return (fl_wait(studio->connection.session) == FL_OK && result == FL_OK) ||
           tell_failure(studio);
}

bool studio_shoot(struct studio *studio, struct scene *scene, const struct shot *shot)
{
    if (shot->advise_anew)
        forget_advice(studio);
    if (shot->preview_width)
        make_preview(scene, shot->preview_width);
    if (!studio_connect(studio) || !draw(studio, scene, shot->frame))
        return false;
    bool alpha = scene->background[3] < 1;
    const struct picture picture = {studio->pixels.data, scene->width, scene->height, alpha,
                                    .premultiplied = alpha};
    return !format_encode(&studio->encoder, shot->preview_width ? FORMAT_JPEG : FORMAT_PNG,
                          &picture, PREVIEW_QUALITY) ||
           complain("out of memory");
}

static void take_answer(void *self, const char *text)
{
    struct studio *studio = self;
    free(studio->answer);
    studio->answer = text_of("%s", text);
}

const char *studio_probe(struct studio *studio, const struct scene *scene, size_t frame, int x,
                         int y)
{
    if (!studio_connect(studio))
        return NULL;
    take_answer(studio, "");
    const struct probe_request request = {
        x, y, (unsigned)scene->samples, FL_PROBE_JSON, take_answer, studio};
    bool drawn = probe_start(studio->connection.session, &request) == FL_OK
                     ? draw(studio, scene, frame)
                     : tell_failure(studio);
    if (studio->connection.session)
        fl_probe(studio->connection.session, 0, 0, FL_PROBE_JSON, NULL, NULL);
    return drawn && (*studio->answer || complain("the server has no answer for that pixel"))
               ? studio->answer
               : NULL;
}
