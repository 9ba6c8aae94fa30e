/* The environment that session processes get. */
#pragma once

#include "proto/base/common.h"

enum {
    MAX_VARIABLES = 64
};

/* Takes the drop-in libraries out of this process's environment. In a shell that has had
 * `farlight env`, sessions would load them in place of Mesa. */
void variables_forget_drop_ins(void);

/* The environment may hold secrets, so only what steers drawing and debugging is chosen. NULL ends
 * the list. */
void variables_choose(char *chosen[MAX_VARIABLES], bool huge_pages);
