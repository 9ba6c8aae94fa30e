/* A level ground under a scene's objects, of which only their shadows show. */
#pragma once

#include "client/command/scene/shadows.h"

/* It comes after the opaque objects, with blending on, and fills only what they have left empty. */
void ground_draw(const struct scene *scene, const struct view *view, const struct showing *showings,
                 const struct shadows *shadows);
