/* farlight render: loads each input while the lanes draw those before it, and tells where the time
 * went. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/base/path.h"
#include "client/command/commands.h"
#include "client/command/lane.h"
#include "client/command/replay.h"
#include "client/command/scene/scene_source.h"
#include "client/command/stats.h"
#include "client/recording/recording.h"

enum {
    MAX_SERVERS = 256,
    /* Once all is saved, one server among several gets so many microseconds to end its session. */
    PARTING_TIME = 1000000,
};

struct render {
    const struct options *options;
    struct inputs inputs;
    struct naming namings[LAYER_COUNT];
    char *server_list;                  /* Owned. */
    const char *addresses[MAX_SERVERS]; /* Its parts. The first is NULL for a private server. */
    struct lane *lanes[MAX_SERVERS];    /* Owned. */
    size_t lane_count;
    bool lanes_started;
    bool lanes_stuck; /* Some thread still waits for its server. */
    struct pool pool;
    struct reports reports;
    struct progress progress;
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
    return scene_source_open(path, look);
}

/* NULL if there is nothing to draw. */
static struct job *load_input(struct render *render, size_t place)
{
    uint64_t start = now_micros();
    const struct input *input = &render->inputs.items[place];
    struct source *source = open_source(input->path, &render->options->look);
    struct job *job = allocate(1, sizeof *job);
    *job = (struct job){input, render->namings, place, render->earlier_frames, .source = source};
    bool sound = source && job_plan(job, render->options);
    /* What belongs to other shards is not even loaded. */
    if (sound && job->task_count && source->load)
        sound = source->load(source);
    render->loading_seconds += (now_micros() - start) / 1e6;
    /* A bad input keeps its number, so that mending it moves no other picture. */
    render->earlier_frames += source ? source->frames : MAX(render->options->look.turntable, 1);
    render->skipped += job->skipped;
    render->failed_inputs += !sound || source->flawed;
    progress_expect(&render->progress, sound ? job->task_count : 0);
    if (sound && job->task_count)
        return job;
    job_free(job);
    return NULL;
}

static bool start_lanes(struct render *render)
{
    bool started = true;
    for (size_t i = 0; i < render->lane_count && !render->lanes_started && started; i++)
        started = lane_start(render->lanes[i]);
    render->lanes_started = true;
    return started;
}

/* Without a server or a disk, the other inputs would fare no better. False then. */
static bool run_jobs(struct render *render)
{
    bool going = true;
    for (size_t i = 0; i < render->lane_count && going; i++)
        going = (render->lanes[i] = lane_new(&render->pool, &render->reports, render->options,
                                             render->addresses[i]));
    for (size_t place = 0; place < render->inputs.count && going; place++) {
        going = pool_await_room(&render->pool);
        struct job *job = going ? load_input(render, place) : NULL;
        if (job) {
            pool_add(&render->pool, job);
            going = start_lanes(render);
        }
    }
    for (size_t i = 0; i < render->lane_count && !going; i++)
        pool_count_hope(&render->pool, false);
    going &= pool_drain(&render->pool);

    uint64_t deadline = render->lane_count > 1 ? now_micros() + PARTING_TIME : 0;
    for (size_t i = 0; i < render->lane_count && render->lanes[i]; i++)
        render->lanes_stuck |= !lane_finish(render->lanes[i], deadline);
    render->failed_inputs += pool_stop(&render->pool);
    return going;
}

static void add_figures(struct render *render, const struct writer_times *times)
{
    double seconds = (now_micros() - render->progress.start) / 1e6;
    json_object_set_new(
        render->reports.stats, "render",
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
    const json_t *stats = render->reports.stats;
    double transfer = stats_seconds(stats, "encoding") + stats_seconds(stats, "link") +
                      stats_seconds(stats, "decoding");
    if (render->skipped)
        complain("%zu frames were there already", render->skipped);
    if (saved > 1)
        complain("%zu frames in %.2f s, %.1f frames a second (loading %.2f s, drawing %.2f s, "
                 "transfer %.2f s, %s encoding %.2f s, saving %.2f s)",
                 saved, seconds, saved / seconds, render->loading_seconds,
                 stats_seconds(stats, "drawing"), transfer,
                 render->namings[LAYER_COLOR].format == FORMAT_JPEG ? "JPEG" : "PNG",
                 times->encoding, times->saving);
}

static bool render_inputs(struct render *render)
{
    const struct options *options = render->options;
    FILE *stats = options->stats ? stats_open(options->stats) : NULL;
    if (options->stats && !stats)
        return false;
    progress_init(&render->progress, render->inputs.count, options->quiet);
    struct writer *writer = writer_new(&render->progress, (int)options->quality);
    pool_init(&render->pool, writer, render->lane_count, render->namings[LAYER_COLOR].stream);
    bool done = writer && run_jobs(render);
    struct writer_times times = {0};
    done &= writer && writer_finish(writer, &times);

    show_passing_line(NULL);
    pthread_mutex_lock(&render->reports.lock);
    if (done && !options->quiet)
        summarize(render, &times);
    add_figures(render, &times);
    done &= !stats || stats_write(render->reports.stats, stats, options->stats);
    pthread_mutex_unlock(&render->reports.lock);
    done &= !render->failed_inputs && !render->inputs.flawed;
    /* Nothing that a stuck thread uses can be freed, not even by the libraries' exit handlers. */
    if (render->lanes_stuck)
        _exit(done && !fflush(NULL) ? EXIT_SUCCESS : EXIT_FAILURE);
    pool_destroy(&render->pool);
    writer_free(writer);
    return done;
}

static bool list_servers(struct render *render)
{
    const char *named = variable("FARLIGHT_SERVER");
    render->lane_count = !named;
    if (!named)
        return true;
    render->server_list = text_of("%s", named);
    char *place;
    for (char *address = strtok_r(render->server_list, ", ", &place); address;
         address = strtok_r(NULL, ", ", &place)) {
        if (render->lane_count == MAX_SERVERS)
            return complain("--server takes at most %d servers", MAX_SERVERS);
        render->addresses[render->lane_count++] = address;
    }
    return render->lane_count || complain("--server takes HOST:PORT, not '%s'", named);
}

static bool choose_names(struct render *render)
{
    const struct options *options = render->options;
    const char *const outputs[] = {options->output, options->depth, options->mask};
    for (enum layer layer = 0; layer < LAYER_COUNT; layer++) {
        if (outputs[layer] &&
            !naming_init(&render->namings[layer], outputs[layer], layer, render->inputs.batch))
            return false;
        for (enum layer other = 0; other < layer; other++) {
            if (namings_clash(&render->namings[layer], &render->namings[other]))
                return complain("%s cannot take two kinds of picture", outputs[layer]);
        }
    }
    return true;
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
    reports_init(&render.reports, options->explain);
    int status = EXIT_USAGE;
    if (inputs_init(&render.inputs, options->operands, options->recursive) &&
        choose_names(&render) && list_servers(&render))
        status = render_inputs(&render) ? EXIT_SUCCESS : EXIT_FAILURE;
    inputs_destroy(&render.inputs);
    reports_destroy(&render.reports);
    free(render.server_list);
    return status;
}
