/* Encodes and saves pictures on threads of its own, while the next ones are drawn. */
#pragma once

#include "client/command/output/progress.h"
#include "client/command/source.h"

struct writer;

/* Seconds, summed over the threads. */
struct writer_times {
    double encoding;
    double saving;
};

/* NULL after a complaint. */
struct writer *writer_new(struct progress *progress);

/* Copies a picture and takes its path, which is NULL for standard output. There, pictures keep
 * their order. It waits while each thread has one in hand and one more lies ready. One thread at a
 * time may call it. */
void writer_add(struct writer *writer, const struct picture *picture, char *path);

/* Whether a picture could not be saved. That has been said, and later ones are dropped. */
bool writer_has_failed(struct writer *writer);

/* Saves what is left and frees the writer. False if it has failed. */
bool writer_finish(struct writer *writer, struct writer_times *times);
