#include "client/dropin/common/functions.h"

#include <string.h>

#include "client/dropin/common/stand_ins.h"
#include "client/gl3/front_end.h"

void *dropin_find_function(const struct named_function *table, const char *name)
{
    while (table->name && strcmp(table->name, name) != 0)
        table++;
    return table->function;
}

void *dropin_function(const struct named_function *const *tables, size_t count, const char *name)
{
    if (!name)
        return NULL;
    void *function = NULL;
    for (size_t i = 0; !function && i < count; i++)
        function = dropin_find_function(tables[i], name);
    return function ? function : stand_in_for((void *)gl3_function_named(name));
}
