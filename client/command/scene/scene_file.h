/* Scene files. docs/scenes.md is their reference, and docs/scene.schema.json their schema. */
#pragma once

#include "client/command/scene/scene.h"

/* Reads a file into a new scene, but not yet the meshes that it names. False after a complaint. */
bool scene_file_read(struct scene *scene, const char *path);
