/* The greatest orders that the program has given its evaluators, which bound a server's answers. */
#pragma once

#include "proto/state/machine.h"

struct extents {
    GLint map_order[2 * EVALUATOR_MAPS][2];
};

void extents_note(struct extents *extents, const struct call *call);
bool extents_allow_map(const struct extents *extents, GLenum target, const GLint order[2]);
