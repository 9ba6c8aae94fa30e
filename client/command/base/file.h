/* Writes whole files. These give 0 or an errno value. */
#pragma once

#include "proto/base/common.h"

int write_all(int file, const void *data, size_t size);

/* Makes or replaces a file, and the folders above it. Nobody ever sees a part of it. */
int file_replace(const char *path, const void *data, size_t size);
