/* Meshes and scene files as sources of pictures. */
#pragma once

#include "client/command/scene/scene.h"
#include "client/command/source.h"

/* Reads a scene file, or makes a scene of a mesh, and applies the look. False after a complaint.
 * The scene is to be destroyed either way. */
bool scene_open(struct scene *scene, const char *path, const struct look *look);

/* Loads the meshes of a scene that is open, and places its camera. False after a complaint. */
bool scene_prepare(struct scene *scene, const struct look *look);

struct source *scene_source_open(const char *path, const struct look *look);
