/* Tells how far a render is: as a bar on a terminal, and as plain lines in a log. */
#pragma once

#include <pthread.h>

#include "proto/base/common.h"

/* Any thread may call its functions. */
struct progress {
    pthread_mutex_t lock;
    bool quiet;
    bool terminal;
    size_t inputs;
    size_t opened;
    size_t expected; /* The pictures of the inputs opened so far. */
    size_t saved;
    uint64_t start;
    uint64_t last_told;
};

void progress_init(struct progress *progress, size_t inputs, bool quiet);

/* Says that the next input has this many pictures to make. */
void progress_expect(struct progress *progress, size_t pictures);

/* Says that a picture is saved. */
void progress_advance(struct progress *progress);
