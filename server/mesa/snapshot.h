/* Copies one texture out of Mesa, and back in. */
#pragma once

#include "server/mesa/textures.h"

/* Reads the texture that the context in use has bound to a unit's 1D or 2D target. It takes the
 * texels of `earlier`, which may be NULL, if they cover the same levels. With no snapshot, either
 * `obstacle` is set or the texture is incomplete. */
struct snapshot *snapshot_take(unsigned unit, enum texture_target target,
                               const struct snapshot *earlier, const char **obstacle);

/* Makes the active unit's texture equal to a snapshot. False if memory ran out. */
bool snapshot_put(const struct snapshot *snapshot);
