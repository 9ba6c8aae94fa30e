/* The variables that put the drop-in libraries in a program's way. */
#pragma once

#include "proto/base/common.h"

/* Sets them in this process's environment. With `preload`, they hold even behind a launcher that
 * replaces LD_LIBRARY_PATH. False after a complaint. */
bool drop_ins_use(bool preload);

/* The names of those that are set without `preload`. NULL ends them. */
extern const char *const drop_in_variables[];

/* Makes the files that the library's variables name independent of the current folder. */
void drop_ins_anchor_paths(void);
