#include "client/command/job.h"

#include <stdlib.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"

char *job_path(const struct job *job, enum layer layer, size_t frame)
{
    const struct picture_label label = {job->input->name, frame, job->earlier_frames,
                                        .sequence = job->source->frames > 1};
    return naming_path(&job->namings[layer], &label);
}

static bool is_saved(const struct job *job, size_t frame)
{
    /* A picture of that name may be another input's, from a run with other inputs. */
    bool saved = !job->input->contested;
    for (enum layer layer = 0; layer < LAYER_COUNT && saved; layer++) {
        if (!job->namings[layer].output)
            continue;
        char *path = job_path(job, layer, frame);
        saved = path && format_is_whole(job->namings[layer].format, path);
        free(path);
    }
    return saved;
}

static bool check_namings(const struct job *job, size_t frames)
{
    for (enum layer layer = 0; layer < LAYER_COUNT; layer++) {
        const struct naming *naming = &job->namings[layer];
        if (naming->output && layer != LAYER_COLOR && job->source->recorded)
            return complain("%s is a recording, which gives no --depth and no --mask",
                            job->input->path);
        if (naming->output && frames > 1 && !naming_takes_sequences(naming))
            return complain("%s gives %zu frames, so %s needs a number in it, as in out/%%04d.%s",
                            job->input->path, frames, naming->output,
                            format_extension(naming->format));
    }
    return true;
}

bool job_plan(struct job *job, const struct options *options)
{
    const char *path = job->input->path;
    if (!job->source->frames)
        return complain("%s holds no frame", path);
    size_t first = options->first_frame, last = MIN(options->last_frame, job->source->frames - 1);
    if (first > last)
        return complain("%s has no frame %zu: its last is %zu", path, first, last);
    if (!check_namings(job, last - first + 1))
        return false;

    /* Shards take pictures in turn, so that each gets its share of the hard ones. */
    job->tasks = allocate((last - first) / options->shards + 1, sizeof *job->tasks);
    for (size_t frame = first; frame <= last; frame++) {
        if ((job->place + frame) % options->shards != options->shard)
            continue;
        if (options->skip_existing && is_saved(job, frame))
            job->skipped++;
        else
            job->tasks[job->task_count++].frame = frame;
    }
    return true;
}

static int compare_frames(const void *frame, const void *task)
{
    size_t wanted = *(const size_t *)frame, own = ((const struct task *)task)->frame;
    return (wanted > own) - (wanted < own);
}

struct task *job_task(const struct job *job, size_t frame)
{
    return bsearch(&frame, job->tasks, job->task_count, sizeof *job->tasks, compare_frames);
}

void job_free(struct job *job)
{
    if (job->source)
        job->source->free(job->source);
    free(job->tasks);
    free(job);
}
