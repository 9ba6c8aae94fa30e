/* The sandbox's two filters. Each needs no_new_privs, and is false if the kernel lacks it. */
#pragma once

#include "server/sandbox/sandbox.h"

bool restrict_files(bool caches);
bool restrict_calls(enum file_access access);
