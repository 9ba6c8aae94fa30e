/* Saves whole files. */
#pragma once

#include "proto/base/common.h"

/* Makes or replaces a file, and the folders above it. Nobody ever sees a part of it. Returns 0
 * or an errno value. */
int file_replace(const char *path, const void *data, size_t size);
