/* A scene as GL calls, in the current context. A frame owes nothing to those before it, so that any
 * subset gives the same pictures. */
#pragma once

#include "client/command/scene/uploads.h"

/* Draws at the scene's size times its samples. The colours are weighted by alpha. False if memory
 * ran out. */
bool scene_draw(const struct scene *scene, const struct uploaded *uploaded, size_t frame);
