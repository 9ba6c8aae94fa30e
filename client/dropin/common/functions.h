/* Finding functions by name, for the doors' GetProcAddress. */
#pragma once

#include <stddef.h>

#pragma GCC visibility push(default)

/* A table of them ends with an empty one. */
struct named_function {
    const char *name;
    void *function;
};

/* clang-format off */
#define NAMED_AS(name, function) {name, (void *)(function)}
/* clang-format on */
#define NAMED(function) NAMED_AS(#function, function)

/* NULL if the table lacks it. */
void *dropin_find_function(const struct named_function *table, const char *name);

/* Looks in a door's tables, and then among the GL functions. */
void *dropin_function(const struct named_function *const *tables, size_t count, const char *name);

#pragma GCC visibility pop
