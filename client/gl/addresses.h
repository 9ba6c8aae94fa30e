/* Finds GL functions by name. */
#pragma once

#include <stddef.h>

struct named_function {
    const char *name;
    void (*function)(void);
};

/* These turn a generated list of functions into a table of them. */
#define FUNCTION(result, name, parameters, arguments) {"gl" #name, (void (*)(void))fl##name},
#define ALIAS(result, name, parameters, arguments, core) {"gl" #name, (void (*)(void))fl##core},

/* NULL if the table does not have the name, or that is NULL. */
void (*find_function(const struct named_function *table, size_t count, const char *name))(void);
