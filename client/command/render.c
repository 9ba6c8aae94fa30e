/* farlight render: turns each input into pictures, and tells where the time went. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/base/path.h"
#include "client/command/commands.h"
#include "client/command/inputs.h"
#include "client/command/job.h"
#include "client/command/replay.h"
#include "client/command/scene/scene_source.h"
#include "client/command/stats.h"
#include "client/recording/recording.h"

struct render {
    const struct options *options;
    struct inputs inputs;
    struct naming naming;
    struct connection connection;
    struct progress progress;
    struct writer *writer; /* Owned. */
    size_t earlier_frames;
    size_t skipped;
    size_t failed_inputs;
    double loading_seconds;
};

static struct source *open_source(const char *path, const struct look *look)
{
    if (access(path, R_OK)) {
        complain("%s: %s", path, strerror(errno));
        return NULL;
    }
    if (has_extension(path, "flr") || recording_recognize(path))
        return replay_open(path);
    return has_extension(path, "json") ? scene_source_open(path, look)
                                       : mesh_source_open(path, look);
}

static bool render_input(struct render *render, size_t place)
{
    const struct input *input = &render->inputs.items[place];
    struct job job = {
        .options = render->options,
        .connection = &render->connection,
        .writer = render->writer,
        .naming = &render->naming,
        .path = input->path,
        .place = place,
        .label = {.name = input->name, .earlier = render->earlier_frames},
    };
    uint64_t start = now_micros();
    struct source *source = open_source(input->path, &render->options->look);
    bool done = source && job_plan(&job, source);
    /* What belongs to other shards is not even loaded. */
    if (done && job.pictures && source->load)
        done = source->load(source);
    render->loading_seconds += (now_micros() - start) / 1e6;
    /* A bad input keeps its number, so that mending it moves no other picture. */
    render->earlier_frames += source ? source->frames : MAX(render->options->look.turntable, 1);
    render->skipped += job.skipped;

    progress_expect(&render->progress, done ? job.pictures : 0);
    done = done && job_run(&job, source) && !source->flawed;
    if (source)
        source->free(source);
    job_destroy(&job);
    return done;
}

static void add_figures(struct render *render, const struct writer_times *times)
{
    double seconds = (now_micros() - render->progress.start) / 1e6;
    json_object_set_new(
        render->connection.stats, "render",
        json_pack("{sI sI sI sf sf sf sf sf}", "pictures", (json_int_t)render->progress.saved,
                  "skipped", (json_int_t)render->skipped, "failed_inputs",
                  (json_int_t)render->failed_inputs, "seconds", seconds, "pictures_per_second",
                  render->progress.saved / seconds, "loading_seconds", render->loading_seconds,
                  "png_seconds", times->encoding, "saving_seconds", times->saving));
}

/* One picture needs no summary. The stages overlap, so they add up to more than the whole. */
static void summarize(const struct render *render, const struct writer_times *times)
{
    size_t saved = render->progress.saved;
    double seconds = (now_micros() - render->progress.start) / 1e6;
    const json_t *stats = render->connection.stats;
    double transfer = stats_seconds(stats, "encoding") + stats_seconds(stats, "link") +
                      stats_seconds(stats, "decoding");
    if (render->skipped)
        complain("%zu frames were there already", render->skipped);
    if (saved > 1)
        complain("%zu frames in %.2f s, %.1f frames a second (loading %.2f s, drawing %.2f s, "
                 "transfer %.2f s, PNG encoding %.2f s, saving %.2f s)",
                 saved, seconds, saved / seconds, render->loading_seconds,
                 stats_seconds(stats, "drawing"), transfer, times->encoding, times->saving);
}

static bool render_inputs(struct render *render)
{
    const struct options *options = render->options;
    progress_init(&render->progress, render->inputs.count, options->quiet);
    render->writer = writer_new(&render->progress);
    if (!render->writer)
        return false;
    /* Without a server or a disk, the other inputs would fare no better. */
    bool hopeless = false;
    for (size_t place = 0; place < render->inputs.count && !hopeless; place++) {
        render->failed_inputs += !render_input(render, place);
        hopeless = render->connection.stuck || writer_has_failed(render->writer);
    }
    connection_close(&render->connection);
    struct writer_times times;
    hopeless |= !writer_finish(render->writer, &times);

    show_passing_line(NULL);
    if (!hopeless && !options->quiet)
        summarize(render, &times);
    add_figures(render, &times);
    return !hopeless && !render->failed_inputs && !render->inputs.flawed;
}

static bool render_with_server(struct render *render)
{
    const struct options *options = render->options;
    FILE *stats = options->stats ? stats_open(options->stats) : NULL;
    if (options->stats && !stats)
        return false;
    bool done = connection_init(&render->connection, options->explain) && render_inputs(render);
    if (stats && !stats_write(render->connection.stats, stats, options->stats))
        done = false;
    connection_destroy(&render->connection);
    return done;
}

int command_render(const struct options *options)
{
    if (!options->operands[0] || !options->output) {
        complain("name an input and an output, as in 'farlight render model.obj -o model.png'");
        return EXIT_USAGE;
    }
    /* A closed pipe and a limit on file size are reported as any other failure to write. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    struct render render = {.options = options};
    inputs_init(&render.inputs, options->operands);
    int status = EXIT_USAGE;
    if (naming_init(&render.naming, options->output, render.inputs.batch))
        status = render_with_server(&render) ? EXIT_SUCCESS : EXIT_FAILURE;
    inputs_destroy(&render.inputs);
    return status;
}
