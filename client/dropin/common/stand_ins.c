#include "client/dropin/common/stand_ins.h"

#include <stdio.h>

#include "client/dropin/common/context.h"
#include "client/gl/front_end.h"

#define DEFINE(name, parameters, arguments)                                                        \
    void dropin_gl##name parameters                                                                \
    {                                                                                              \
        fl##name arguments;                                                                        \
        dropin_check_read_back();                                                                  \
    }
READ_BACKS(DEFINE)

void *dropin_glMapBuffer(GLenum target, GLenum access)
{
    void *data = flMapBuffer(target, access);
    dropin_check_read_back();
    return data;
}

void *dropin_glMapBufferRange(GLenum target, GLintptr offset, GLsizeiptr length, GLbitfield access)
{
    void *data = flMapBufferRange(target, offset, length, access);
    dropin_check_read_back();
    return data;
}

GLint dropin_glRenderMode(GLenum mode)
{
    GLint count = flRenderMode(mode);
    dropin_check_read_back();
    return count;
}

void dropin_absent(const char *name, bool *said)
{
    front_end_raise(GL_INVALID_OPERATION);
    if (!*said)
        fprintf(stderr, "farlight: the program calls %s, which farlight does not have\n", name);
    *said = true;
}

void *stand_in_for(void *function)
{
#define PAIR(name, ...) {(void *)fl##name, (void *)dropin_gl##name},
    static void *const pairs[][2] = {PAIR(Clear) PAIR(Finish) PAIR(Flush) PAIR(Viewport) PAIR(
        MapBuffer) PAIR(MapBufferRange) PAIR(RenderMode) READ_BACKS(PAIR)};
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (pairs[i][0] == function)
            return pairs[i][1];
    return function;
}
