/* Files as people save them: in UTF-8, UTF-16 or UTF-32, and with any system's line ends. */
#pragma once

#include "proto/base/bytes.h"

/* Reads a file of at most `limit` bytes, and returns 0 or an errno value. A zero byte follows the
 * contents. The caller destroys them, after a failure too. */
int file_load(const char *path, size_t limit, struct bytes *contents);

/* Makes what file_load gave into UTF-8 with no byte-order mark and with line feeds. False if its
 * encoding is broken. */
bool text_decode(struct bytes *contents);

/* Reads a file of tokens or of PEM, which holds at most 1 MiB. It gives the lines without the
 * space around them, and leaves out those that are blank or start with #. Returns NULL, or what is
 * wrong. The caller destroys the lines in either case. */
const char *secret_lines_read(const char *path, struct bytes *lines);

/* Wipes the bytes and frees them. */
void secret_destroy(struct bytes *secret);
