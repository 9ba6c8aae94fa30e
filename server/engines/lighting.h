/* Lighting at every pixel, which only the native pipeline has. */
#pragma once

#include "server/engines/engines.h"

/* The setting for a draw that goes to the native pipeline, with its shadow maps up to date. NULL
 * if the draw is lit by vertex, or not at all. */
const struct pixel_lighting *lighting_for_native(struct engines *engines,
                                                 const struct command *command);

/* Takes a draw that goes to Mesa because of `reason`. */
void lighting_see_mesa(struct engines *engines, const struct command *command, const char *reason);
