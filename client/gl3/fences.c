/* Sync objects. The server runs a session's commands in order, and all that a program can see of
 * them comes by later commands. So every fence counts as signalled, and none crosses the wire. */
#include "client/gl/calls.h"
#include "client/gl3/context.h"

static bool exists(const fl_context *context, GLsync sync)
{
    return map_get(&context->group->gl3->fences, (uintptr_t)sync);
}

GLsync flFenceSync(GLenum condition, GLbitfield flags)
{
    fl_context *context = context_enter_for(OP_FenceSync);
    if (!context)
        return NULL;
    uintptr_t name = ++context->group->last_name[NAMES_SYNC] + BIT(32);
    GLenum error = condition != GL_SYNC_GPU_COMMANDS_COMPLETE ? GL_INVALID_ENUM
                   : flags                                    ? GL_INVALID_VALUE
                                                              : GL_NO_ERROR;
    if (!error && !map_put(&context->group->gl3->fences, name, context->group))
        error = GL_OUT_OF_MEMORY;
    context_leave(context, error);
    return error ? NULL : (GLsync)name; // NOLINT(performance-no-int-to-ptr): a handle
}

GLboolean flIsSync(GLsync sync)
{
    fl_context *context = context_enter_for(OP_IsSync);
    if (!context)
        return GL_FALSE;
    bool found = exists(context, sync);
    context_leave(context, GL_NO_ERROR);
    return found;
}

void flDeleteSync(GLsync sync)
{
    fl_context *context = context_enter_for(OP_DeleteSync);
    if (context)
        context_leave(context, !sync || map_take(&context->group->gl3->fences, (uintptr_t)sync)
                                   ? GL_NO_ERROR
                                   : GL_INVALID_VALUE);
}

/* A program that waits means not to run ahead, so it is kept in step as at a glFinish. */
GLenum flClientWaitSync(GLsync sync, GLbitfield flags, GLuint64 timeout)
{
    fl_context *context = context_enter_for(OP_ClientWaitSync);
    if (!context)
        return GL_WAIT_FAILED;
    bool valid = exists(context, sync) && !(flags & ~(GLbitfield)GL_SYNC_FLUSH_COMMANDS_BIT);
    if (valid && timeout)
        calls_pace(context);
    context_leave(context, valid ? GL_NO_ERROR : GL_INVALID_VALUE);
    return valid ? GL_ALREADY_SIGNALED : GL_WAIT_FAILED;
}

void flWaitSync(GLsync sync, GLbitfield flags, GLuint64 timeout)
{
    fl_context *context = context_enter_for(OP_WaitSync);
    if (context)
        context_leave(context, exists(context, sync) && !flags && timeout == GL_TIMEOUT_IGNORED
                                   ? GL_NO_ERROR
                                   : GL_INVALID_VALUE);
}

void flGetSynciv(GLsync sync, GLenum pname, GLsizei count, GLsizei *length, GLint *values)
{
    /* From GL_OBJECT_TYPE on. */
    static const GLint answers[] = {GL_SYNC_FENCE, GL_SYNC_GPU_COMMANDS_COMPLETE, GL_SIGNALED, 0};
    fl_context *context = context_enter_for(OP_GetSynciv);
    if (!context)
        return;
    GLenum error = !exists(context, sync) || count < 0           ? GL_INVALID_VALUE
                   : pname - GL_OBJECT_TYPE >= COUNT_OF(answers) ? GL_INVALID_ENUM
                                                                 : GL_NO_ERROR;
    if (!error && count)
        *values = answers[pname - GL_OBJECT_TYPE];
    if (!error && length)
        *length = count > 0;
    context_leave(context, error);
}
