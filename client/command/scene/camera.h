/* Where things are in a frame, and how they are seen. */
#pragma once

#include "client/command/scene/scene.h"

/* The matrix that takes a model's positions into the world, at a frame or between two. */
void object_matrix(float matrix[16], const struct scene *scene, const struct scene_object *object,
                   double frame);

/* Once the models are loaded: finds a turntable's pivot, and gives a camera without a position the
 * nearest one from which every frame shows all of the objects. */
void scene_aim(struct scene *scene);

/* Whether the scene is a bare mesh whose faces are all single-sided and turned away at first. */
bool scene_shows_only_backs(const struct scene *scene);

struct view {
    float matrix[16]; /* From the world into eye space. */
    float projection[16];
    float near;
    float far;
};

struct view scene_view(const struct scene *scene, size_t frame);

/* Whether a model that the matrix takes into eye space lies wholly beyond the near plane. */
bool view_is_outside(const struct view *view, const float matrix[16]);
