/* The files that Assimp reads: found as other systems would find them, checked, and with their text
 * in the one form that it understands. The more it has read, the more time and memory it gets. */
#pragma once

#include <assimp/cfileio.h>

#include "proto/base/bytes.h"

/* Reads the mesh's own file. Its coordinates may be made relative to another `origin`. */
struct aiFileIO *files_init(const char *path, double origin[3]);

/* Frees the files once Assimp has done, and lifts its limits. */
void files_finish(void);

/* Whether Assimp has read a file of materials. */
bool files_have_materials(void);

/* Reads a file that the mesh refers to, for the caller to destroy. False if it cannot. */
bool files_read_companion(const char *path, struct bytes *contents);
