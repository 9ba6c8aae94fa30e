/* Mesa's GL functions, as members of `gl`. They work once mesa_use has succeeded. */
#pragma once

#include "proto/calls/call.h"

/* Later functions, which only the engine itself uses. */
#define ENGINE_FUNCTIONS(X)                                                                        \
    X(FramebufferParameteri, (GLenum, GLenum, GLint))                                              \
    X(SampleMaski, (GLuint, GLbitfield))

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are parts of declarations. */
struct gl_functions {
#define FUNCTION(result, name, parameters, arguments) result(*name) parameters;
#define ALIAS(...)
#include <functions.inc>
#undef FUNCTION
#undef ALIAS
#define MEMBER(name, parameters) void(*name) parameters;
    ENGINE_FUNCTIONS(MEMBER)
#undef MEMBER
};
/* NOLINTEND(bugprone-macro-parentheses) */

extern struct gl_functions gl;

/* False if Mesa lacks one. */
bool functions_load(void);

/* Makes a call whose wire form is its C form, and returns its result. It is generated. */
uint32_t mesa_invoke(enum opcode opcode, const union arg *args);
