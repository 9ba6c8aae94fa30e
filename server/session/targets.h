/* What a context draws on and reads from: its surfaces, or its framebuffer objects. */
#pragma once

#include "server/engines/rows.h"
#include "server/session/context.h"

/* With no surface, a target has no buffer and no pixel. */
struct target draw_target(struct context *context);

/* Its one colour is the read buffer. */
struct target read_target(struct context *context);

/* The buffer of a read target that has pixels of a format. Its resource may be NULL. */
struct slice read_slice(const struct target *target, GLenum format);

/* Notes that the context writes these buffers. False if drawing on its surface is being skipped. */
bool target_note_writes(struct context *context, GLbitfield buffers);

/* Notes that the context copies from a buffer of its read target. */
void target_note_capture(struct context *context, const struct resource *buffer);
