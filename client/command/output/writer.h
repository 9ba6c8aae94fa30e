/* Encodes and saves pictures on threads of its own, while the next ones are drawn. */
#pragma once

#include "client/command/output/formats.h"
#include "client/command/output/progress.h"

struct writer;

/* Seconds, summed over the threads. */
struct writer_times {
    double encoding;
    double saving;
};

struct destination {
    char *path; /* Owned. NULL for standard output. */
    enum format format;
    size_t ticket; /* There, pictures leave by this number, which counts from 0 without a gap. */
};

/* `quality` is JPEG's. NULL after a complaint. */
struct writer *writer_new(struct progress *progress, int quality);

/* Copies a picture and takes its path. It waits while each thread has one in hand and one more lies
 * ready. One thread at a time may call it. */
void writer_add(struct writer *writer, const struct picture *picture,
                const struct destination *destination);

/* Says that no picture will come for a ticket. */
void writer_skip(struct writer *writer, size_t ticket);

/* Whether a picture could not be saved. That has been said, and later ones are dropped. */
bool writer_has_failed(struct writer *writer);

/* Saves what is left and ends the threads. False if it has failed. */
bool writer_finish(struct writer *writer, struct writer_times *times);

/* NULL is allowed. */
void writer_free(struct writer *writer);
