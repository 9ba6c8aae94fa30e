/* Finds GL functions by name. */
#include <farlight.h>
#include <string.h>

#include "proto/base/common.h"

static const struct {
    const char *name;
    void (*function)(void);
} functions[] = {
#define FUNCTION(result, name, parameters, arguments) {"gl" #name, (void (*)(void))fl##name},
#define ALIAS(result, name, parameters, arguments, core) {"gl" #name, (void (*)(void))fl##core},
#include <functions.inc>
};

void (*fl_get_proc_address(const char *name))(void)
{
    for (size_t i = 0; name && i < COUNT_OF(functions); i++)
        if (strcmp(functions[i].name, name) == 0)
            return functions[i].function;
    return NULL;
}
