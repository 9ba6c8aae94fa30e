/* The depth and the mask of a frame. They have one sample a pixel, since the mean of two distances
 * or of two objects' numbers is neither. */
#pragma once

#include "client/command/scene/uploads.h"

/* Objects are those of the scene, or those inside a bare mesh. */
size_t scene_count_objects(const struct scene *scene);

/* Draws into the current surface, which has the scene's size. */
void layers_draw(const struct scene *scene, const struct uploaded *uploaded, size_t frame);

/* These then read it, as source.h describes the layers. */
void layers_read_depth(const struct scene *scene, size_t frame, float *depths);
void layers_read_mask(const struct scene *scene, uint32_t *numbers);
