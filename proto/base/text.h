/* Makes text from a file or a peer harmless in a log and on a terminal, with "?" for what is not.
 */
#pragma once

#include <stddef.h>

/* Replaces control characters, which leaves one line. Letters beyond ASCII stay. */
void make_one_line(char *text);

/* Replaces all but printable ASCII. */
void make_printable(char *text);

/* Does that to a copy, which is cut to fit. `text` ends at a zero byte, and no more than `capacity`
 * bytes of it are read. */
void copy_printable(char *out, size_t capacity, const char *text);
