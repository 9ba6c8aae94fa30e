/* The maps of evaluators, as glMap1 and glMap2 define them. */
#pragma once

#include "proto/state/machine.h"

struct evaluator {
    GLint order[2]; /* Along u and v. A map of one dimension has order 1 along v. */
    float domain[2][2];
    const float *points; /* Packed, with v varying faster. */
};

/* The map of a target that is valid. */
struct evaluator machine_evaluator(const struct machine *machine, GLenum target);
