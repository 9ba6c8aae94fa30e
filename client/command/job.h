/* The frames of one input that are to be saved, and their names. */
#pragma once

#include "client/command/inputs.h"
#include "client/command/options.h"
#include "client/command/output/naming.h"
#include "client/command/source.h"

/* A frame that is wanted. */
struct task {
    uint32_t frame;
    bool done;
    bool taken_over;         /* It was another lane's first. */
    const struct lane *lane; /* The last to take it, or NULL. */
};

struct job {
    const struct input *input;
    const struct naming *namings; /* One for each layer. */
    size_t place;                 /* Among the inputs. */
    size_t earlier_frames;        /* Of all inputs before it. */
    struct source *source;        /* Owned. */

    /* job_plan sets these. */
    struct task *tasks; /* Owned. By rising frame. */
    size_t task_count;
    size_t skipped; /* How many more there would be, were their pictures not there already. */

    /* The rest is the pool's. */
    struct job *next;
    size_t references;
    size_t first_ticket;    /* The number of tasks in all jobs before it. */
    size_t first_missing;   /* All tasks before this one are done, */
    size_t first_free;      /* and all before this one are done or taken. */
    unsigned lost_sessions; /* Since a frame last arrived. */
    bool suspect;           /* It shared a session that failed, and now has each to itself. */
};

/* Picks the frames. False after a complaint. */
bool job_plan(struct job *job, const struct options *options);

/* NULL if the frame is not wanted. */
struct task *job_task(const struct job *job, size_t frame);

/* The caller frees the path. NULL for standard output. */
char *job_path(const struct job *job, enum layer layer, size_t frame);

void job_free(struct job *job);
