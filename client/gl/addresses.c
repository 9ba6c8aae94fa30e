#include "client/gl/addresses.h"

#include <farlight.h>
#include <string.h>

#include "proto/base/common.h"

void (*find_function(const struct named_function *table, size_t count, const char *name))(void)
{
    for (size_t i = 0; name && i < count; i++)
        if (strcmp(table[i].name, name) == 0)
            return table[i].function;
    return NULL;
}

void (*fl_get_proc_address(const char *name))(void)
{
    static const struct named_function functions[] = {
#include <functions.inc>
    };
    return find_function(functions, COUNT_OF(functions), name);
}
