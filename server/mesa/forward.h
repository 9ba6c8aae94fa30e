/* Passes the calls that the state machine hands back on to Mesa, whose context must be in use. */
#pragma once

#include "server/mesa/programs.h"

/* Mesa knows names with more values than pname_count gives, so the memory behind each output has
 * this much beyond its size, and each input that a name sizes has room for four doubles. */
#define OUTPUT_SLACK (4 * KIB)

/* The bytes that a glGetUniform will write, or its GL error. */
GLenum mesa_uniform_size(GLuint program, GLint location, size_t *size);

/* Makes a call whose pointers have been checked, and returns its GL error. */
GLenum mesa_forward(struct programs *programs, const struct call *call, uint32_t *result);

/* Reads the raster position that a glRasterPos has just set. */
void mesa_fetch_raster(struct raster_position *raster);
