/* Gets the wanted frames of one source saved, through as many sessions as that takes. */
#pragma once

#include <stdatomic.h>

#include "client/command/connection.h"
#include "client/command/options.h"
#include "client/command/output/naming.h"
#include "client/command/output/writer.h"

struct job {
    const struct options *options;
    struct connection *connection;
    struct writer *writer;
    const struct naming *naming;
    const char *path;
    size_t place; /* Among the inputs. */
    struct picture_label label;

    /* job_plan sets these. */
    bool *wanted; /* Owned. One for each of the source's frames. */
    size_t frames;
    size_t pictures;    /* How many are wanted. */
    size_t skipped;     /* How many more would be, were they not there already. */
    atomic_size_t next; /* All before this frame have been delivered. */
};

/* Picks the frames. False after a complaint. */
bool job_plan(struct job *job, const struct source *source);

/* False after a complaint. */
bool job_run(struct job *job, struct source *source);

void job_destroy(struct job *job);
