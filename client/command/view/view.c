/* farlight view: serves a page that shows a scene, and draws what that page asks for. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/base/path.h"
#include "client/command/commands.h"
#include "client/command/scene/camera.h"
#include "client/command/view/document.h"
#include "client/command/view/http.h"
#include "client/command/view/page.h"
#include "client/command/view/studio.h"

enum {
    HTTP_OK = 200,
    HTTP_NOT_FOUND = 404,
    HTTP_UNPROCESSABLE = 422,
};

struct viewer {
    struct document document;
    struct studio studio;
    struct http http;
    char *json; /* Owned. That of the last response. */
};

static volatile sig_atomic_t stopping;

static struct http_response text_response(unsigned status, const char *text)
{
    return (struct http_response){status, "text/plain; charset=utf-8", text, strlen(text), NULL};
}

/* Takes the value over. */
static const char *keep_json(struct viewer *viewer, json_t *value)
{
    free(viewer->json);
    viewer->json =
        must(json_dumps(value, JSON_COMPACT | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(9)));
    json_decref(value);
    return viewer->json;
}

static struct http_response json_text_response(const char *text)
{
    return (struct http_response){HTTP_OK, "application/json", text, strlen(text), NULL};
}

static struct http_response json_response(struct viewer *viewer, json_t *value)
{
    return json_text_response(keep_json(viewer, value));
}

static size_t number_in(const json_t *object, const char *key, size_t most)
{
    double number = json_number_value(json_object_get(object, key));
    return (size_t)CLAMP(number, 0, (double)most);
}

static struct http_response send_picture(struct viewer *viewer, const json_t *order)
{
    uint64_t start = now_micros();
    struct scene scene;
    bool staged = document_stage(&viewer->document, json_object_get(order, "staging"), &scene);
    const struct shot shot = {number_in(order, "frame", scene.frames - 1),
                              (int)number_in(order, "previewWidth", MAX_PICTURE_SIDE),
                              json_is_true(json_object_get(order, "adviseAnew"))};
    const struct view view = scene_view(&scene, shot.frame);
    bool drawn = staged && studio_shoot(&viewer->studio, &scene, &shot);
    staged_destroy(&scene);
    if (!drawn)
        return text_response(HTTP_UNPROCESSABLE, last_complaint());
    json_t *facts =
        json_pack("{so so so sf}", "view", json_of_floats(view.matrix, 16), "projection",
                  json_of_floats(view.projection, 16), "advice", studio_advice(&viewer->studio),
                  "millis", (now_micros() - start) / 1e3);
    const struct bytes *file = &viewer->studio.encoder.png.file;
    return (struct http_response){HTTP_OK, shot.preview_width ? "image/jpeg" : "image/png",
                                  file->data, file->size, keep_json(viewer, facts)};
}

static struct http_response send_probe(struct viewer *viewer, const json_t *order)
{
    struct scene scene;
    const char *answer = NULL;
    if (document_stage(&viewer->document, json_object_get(order, "staging"), &scene))
        answer = studio_probe(&viewer->studio, &scene, number_in(order, "frame", scene.frames - 1),
                              (int)number_in(order, "x", (size_t)scene.width - 1),
                              (int)number_in(order, "y", (size_t)scene.height - 1));
    staged_destroy(&scene);
    return answer ? json_text_response(answer)
                  : text_response(HTTP_UNPROCESSABLE, last_complaint());
}

static struct http_response save(struct viewer *viewer, const json_t *order)
{
    if (!document_save(&viewer->document, json_object_get(order, "staging")))
        return text_response(HTTP_UNPROCESSABLE, last_complaint());
    complain("saved %s", viewer->document.save_path);
    return json_response(viewer,
                         json_pack("{so}", "path", json_of_text(viewer->document.save_path)));
}

static struct http_response send_file(const char *route)
{
    static const char *const types[][2] = {{"html", "text/html; charset=utf-8"},
                                           {"css", "text/css; charset=utf-8"},
                                           {"js", "text/javascript; charset=utf-8"},
                                           {"svg", "image/svg+xml"}};
    const struct page_file *file = page_files;
    while (file->name && strcmp(file->name, *route ? route : "index.html"))
        file++;
    for (size_t i = 0; file->name && i < COUNT_OF(types); i++) {
        if (has_extension(file->name, types[i][0]))
            return (struct http_response){HTTP_OK, types[i][1], file->data, file->size, NULL};
    }
    return text_response(HTTP_NOT_FOUND, "There is no such page.");
}

static struct http_response handle(void *self, const struct http_request *request)
{
    struct viewer *viewer = self;
    if (!request->post)
        return strcmp(request->route, "scene")
                   ? send_file(request->route)
                   : json_response(viewer, document_describe(&viewer->document));
    json_t *order = json_loadb((const char *)request->body.data, request->body.size, 0, NULL);
    struct http_response response = text_response(HTTP_NOT_FOUND, "There is no such request.");
    if (!json_is_object(json_object_get(order, "staging")))
        response =
            text_response(HTTP_UNPROCESSABLE, "A request is a JSON object with a \"staging\".");
    else if (!strcmp(request->route, "picture"))
        response = send_picture(viewer, order);
    else if (!strcmp(request->route, "probe"))
        response = send_probe(viewer, order);
    else if (!strcmp(request->route, "save"))
        response = save(viewer, order);
    json_decref(order);
    return response;
}

static void stop(int signal)
{
    (void)signal;
    stopping = true;
}

static bool serve(struct viewer *viewer, unsigned port)
{
    if (!http_init(&viewer->http, port, handle, viewer))
        return false;
    /* A second signal ends the process, even while it waits for a server. */
    const struct sigaction action = {.sa_handler = stop, .sa_flags = SA_RESETHAND | SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    port = viewer->http.port;
    if (printf("http://127.0.0.1:%u/%s/\n", port, viewer->http.secret) < 0 || fflush(stdout))
        return complain("cannot print the address: %s", strerror(errno));
    if (isatty(STDERR_FILENO))
        complain("open that in a browser, from elsewhere after 'ssh -L %u:127.0.0.1:%u HOST'; "
                 "Ctrl-C ends the viewer",
                 port, port);
    while (!stopping)
        http_serve(&viewer->http);
    return true;
}

int command_view(const struct options *options)
{
    const char *path = options->operands[0];
    if (!path || options->operands[1] || is_folder(path) || has_extension(path, "flr")) {
        complain("name one mesh or scene file, as in 'farlight view model.obj'");
        return EXIT_USAGE;
    }
    if (options->output && !has_extension(options->output, "json")) {
        complain("the viewer saves a scene file, so %s should end in .json", options->output);
        return EXIT_USAGE;
    }
    signal(SIGPIPE, SIG_IGN);
    struct viewer viewer = {0};
    bool served = studio_init(&viewer.studio, &viewer.document.loaded) &&
                  document_open(&viewer.document, path, &options->look, options->output) &&
                  studio_connect(&viewer.studio) && serve(&viewer, (unsigned)options->port);
    http_destroy(&viewer.http);
    studio_destroy(&viewer.studio);
    document_destroy(&viewer.document);
    free(viewer.json);
    return served ? EXIT_SUCCESS : EXIT_FAILURE;
}
