/* Cuts polygons into triangles. */
#pragma once

#include "client/command/model/model.h"

/* Writes the indices of count - 2 triangles, which are wound as the polygon is. */
void triangulate(uint32_t *triangles, const struct vertex *vertices, const uint32_t *polygon,
                 size_t count);
