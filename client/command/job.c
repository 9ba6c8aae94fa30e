#include "client/command/job.h"

#include <stdlib.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/output/png.h"

enum {
    /* A frame that ends this many sessions in a row is taken to be the cause. */
    MAX_FRUITLESS_SESSIONS = 4,
    FIRST_PAUSE = 50000, /* Microseconds between attempts to connect. */
    LONGEST_PAUSE = 1000000,
};

static char *picture_path(const struct job *job, size_t frame)
{
    struct picture_label label = job->label;
    label.frame = frame;
    label.sequence = job->frames > 1;
    return naming_path(job->naming, &label);
}

static bool is_saved(const struct job *job, size_t frame)
{
    char *path = picture_path(job, frame);
    bool saved = path && png_is_whole(path);
    free(path);
    return saved;
}

bool job_plan(struct job *job, const struct source *source)
{
    const struct options *options = job->options;
    job->frames = source->frames;
    if (!job->frames)
        return complain("%s holds no frame", job->path);
    size_t first = options->first_frame, last = MIN(options->last_frame, job->frames - 1);
    if (first > last)
        return complain("%s has no frame %zu: its last is %zu", job->path, first, last);
    if (first < last && !naming_takes_sequences(job->naming))
        return complain("%s gives %zu frames, so %s needs a number in it, as in out/%%04d.png",
                        job->path, last - first + 1, job->naming->output);

    /* Shards take pictures in turn, so that each gets its share of the hard ones. */
    job->wanted = allocate(job->frames, sizeof *job->wanted);
    for (size_t frame = first; frame <= last; frame++) {
        if ((job->place + frame) % options->shards != options->shard)
            continue;
        job->wanted[frame] = !options->skip_existing || !is_saved(job, frame);
        job->pictures += job->wanted[frame];
        job->skipped += !job->wanted[frame];
    }
    return true;
}

void job_destroy(struct job *job)
{
    free(job->wanted);
}

bool job_wants(struct job *job, size_t frame)
{
    return frame >= job->next && frame < job->frames && job->wanted[frame];
}

fl_session *job_connect(struct job *job, const char *engine)
{
    if (connection_close(job->connection))
        connection_open(job->connection, engine);
    return job->connection->session;
}

fl_session *job_share_session(struct job *job)
{
    struct connection *connection = job->connection;
    if (!connection->shared)
        connection->shared = job_connect(job, NULL) != NULL;
    return connection->session;
}

void job_deliver(struct job *job, size_t frame, const struct picture *picture)
{
    if (!job_wants(job, frame))
        return;
    writer_add(job->writer, picture, picture_path(job, frame));
    job->next = frame + 1;
}

bool job_stopped(struct job *job)
{
    const struct connection *connection = job->connection;
    fl_result status = connection->session ? fl_status(connection->session) : connection->failure;
    return status != FL_OK || writer_has_failed(job->writer);
}

static size_t first_missing(struct job *job)
{
    size_t frame = job->next;
    while (frame < job->frames && !job->wanted[frame])
        frame++;
    return frame;
}

/* Since the last frame arrived. */
struct outage {
    uint64_t start;
    unsigned sessions;
    unsigned pause;
};

/* A server that never answered is more likely misnamed than away, unless --retry says otherwise. */
static bool is_worth_retrying(const struct job *job, const struct outage *outage)
{
    const struct connection *connection = job->connection;
    return (connection->failure == FL_LOST || connection->failure == FL_UNREACHABLE) &&
           (connection->ever_opened || job->options->has_retry) &&
           outage->sessions < MAX_FRUITLESS_SESSIONS &&
           now_micros() - outage->start < job->options->retry_seconds * (uint64_t)1000000;
}

static bool tell_failure(const struct job *job)
{
    const struct connection *connection = job->connection;
    if (!connection->stuck)
        return complain("%s: %s", job->path, connection->cause);
    return *connection->cause && complain("%s", connection->cause);
}

bool job_run(struct job *job, struct source *source)
{
    struct connection *connection = job->connection;
    struct outage outage = {0};
    while (first_missing(job) < job->frames) {
        size_t before = job->next;
        connection->failure = FL_OK;
        const char *fault = source->render(source, job);
        bool sound = connection_settle(connection);
        size_t missing = first_missing(job);
        if (writer_has_failed(job->writer))
            return false;
        if (sound && fault)
            return complain("%s: %s", job->path, fault);
        if (missing == job->frames)
            break;
        if (sound)
            return complain("%s: frame %zu was never drawn", job->path, missing);

        bool fresh = job->next != before || !outage.start;
        if (fresh)
            outage = (struct outage){now_micros(), 0, FIRST_PAUSE};
        outage.sessions += !connection->stuck;
        if (!is_worth_retrying(job, &outage))
            return tell_failure(job);
        if (fresh)
            complain("%s; trying again from frame %zu", connection->cause, missing);
        usleep(outage.pause);
        outage.pause = MIN(2 * outage.pause, LONGEST_PAUSE);
    }
    return true;
}
