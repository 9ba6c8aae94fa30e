/* A Batch message that grows command by command. */
#pragma once

#include <farlight.pb-c.h>

#include "proto/base/bytes.h"

/* All zeros is an empty one. */
struct batch {
    struct bytes bytes; /* Room for the message's start, and then the commands. */
    unsigned count;
};

/* False if memory ran out. */
bool batch_add(struct batch *batch, const Wire__Command *command);

/* Whether it should leave now, so that the server works while the program goes on. */
bool batch_is_due(const struct batch *batch);

/* Empties a batch that has commands, and returns it as a ClientMessage behind its length. The
 * bytes last until the next command is added. */
const uint8_t *batch_take(struct batch *batch, size_t *size);

void batch_destroy(struct batch *batch);
