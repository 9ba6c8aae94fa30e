/* The sandbox's two filters. Each needs no_new_privs, and is false if the kernel lacks it. */
#pragma once

#include <stdbool.h>

bool restrict_files(void);
bool restrict_calls(bool may_open);
