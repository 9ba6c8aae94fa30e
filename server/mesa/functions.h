/* Mesa's GL functions, as members of `gl`. They work once mesa_use has succeeded. */
#pragma once

#include "proto/calls/call.h"

/* Later functions with which the engine reaches its own objects without binding them. */
#define ENGINE_FUNCTIONS(X)                                                                        \
    X(TextureImage1DEXT,                                                                           \
      (GLuint, GLenum, GLint, GLint, GLsizei, GLint, GLenum, GLenum, const void *))                \
    X(TextureImage2DEXT,                                                                           \
      (GLuint, GLenum, GLint, GLint, GLsizei, GLsizei, GLint, GLenum, GLenum, const void *))       \
    X(TextureImage3DEXT, (GLuint, GLenum, GLint, GLint, GLsizei, GLsizei, GLsizei, GLint, GLenum,  \
                          GLenum, const void *))                                                   \
    X(TextureSubImage1DEXT, (GLuint, GLenum, GLint, GLint, GLsizei, GLenum, GLenum, const void *)) \
    X(TextureSubImage2DEXT,                                                                        \
      (GLuint, GLenum, GLint, GLint, GLint, GLsizei, GLsizei, GLenum, GLenum, const void *))       \
    X(TextureSubImage3DEXT, (GLuint, GLenum, GLint, GLint, GLint, GLint, GLsizei, GLsizei,         \
                             GLsizei, GLenum, GLenum, const void *))                               \
    X(TextureParameterfvEXT, (GLuint, GLenum, GLenum, const GLfloat *))                            \
    X(TextureParameteriEXT, (GLuint, GLenum, GLenum, GLint))                                       \
    X(BindMultiTextureEXT, (GLenum, GLenum, GLuint))                                               \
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
