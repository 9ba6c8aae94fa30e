/* Reads and writes whole files. What gives an int gives 0 or an errno value. */
#pragma once

#include "proto/base/common.h"

/* False if the file fails or ends first. */
bool read_exactly(int file, void *data, size_t size);

int write_all(int file, const void *data, size_t size);

/* Makes or replaces a file, and the folders above it. Nobody ever sees a part of it. */
int file_replace(const char *path, const void *data, size_t size);
