/* The files that Assimp reads: found as other systems would find them, checked, and with their text
 * in the one form that it understands. The more it has read, the more time and memory it gets. */
#pragma once

#include <assimp/cfileio.h>

#include "client/command/import/formats.h"

/* Reads the mesh's own file. */
struct aiFileIO *files_init(const char *path, struct mesh_notes *notes);

/* Takes the contents over, and gives them to Assimp as the file of this name in any folder. */
void files_invent(const char *name, struct bytes contents);

/* Frees the files once Assimp has done, and lifts its limits. */
void files_finish(void);

/* Whether Assimp has read a file of materials. */
bool files_have_materials(void);

/* Reads a file that the mesh at `path` calls `name`, for the caller to destroy. False if it cannot.
 * The name may be a URL's, be quoted, or lead to a folder on its author's machine. */
bool files_read_named(const char *path, const char *name, struct bytes *contents);
