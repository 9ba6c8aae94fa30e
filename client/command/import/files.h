/* Reads a mesh's file, and finds those that it names as other systems would find them. */
#pragma once

#include "proto/base/bytes.h"

/* These give up on a file that cannot be read, is empty, or only stands in for a mesh. A zero byte
 * follows the contents. The second reads just the first MiB, and gives the size of the whole. */
struct bytes load_mesh(const char *path);
struct bytes load_mesh_start(const char *path, size_t *size);

/* The file that the one at `path` calls `name`, for the caller to free, or NULL. The name may be a
 * URL's, be quoted, or lead through folders on its author's machine. */
char *find_named(const char *path, const char *name);

/* Reads that file, for the caller to destroy. False if it cannot. */
bool load_named(const char *path, const char *name, struct bytes *contents);
