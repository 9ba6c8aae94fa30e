/* Runs the commands of a context after OpenGL 2.1: on the state machine, and then in server/gl3. */
#pragma once

#include "server/session/context.h"

extern const struct machine_owner gl3_owner;

/* As run_draw. */
void gl3_run_draw(struct context *context, const Wire__Draw *wire);

/* As gl3_output_size. */
GLenum gl3_object_size(struct context *context, const struct call *call, size_t *size);
