/* A queued command, with its own copy of all that the caller may change. */
#pragma once

#include "server/native/shape.h"
#include "server/native/weld.h"

struct command {
    struct command *next;
    const struct style *style;
    uint64_t primitive_count;
    const struct shape *shape; /* Of a clear or a bitmap, which counts as one primitive. */

    /* The rest is for draws. */
    struct draw draw;
    struct weld *weld; /* If there is one, the command uses it, and the draw points into it. */
    float modelview[16];
    float current[SLOT_GENERIC][4];
    float material[2 * MATERIAL_PROPERTIES][4];
    struct array arrays[];
};

/* A place in the queue. */
struct cursor {
    const struct command *command;
    uint32_t run;
    uint32_t primitive; /* In the run. */
};

/* The points, lines or triangles that a run makes. */
static inline uint32_t run_primitives(const struct run *run)
{
    uint32_t count = run->count;
    switch (run->mode) {
    case GL_POINTS:
        return count;
    case GL_LINES:
        return count / 2;
    case GL_LINE_LOOP:
        return count < 2 ? 0 : count;
    case GL_LINE_STRIP:
        return count < 2 ? 0 : count - 1;
    case GL_TRIANGLES:
        return count / 3;
    case GL_QUADS:
        return count / 4 * 2;
    case GL_QUAD_STRIP:
        return count < 4 ? 0 : count / 2 * 2 - 2;
    default:
        return count < 3 ? 0 : count - 2;
    }
}

/* The vertices in each of a run's primitives. */
static inline unsigned run_arity(const struct run *run)
{
    return run->mode == GL_POINTS ? 1 : run->mode <= GL_LINE_STRIP ? 2 : 3;
}
