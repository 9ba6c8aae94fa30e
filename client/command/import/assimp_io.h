/* Runs Assimp on files in memory, and on those that they name. The more it has read, the more time
 * and memory it gets. */
#pragma once

#include <assimp/cimport.h>
#include <assimp/scene.h>

#include "proto/base/common.h"

struct given_file {
    const char *path;
    const void *data;
    size_t size;
};

/* Imports the first of the files. NULL if that fails, and aiGetErrorString then says why. */
const struct aiScene *assimp_import(const struct given_file *files, size_t count);
