/* Mesa's GL functions, as members of `gl`. They work once mesa_use has succeeded. */
#pragma once

#include <gl3.h>

#include "proto/calls/call.h"

/* Later functions, which only the engine itself uses. */
#define ENGINE_FUNCTIONS(X)                                                                        \
    X(FramebufferParameteri, (GLenum, GLenum, GLint))                                              \
    X(TextureImage2DEXT,                                                                           \
      (GLuint, GLenum, GLint, GLint, GLsizei, GLsizei, GLint, GLenum, GLenum, const void *))       \
    X(TextureSubImage2DEXT,                                                                        \
      (GLuint, GLenum, GLint, GLint, GLint, GLsizei, GLsizei, GLenum, GLenum, const void *))       \
    X(GetTextureSubImage, (GLuint, GLint, GLint, GLint, GLint, GLsizei, GLsizei, GLsizei, GLenum,  \
                           GLenum, GLsizei, void *))                                               \
    X(NamedRenderbufferStorageMultisampleEXT, (GLuint, GLsizei, GLenum, GLsizei, GLsizei))         \
    X(NamedFramebufferTexture2DEXT, (GLuint, GLenum, GLenum, GLuint, GLint))                       \
    X(NamedFramebufferRenderbufferEXT, (GLuint, GLenum, GLenum, GLuint))                           \
    X(FramebufferDrawBuffersEXT, (GLuint, GLsizei, const GLenum *))                                \
    X(FramebufferReadBufferEXT, (GLuint, GLenum))                                                  \
    X(BlitNamedFramebuffer, (GLuint, GLuint, GLint, GLint, GLint, GLint, GLint, GLint, GLint,      \
                             GLint, GLbitfield, GLenum))                                           \
    X(NamedBufferDataEXT, (GLuint, GLsizeiptr, const void *, GLenum))                              \
    X(NamedBufferSubDataEXT, (GLuint, GLintptr, GLsizeiptr, const void *))                         \
    X(GetNamedBufferSubDataEXT, (GLuint, GLintptr, GLsizeiptr, void *))

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are parts of declarations. */
struct gl_functions {
#define FUNCTION(result, name, parameters, arguments) result(*name) parameters;
#define ALIAS(...)
#include <functions.inc>
#include <gl3_functions.inc>
#undef FUNCTION
#undef ALIAS
#define MEMBER(name, parameters) void(*name) parameters;
    /* NOLINTNEXTLINE(readability-identifier-naming): these are GL's names. */
    ENGINE_FUNCTIONS(MEMBER)
#undef MEMBER
};
/* NOLINTEND(bugprone-macro-parentheses) */

extern struct gl_functions gl;

/* False if Mesa lacks one. */
bool functions_load(void);

/* Makes a call whose wire form is its C form, and returns its result. It is generated. */
uint32_t mesa_invoke(enum opcode opcode, const union arg *args);
