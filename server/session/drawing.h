/* The calls that draw, once the state machine has checked them. */
#pragma once

#include "server/session/context.h"

/* A command for the engines, with nothing to draw yet. It tells them of the state's changes. */
struct command drawing_command(struct context *context, const struct target *target);

/* Recordings rely on this reckoning, in which any draw writes colours. */
GLbitfield buffers_written(const struct gl_state *state);

/* Returns the GL error, which only a shader can cause. */
GLenum drawing_draw(struct context *context, struct geometry *geometry);

void drawing_clear(struct context *context, GLbitfield buffers);
void drawing_blit(struct context *context, const union arg *args);

/* Waits for all that has been drawn on the context's target. */
void drawing_finish(struct context *context);

/* Gives Mesa the context's state and program, for work that touches no pixel. */
bool drawing_sync_mesa(struct context *context, const char *reason);
