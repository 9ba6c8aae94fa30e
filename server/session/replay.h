/* Draws a surface's journal again, on Mesa. */
#pragma once

#include "server/session/context.h"
#include "server/session/surface.h"

/* Leaves the surface's planes in the context's group, with all that the journal draws on them.
 * False if memory ran out. */
bool replay_on_mesa(struct surface *surface, struct context *context);
