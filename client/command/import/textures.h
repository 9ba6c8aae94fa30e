/* Finds and decodes a mesh's images, and makes their mipmaps. */
#pragma once

#include <assimp/scene.h>

#include "client/command/model/model.h"

/* Adds the image that a mesh at `path` calls `name`, unless the model has it, and gives its place.
 * `wanted` has its wrap modes, and whether it may have holes. NO_IMAGE after a warning. */
int32_t texture_load(struct model *model, const struct aiScene *scene, const char *path,
                     const char *name, const struct image *wanted);
