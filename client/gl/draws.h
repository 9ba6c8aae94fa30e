/* Turns geometry into Draw messages, sending only the bytes that the server does not have. */
#pragma once

#include "client/gl/context.h"

/* One of the program's arrays, where it lies in memory now. It need not be aligned. */
struct source {
    struct array array;
    struct buffer *buffer; /* The one that it lies in, or NULL. */
};

/* Sends a draw whose arrays share one block, which starts with the position. */
void draws_send_interleaved(fl_context *context, const struct draw *draw);

/* Sends one run, which uses the vertices in `range`. `indices` may be NULL, and otherwise the run
 * starts at its first. */
void draws_send(fl_context *context, struct run run, struct index_range range,
                const struct source *sources, size_t source_count, const struct source *indices);
