/* The commands for lighting beyond OpenGL's. */
#pragma once

#include "server/session/parts.h"

void run_lighting(struct session *session, const Wire__Lighting *wire);

/* Says once that Mesa has lit by vertex what was to be lit per pixel. */
void lighting_own_up(struct session *session);
