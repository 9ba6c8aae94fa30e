/* The calls that read the framebuffer, and the accumulation buffer. None of them takes a picture
 * from the native pipeline unless it also draws. */
#pragma once

#include "server/session/context.h"

/* For a call that has CALL_READS. It returns the GL error. */
GLenum pixels_read(struct context *context, const struct call *call);

void pixels_accumulate(struct context *context, GLenum op, float value);
void pixels_clear_accum(struct context *context);
