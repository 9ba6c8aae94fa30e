/* File names. What these return as `char *` is the caller's to free. */
#pragma once

#include "proto/base/common.h"

/* What follows the last slash. */
const char *path_leaf(const char *path);

char *path_join(const char *folder, const char *name);

/* The path of what a file refers to as `name`, which is relative to that file unless absolute. */
char *path_beside(const char *file, const char *name);

/* Whether the name ends in a dot and one of the words in `extensions`, in either case. */
bool has_extension(const char *path, const char *extensions);

bool is_folder(const char *path);

/* Finds a file that was named on a system with backslashes and no letter case. NULL if there is
 * none. */
char *path_find(const char *path);
