/* Passes the calls that the state machine hands back on to Mesa. The context must be in use. */
#pragma once

#include "server/mesa/context.h"

/* Mesa knows names with more values than pname_count gives, so the memory behind each output has
 * this much beyond its size, and each input that a name sizes has room for four doubles. */
#define OUTPUT_SLACK (4 * KIB)

/* The attribute groups of which Mesa alone has a part. */
#define FOREIGN_GROUPS                                                                             \
    (GL_COLOR_BUFFER_BIT | GL_CURRENT_BIT | GL_EVAL_BIT | GL_MULTISAMPLE_BIT | GL_PIXEL_MODE_BIT | \
     GL_POINT_BIT | GL_POLYGON_STIPPLE_BIT | GL_TEXTURE_BIT)

/* The bytes that a call will write to an output of SIZE_OF_OBJECT, or its GL error. */
GLenum mesa_output_size(struct mesa_context *context, const struct call *call, size_t *size);

/* Makes a call whose pointers have been checked, and returns its GL error. */
GLenum mesa_forward(struct mesa_context *context, const struct call *call, uint32_t *result);

/* What the selection or feedback buffer holds after glRenderMode has left `mode` with `result`. */
const void *mesa_render_records(const struct mesa_context *context, GLenum mode, GLint result,
                                size_t *size);
