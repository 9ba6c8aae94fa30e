/* Scene files. docs/scenes.md is their reference, and docs/scene.schema.json their schema. */
#pragma once

#include <jansson.h>

#include "client/command/scene/scene.h"

/* Reads a file into a new scene, but not yet the meshes that it names. False after a complaint. */
bool scene_file_read(struct scene *scene, const char *path);

/* The two halves of that. The first gives NULL after a complaint. */
json_t *scene_file_parse(const char *path);
bool scene_file_take(struct scene *scene, json_t *value, const char *path);
