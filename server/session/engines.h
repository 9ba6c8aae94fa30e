/* Chooses the engine for each command that draws. Those that return a GLenum give the GL error. */
#pragma once

#include "server/session/context.h"

GLenum engines_draw(struct context *context, struct geometry *geometry);
GLenum engines_clear(struct context *context, GLbitfield buffers);
GLenum engines_bitmap(struct context *context, const struct call *call);

/* For a call that has CALL_DRAWS. */
GLenum engines_forward_drawing(struct context *context, const struct call *call);

/* Waits for all that the context has drawn. */
void engines_finish(struct context *context);

/* Readies Mesa to draw for the context, because of `reason`. Besides what the state lets fragments
 * write, the command writes the `direct` buffers. False if it is not to be drawn after all. */
bool engines_enter_mesa(struct context *context, const char *reason, GLbitfield direct);
