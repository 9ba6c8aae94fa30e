/* The shapes that a scene can have without a mesh file. Each lies within -1 and 1 on every axis,
 * and is cut finely enough for a spot light, which is computed only at vertices. */
#pragma once

#include "client/command/model/model.h"

/* NULL ends them. */
extern const char *const shape_names[];

/* Makes the shape with that place in shape_names. NULL, or what went wrong. */
const char *shape_make(struct model *model, size_t shape);
