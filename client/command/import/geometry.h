/* Takes the triangles out of Assimp's scene. */
#pragma once

#include <assimp/scene.h>

#include "client/command/import/formats.h"
#include "client/command/model/model.h"

/* Gives up on faces that Assimp has let through, and that it would itself stumble over. */
void geometry_check(const struct aiScene *scene);

/* Adds every mesh of every node, where the nodes put it, with its material. */
void geometry_gather(struct model *model, const struct aiScene *scene, const char *path,
                     const struct mesh_notes *notes);
