#include "client/dropin/common/functions.h"

#include <string.h>

#include "client/dropin/common/context.h"

void *dropin_find_function(const struct named_function *table, const char *name)
{
    while (table->name && strcmp(table->name, name) != 0)
        table++;
    return table->function;
}

void *dropin_function(const struct named_function *const *tables, size_t count, const char *name)
{
    static const struct named_function stand_ins[] = {
        NAMED_AS("glClear", dropin_glClear),
        NAMED_AS("glFinish", dropin_glFinish),
        NAMED_AS("glFlush", dropin_glFlush),
        NAMED_AS("glGetTexImage", dropin_glGetTexImage),
        NAMED_AS("glReadPixels", dropin_glReadPixels),
        NAMED_AS("glViewport", dropin_glViewport),
        {0},
    };
    if (!name)
        return NULL;
    void *function = dropin_find_function(stand_ins, name);
    for (size_t i = 0; !function && i < count; i++)
        function = dropin_find_function(tables[i], name);
    return function ? function : (void *)fl_get_proc_address(name);
}
