/* GL functions as members of `gl`, so that one piece of code can call Mesa or farlight. */
#pragma once

#include <farlight.h>

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are parts of declarations. */
extern struct gl_functions {
#define FUNCTION(result, name, parameters, arguments) result(*name) parameters;
#define ALIAS(...)
#include <functions.inc>
#undef FUNCTION
#undef ALIAS
} gl;
/* NOLINTEND(bugprone-macro-parentheses) */

void gl_load(void (*(*find)(const char *name))(void));
