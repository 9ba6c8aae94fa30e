/* What the command says on standard error. */
#pragma once

#include "proto/base/common.h"

enum {
    EXIT_USAGE = 2
};

/* Prints "farlight: " and the text as one line, whatever control characters a file's name or
 * contents have put into it. Any thread may call it. It returns false, for the caller to return. */
bool complain(const char *format, ...) PRINTF_LIKE(1, 2);

/* The text of this thread's last complaint. */
const char *last_complaint(void);

/* Shows a line that the next one of either kind replaces, or erases it if `text` is NULL. It is
 * for a terminal. */
void show_passing_line(const char *text);
