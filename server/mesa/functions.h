/* Mesa's GL functions, as members of `gl`. They work once mesa_start has succeeded. */
#pragma once

#include "proto/calls/call.h"

/* Later functions with which the engine reaches its own objects past the client's bindings. */
#define ENGINE_FUNCTIONS(X)                                                                        \
    X(TextureImage2DEXT,                                                                           \
      (GLuint, GLenum, GLint, GLint, GLsizei, GLsizei, GLint, GLenum, GLenum, const void *))       \
    X(TextureSubImage2DEXT,                                                                        \
      (GLuint, GLenum, GLint, GLint, GLint, GLsizei, GLsizei, GLenum, GLenum, const void *))       \
    X(GetTextureSubImage, (GLuint, GLint, GLint, GLint, GLint, GLsizei, GLsizei, GLsizei, GLenum,  \
                           GLenum, GLsizei, void *))                                               \
    X(GetMultiTexImageEXT, (GLenum, GLenum, GLint, GLenum, GLenum, void *))                        \
    X(GetMultiTexParameterfvEXT, (GLenum, GLenum, GLenum, GLfloat *))                              \
    X(GetMultiTexLevelParameterivEXT, (GLenum, GLenum, GLint, GLenum, GLint *))                    \
    X(NamedFramebufferTexture2DEXT, (GLuint, GLenum, GLenum, GLuint, GLint))                       \
    X(NamedFramebufferParameteriEXT, (GLuint, GLenum, GLint))                                      \
    X(FramebufferDrawBuffersEXT, (GLuint, GLsizei, const GLenum *))                                \
    X(FramebufferReadBufferEXT, (GLuint, GLenum))                                                  \
    X(BindFramebufferEXT, (GLenum, GLuint))                                                        \
    X(BindRenderbufferEXT, (GLenum, GLuint))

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
