/* The GL functions that a drop-in library does not simply pass on to libfarlight. */
#pragma once

#include <farlight.h>
#include <gl3.h>
#include <stdbool.h>

/* Those that hand the program something from the server. Should the session fail on the way, the
 * program must not go on to use what never came. */
#define READ_BACKS(X)                                                                              \
    X(GetBufferSubData, (GLenum target, GLintptr offset, GLsizeiptr size, void *data),             \
      (target, offset, size, data))                                                                \
    X(GetCompressedTexImage, (GLenum target, GLint level, void *image), (target, level, image))    \
    X(GetQueryObjecti64v, (GLuint id, GLenum name, GLint64 * value), (id, name, value))            \
    X(GetQueryObjectui64v, (GLuint id, GLenum name, GLuint64 * value), (id, name, value))          \
    X(GetQueryObjectiv, (GLuint id, GLenum name, GLint * value), (id, name, value))                \
    X(GetQueryObjectuiv, (GLuint id, GLenum name, GLuint * value), (id, name, value))              \
    X(GetTexImage, (GLenum target, GLint level, GLenum format, GLenum type, void *pixels),         \
      (target, level, format, type, pixels))                                                       \
    X(ReadPixels,                                                                                  \
      (GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type, void *pixels), \
      (x, y, width, height, format, type, pixels))

#pragma GCC visibility push(default)

#define DECLARE(name, parameters, arguments) void dropin_gl##name parameters;
READ_BACKS(DECLARE)
#undef DECLARE
void *dropin_glMapBuffer(GLenum target, GLenum access);
void *dropin_glMapBufferRange(GLenum target, GLintptr offset, GLsizeiptr length, GLbitfield access);
GLint dropin_glRenderMode(GLenum mode);

/* Those that show a drawable or follow its size, in context.c. */
void dropin_glFlush(void);
void dropin_glFinish(void);
void dropin_glClear(GLbitfield mask);
void dropin_glViewport(GLint x, GLint y, GLsizei width, GLsizei height);

/* What a function does that farlight does not offer: it raises GL_INVALID_OPERATION, and says so
 * unless `said` is set. */
void dropin_absent(const char *name, bool *said);

#pragma GCC visibility pop

/* What stands in for one of libfarlight's functions, or else that function. */
void *stand_in_for(void *function);
