/* A queued command, with its own copy of all that the caller may change. */
#pragma once

#include "proto/state/runs.h"
#include "server/native/mesh/mesh.h"
#include "server/native/state/render_state.h"

struct operation {
    struct operation *next;
    const struct render_state *render;
    uint64_t primitive_count;
    const struct primitive *primitive; /* Of a clear or of pixels, which count as one primitive. */
    enum order order;
    uint32_t first_rank;
    /* Commands in a row share this number if their primitives may be mixed in any way. */
    uint32_t sequence;

    /* The rest is for draws. */
    struct draw draw;
    bool repeats;      /* Its black triangles can change nothing. See pass/history.h. */
    struct mesh *mesh; /* If there is one, the command holds it, and each run is a meshlet. */
    float modelview[16];
    float current[SLOT_GENERIC][4];
    float material[2 * MATERIAL_PROPERTIES][4];
    struct array arrays[];
};

/* A place in the queue. */
struct cursor {
    const struct operation *operation;
    uint32_t run;
    uint32_t primitive; /* In the run. */
    uint64_t passed;    /* How many of the command's primitives lie before it. */
};

static inline void next_operation(struct cursor *cursor)
{
    *cursor = (struct cursor){.operation = cursor->operation->next};
}

/* Moves a cursor on by up to `most` primitives, and returns how many there were. */
uint32_t cursor_skip(struct cursor *cursor, uint32_t most);
