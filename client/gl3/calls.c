/* The remaining calls whose wire form is not their C form, or that have none. */
#include "client/gl/calls.h"

#include <string.h>

#include "client/gl3/context.h"

void flGenSamplers(GLsizei count, GLuint *samplers)
{
    names_generate(OP_GenSamplers, NAMES_SAMPLER, count, samplers);
}

void flGenTransformFeedbacks(GLsizei n, GLuint *ids)
{
    names_generate(OP_GenTransformFeedbacks, NAMES_TRANSFORM_FEEDBACK, n, ids);
}

void flGetUniformuiv(GLuint program, GLint location, GLuint *params)
{
    programs_get_uniform(OP_GetUniformuiv, program, location, params);
}

void flTransformFeedbackVaryings(GLuint program, GLsizei count, const GLchar *const *varyings,
                                 GLenum bufferMode)
{
    fl_context *context = context_enter_for(OP_TransformFeedbackVaryings);
    if (!context)
        return;
    struct bytes names = {0};
    bool joined = true;
    for (GLsizei i = 0; joined && i < count; i++)
        joined =
            bytes_append(&names, varyings[i], strlen(varyings[i])) && bytes_append(&names, "\n", 1);
    GLenum error = count < 0                               ? GL_INVALID_VALUE
                   : joined && bytes_append(&names, "", 1) ? GL_NO_ERROR
                                                           : GL_OUT_OF_MEMORY;
    union arg args[] = {{.u = program}, {.in = names.data}, {.u = bufferMode}};
    if (!error)
        calls_run(context, &(struct call){OP_TransformFeedbackVaryings, args});
    bytes_destroy(&names);
    context_leave(context, error);
}

/* The index of an active uniform's own name needs no question. */
static bool find_uniform(const Wire__Description *description, const char *name, GLuint *index)
{
    for (size_t i = 0; description && i < description->n_uniforms; i++) {
        if (strcmp(description->uniforms[i]->name, name) == 0) {
            *index = (GLuint)i;
            return true;
        }
    }
    return false;
}

void flGetUniformIndices(GLuint program, GLsizei uniformCount, const GLchar *const *uniformNames,
                         GLuint *uniformIndices)
{
    fl_context *context = context_enter_for(OP_GetUniformIndices);
    if (!context)
        return;
    for (GLsizei i = 0; i < uniformCount; i++) {
        union arg args[] = {{.u = program}, {.in = uniformNames[i]}, {.out = &uniformIndices[i]}};
        if (!find_uniform(programs_description(context, program), uniformNames[i],
                          &uniformIndices[i]))
            calls_run(context, &(struct call){OP_GetUniformIndices, args});
    }
    context_leave(context, uniformCount < 0 ? GL_INVALID_VALUE : GL_NO_ERROR);
}

/* A list is as long as the answer to another question says, which the program has asked too. */
void flGetActiveUniformBlockiv(GLuint program, GLuint uniformBlockIndex, GLenum pname,
                               GLint *params)
{
    GLint count = 1;
    if (pname == GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES) {
        count = 0;
        flGetActiveUniformBlockiv(program, uniformBlockIndex, GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS,
                                  &count);
    }
    union arg args[] = {
        {.u = program}, {.u = uniformBlockIndex}, {.u = pname}, {.i = count}, {.out = params}};
    if (count > 0)
        calls_make(OP_GetActiveUniformBlockiv, args);
}

void flGetInternalformativ(GLenum target, GLenum internalformat, GLenum pname, GLsizei count,
                           GLint *params)
{
    GLint available = 1;
    if (pname == GL_SAMPLES && count >= 0) {
        available = 0;
        flGetInternalformativ(target, internalformat, GL_NUM_SAMPLE_COUNTS, 1, &available);
    }
    union arg args[] = {{.u = target},
                        {.u = internalformat},
                        {.u = pname},
                        {.i = MIN(count, available)},
                        {.out = params}};
    calls_make(OP_GetInternalformativ, args);
}

static void raise_for(enum opcode opcode, GLenum error)
{
    fl_context *context = context_enter_for(opcode);
    if (context)
        context_leave(context, error);
}

void flReleaseShaderCompiler(void)
{
    raise_for(OP_ReleaseShaderCompiler, GL_NO_ERROR);
}

/* No format of binaries is offered, since the server would have to trust them. */
/* NOLINTBEGIN(readability-non-const-parameter): GL gives the signatures. */

void flShaderBinary(GLsizei count, const GLuint *shaders, GLenum binaryFormat, const void *binary,
                    GLsizei length)
{
    (void)shaders, (void)binaryFormat, (void)binary;
    raise_for(OP_ShaderBinary, count < 0 || length < 0 ? GL_INVALID_VALUE : GL_INVALID_ENUM);
}

void flProgramBinary(GLuint program, GLenum binaryFormat, const void *binary, GLsizei length)
{
    (void)program, (void)binaryFormat, (void)binary, (void)length;
    raise_for(OP_ProgramBinary, GL_INVALID_ENUM);
}

void flGetProgramBinary(GLuint program, GLsizei bufSize, GLsizei *length, GLenum *binaryFormat,
                        void *binary)
{
    (void)program, (void)bufSize, (void)binaryFormat, (void)binary;
    if (length)
        *length = 0;
    raise_for(OP_GetProgramBinary, GL_INVALID_OPERATION);
}

/* NOLINTEND(readability-non-const-parameter) */
