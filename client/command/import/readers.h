/* The formats. Each reader gives the builder all that its file shows, warns of what it leaves out,
 * and gives up on a file that it cannot trust. */
#pragma once

#include "client/command/import/builder.h"

void read_obj(struct builder *builder, const char *path);
void read_ply(struct builder *builder, const char *path);
void read_stl(struct builder *builder, const char *path);
void read_gltf(struct builder *builder, const char *path);

/* Any other format that Assimp knows. `advice` is NULL, or what to say if it fails. */
void read_with_assimp(struct builder *builder, const char *path, const char *advice);
