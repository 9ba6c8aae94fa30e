/* What the importer has to say of a file. Each is one line, without the file's name. */
#pragma once

#include "proto/base/common.h"

void warn_user(const char *format, ...) PRINTF_LIKE(1, 2);

/* The same, but each of the importer's warnings is given only the first time. */
void warn_once(const char *format, ...) PRINTF_LIKE(1, 2);

/* Ends the process, so that nothing here needs to be undone. */
_Noreturn void give_up(const char *format, ...) PRINTF_LIKE(1, 2);

/* Gives up unless an allocation worked. */
static inline void need_memory(bool got)
{
    if (!got)
        give_up("out of memory");
}
