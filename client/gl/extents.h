/* How large the program has made the objects that it can read back whole. A query for one has no
 * argument for its size, so this is what keeps a server's answer inside the program's memory. */
#pragma once

#include "proto/state/machine.h"

enum {
    PIXEL_MAP_COUNT = GL_PIXEL_MAP_A_TO_A - GL_PIXEL_MAP_I_TO_I + 1
};

/* The most that was ever asked for, whether or not GL took it. All zeros is a fresh context's. */
struct extents {
    GLint pixel_map_size[PIXEL_MAP_COUNT];
    GLint map_order[2 * EVALUATOR_MAPS][2];
};

/* Follows a call that a context's mirror has run. `textures` belongs to the contexts that share
 * objects, and owns its values. False if memory ran out. */
bool extents_note(struct extents *extents, struct map *textures, const struct machine *mirror,
                  const struct call *call);

/* The greatest sides that a level of the bound texture can have. */
void extents_of_level(const struct map *textures, const struct machine *mirror, GLenum target,
                      GLint level, GLint sides[3]);

bool extents_allow_map(const struct extents *extents, GLenum target, const GLint order[2]);
bool extents_allow_pixel_map(const struct extents *extents, GLenum map, GLint size);
