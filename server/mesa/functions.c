#include "server/mesa/functions.h"

#include <string.h>

#include "server/mesa/platform/platform.h"

struct gl_functions gl;

/* In the order of the members. */
static const char *const names[] = {
#define FUNCTION(result, name, parameters, arguments) "gl" #name,
#define ALIAS(...)
#include <functions.inc>
#include <gl3_functions.inc>
#define NAME(name, parameters) "gl" #name,
    ENGINE_FUNCTIONS(NAME)};
_Static_assert(sizeof gl == COUNT_OF(names) * sizeof(platform_function), "each member has a name");

bool functions_load(void)
{
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        platform_function function = platform->function_named(names[i]);
        if (!function)
            return false;
        memcpy((char *)&gl + i * sizeof function, &function, sizeof function);
    }
    return true;
}
