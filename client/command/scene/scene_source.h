/* Meshes and scene files as sources of frames. */
#pragma once

#include "client/command/options.h"
#include "client/command/source.h"

struct source *mesh_source_open(const char *path, const struct look *look);
struct source *scene_source_open(const char *path, const struct look *look);
