/* Bins triangles, lines and points for a multisampled target. */
#pragma once

#include "server/native/setup/stipple.h"

/* Bins all of a chunk's surviving triangles, in order. */
void multisample_survivors(struct chunk *chunk, struct binner *binner, struct stipple_walk *walk);

/* As setup_triangle. */
void multisample_triangle(const struct primitive_setup *setup, const struct vertex vertices[3]);

/* Two triangles that are part of a line or a point, and so are neither offset nor stippled. */
void multisample_strip(const struct primitive_setup *setup, const struct vertex corners[4]);

/* A rectangle around a line, and a square around a point. */
void multisample_line(const struct primitive_setup *setup, struct vertex from, struct vertex to,
                      float width);
void multisample_point(const struct primitive_setup *setup, struct vertex vertex, float size);
