/* Making shaders and programs, and the calls of GL_ARB_shader_objects that take either. */
#include <gl3.h>
#include <string.h>

#include "client/gl/calls.h"

/* Programs have even names and shaders odd ones, so a handle tells which it is. */
static bool is_program(GLhandleARB handle)
{
    return handle % 2 == 0;
}

static GLuint create(enum opcode opcode, GLenum type)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return 0;
    bool shader = opcode == OP_CreateShader;
    bool valid = !shader || type == GL_VERTEX_SHADER || type == GL_FRAGMENT_SHADER ||
                 (type == GL_GEOMETRY_SHADER && (enum_apis(type) & context->api));
    GLuint name = valid ? 2 * ++context->group->last_name[NAMES_PROGRAM] - shader : 0;
    union arg args[] = {{.u = type}, {.u = name}};
    if (valid)
        calls_send(context, &(struct call){opcode, shader ? args : args + 1}, NULL);
    context_leave(context, valid ? GL_NO_ERROR : GL_INVALID_ENUM);
    return name;
}

GLuint flCreateShader(GLenum type)
{
    return create(OP_CreateShader, type);
}

GLuint flCreateProgram(void)
{
    return create(OP_CreateProgram, GL_NONE);
}

static GLenum join(struct bytes *text, GLsizei count, const GLchar *const *strings,
                   const GLint *lengths)
{
    if (count < 0 || !strings)
        return GL_INVALID_VALUE;
    for (GLsizei i = 0; i < count; i++) {
        if (!strings[i])
            return GL_INVALID_OPERATION;
        size_t length = lengths && lengths[i] >= 0 ? strnlen(strings[i], (size_t)lengths[i])
                                                   : strlen(strings[i]);
        if (!bytes_append(text, strings[i], length))
            return GL_OUT_OF_MEMORY;
    }
    return bytes_append(text, "", 1) ? GL_NO_ERROR : GL_OUT_OF_MEMORY;
}

void flShaderSource(GLuint shader, GLsizei count, const GLchar *const *string, const GLint *length)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return;
    struct bytes text = {0};
    /* The strings are not to be read if the name is wrong. */
    GLenum error = is_program(shader) ? GL_INVALID_OPERATION : GL_NO_ERROR;
    if (shader - 1 >= 2 * context->group->last_name[NAMES_PROGRAM])
        error = GL_INVALID_VALUE;
    if (!error)
        error = join(&text, count, string, length);
    if (!error)
        calls_run(context,
                  &(struct call){OP_ShaderSource, (union arg[]){{.u = shader}, {.in = text.data}}});
    bytes_destroy(&text);
    context_leave(context, error);
}

void programs_get_uniform(enum opcode opcode, GLuint program, GLint location, void *values)
{
    fl_context *context = context_enter_for(opcode);
    if (!context)
        return;
    size_t count = programs_uniform_size(context, program, location);
    union arg args[] = {{.u = program}, {.i = location}, {.out = values}};
    calls_fetch(context, &(struct call){opcode, args}, NULL, count * sizeof(GLint));
    context_leave(context, GL_NO_ERROR);
}

void flGetUniformfv(GLuint program, GLint location, GLfloat *params)
{
    programs_get_uniform(OP_GetUniformfv, program, location, params);
}

void flGetUniformiv(GLuint program, GLint location, GLint *params)
{
    programs_get_uniform(OP_GetUniformiv, program, location, params);
}

void flDeleteObjectARB(GLhandleARB obj)
{
    (is_program(obj) ? flDeleteProgram : flDeleteShader)(obj);
}

GLhandleARB flGetHandleARB(GLenum pname)
{
    GLint program = 0;
    flGetIntegerv(pname == GL_PROGRAM_OBJECT_ARB ? GL_CURRENT_PROGRAM : GL_NONE, &program);
    return (GLhandleARB)program;
}

void flGetObjectParameterivARB(GLhandleARB obj, GLenum pname, GLint *params)
{
    if (pname == GL_OBJECT_TYPE_ARB && (is_program(obj) ? flIsProgram : flIsShader)(obj))
        *params = is_program(obj) ? GL_PROGRAM_OBJECT_ARB : GL_SHADER_OBJECT_ARB;
    else
        (is_program(obj) ? flGetProgramiv : flGetShaderiv)(obj, pname, params);
}

void flGetObjectParameterfvARB(GLhandleARB obj, GLenum pname, GLfloat *params)
{
    /* No parameter is negative. */
    GLint value = -1;
    flGetObjectParameterivARB(obj, pname, &value);
    if (value >= 0)
        *params = (GLfloat)value;
}

void flGetInfoLogARB(GLhandleARB obj, GLsizei maxLength, GLsizei *length, GLcharARB *infoLog)
{
    (is_program(obj) ? flGetProgramInfoLog : flGetShaderInfoLog)(obj, maxLength, length, infoLog);
}

void flGetAttachedObjectsARB(GLhandleARB containerObj, GLsizei maxCount, GLsizei *count,
                             GLhandleARB *obj)
{
    flGetAttachedShaders(containerObj, maxCount, count, obj);
}
