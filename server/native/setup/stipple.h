/* The line stipple: section 3.4.2 of the OpenGL 2.1 specification. */
#pragma once

#include "server/native/setup/setup.h"
#include "server/native/vertex/chunk.h"

/* The counter runs on along a strip, of which a job may get only the end. So each thread follows
 * the strip by itself, and since its jobs come in order, does so only once in a round. */
struct stipple_walk {
    uint64_t round;
    struct cursor cursor;
    uint32_t counter; /* At the cursor. */
};

/* The counter at the start of one of the chunk's primitives. */
uint32_t stipple_walk_to(struct stipple_walk *walk, uint64_t round, const struct chunk *chunk,
                         uint32_t number);

/* Sets up each dash as a line of its own, as llvmpipe does, and moves the setup's counter on. */
void stipple_line(struct primitive_setup *setup, struct vertex from, struct vertex to);
