/* Whole files in memory. What returns an int gives 0 or an errno value. */
#pragma once

#include "proto/base/bytes.h"

/* Reads a file of at most `limit` bytes. A zero byte follows the contents. The caller destroys
 * them, after a failure too. */
int file_read(const char *path, size_t limit, struct bytes *contents);

/* Makes what file_read gave into UTF-8 with no byte-order mark and with line feeds, if it is text
 * in UTF-8, UTF-16 or UTF-32 with any system's line ends. False if its encoding is broken. */
bool text_normalize(struct bytes *contents);

int write_all(int file, const void *data, size_t size);

/* Makes or replaces a file, and the folders above it. Nobody ever sees a part of it. */
int file_replace(const char *path, const void *data, size_t size);
