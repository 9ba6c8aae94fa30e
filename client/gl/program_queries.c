/* The queries that a description answers. One that is an error goes to the server. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/gl/calls.h"
#include "proto/calls/uniforms.h"

struct variables {
    Wire__Variable *const *list;
    size_t count;
};

static size_t size_with_zero(const char *text)
{
    return *text ? strlen(text) + 1 : 0;
}

static size_t longest_name(struct variables variables)
{
    size_t longest = 0;
    for (size_t i = 0; i < variables.count; i++)
        longest = MAX(longest, size_with_zero(variables.list[i]->name));
    return longest;
}

static struct variables variables_of(const Wire__Description *wire, bool uniforms)
{
    return uniforms ? (struct variables){wire->uniforms, wire->n_uniforms}
                    : (struct variables){wire->attributes, wire->n_attributes};
}

static bool answer_parameter(const Wire__Description *wire, GLenum pname, GLint *value)
{
    struct variables variables =
        variables_of(wire, pname == GL_ACTIVE_UNIFORMS || pname == GL_ACTIVE_UNIFORM_MAX_LENGTH);
    bool linked = wire->is_program && wire->succeeded;
    if (pname == (wire->is_program ? GL_LINK_STATUS : GL_COMPILE_STATUS))
        *value = wire->succeeded;
    else if (pname == GL_DELETE_STATUS)
        *value = GL_FALSE;
    else if (pname == GL_INFO_LOG_LENGTH)
        *value = (GLint)size_with_zero(wire->log);
    else if (linked && (pname == GL_ACTIVE_UNIFORMS || pname == GL_ACTIVE_ATTRIBUTES))
        *value = (GLint)variables.count;
    else if (linked &&
             (pname == GL_ACTIVE_UNIFORM_MAX_LENGTH || pname == GL_ACTIVE_ATTRIBUTE_MAX_LENGTH))
        *value = (GLint)longest_name(variables);
    else
        return false;
    return true;
}

static void answer_text(const char *text, GLsizei room, GLsizei *length, GLchar *out)
{
    size_t size = room > 0 && out ? strnlen(text, (size_t)room - 1) : 0;
    if (room > 0 && out)
        *(char *)mempcpy(out, text, size) = '\0';
    if (length)
        *length = (GLsizei)size;
}

/* The element of an array that "[12]" names, or SIZE_MAX. */
static size_t element_named(const char *subscript)
{
    if (subscript[0] != '[')
        return SIZE_MAX;
    size_t digits = strspn(subscript + 1, "0123456789");
    bool valid =
        digits && (digits == 1 || subscript[1] != '0') && strcmp(subscript + 1 + digits, "]") == 0;
    return valid ? strtoul(subscript + 1, NULL, 10) : SIZE_MAX;
}

/* False for element 0 of what is no array, which some releases of Mesa find. */
static bool answer_location(struct variables variables, const char *name, uint32_t *location)
{
    for (size_t i = 0; i < variables.count; i++) {
        const Wire__Variable *variable = variables.list[i];
        size_t stem = variable_stem_length(variable->name);
        if (strncmp(name, variable->name, stem) != 0)
            continue;
        size_t element = name[stem] ? element_named(name + stem) : 0;
        if (element < variable->n_locations) {
            *location = (uint32_t)variable->locations[element];
            return !name[stem] || variable->name[stem];
        }
    }
    *location = ~0U;
    return true;
}

static bool answer_active(struct variables variables, const union arg *args)
{
    if (args[1].u >= variables.count)
        return false;
    const Wire__Variable *variable = variables.list[args[1].u];
    answer_text(variable->name, args[2].i, args[3].out, args[6].out);
    if (args[4].out)
        *(GLint *)args[4].out = (GLint)variable->n_locations;
    if (args[5].out)
        *(GLenum *)args[5].out = variable->type;
    return true;
}

bool programs_answer(fl_context *context, const struct call *call)
{
    const struct call_info *info = call_info(call);
    const union arg *args = call->args;
    enum opcode opcode = call->opcode;
    uint32_t *result = &context->mirror.result;
    if (opcode == OP_GetIntegerv && args[0].u == GL_CURRENT_PROGRAM && !context->program.doubtful) {
        *(GLuint *)args[1].out = context->program.name;
        return true;
    }
    bool names_one = info->param_count && info->params[0].role == ROLE_PROGRAM;
    const Wire__Description *wire = names_one ? programs_description(context, args[0].u) : NULL;
    if (!wire)
        return false;
    bool linked = wire->is_program && wire->succeeded;
    switch (opcode) {
    case OP_IsProgram:
    case OP_IsShader:
        *result = wire->is_program == (opcode == OP_IsProgram);
        return true;
    case OP_GetProgramiv:
    case OP_GetShaderiv:
        return wire->is_program == (opcode == OP_GetProgramiv) &&
               answer_parameter(wire, args[1].u, args[2].out);
    case OP_GetProgramInfoLog:
    case OP_GetShaderInfoLog:
        if (wire->is_program != (opcode == OP_GetProgramInfoLog))
            return false;
        answer_text(wire->log, args[1].i, args[2].out, args[3].out);
        return true;
    case OP_GetAttribLocation:
    case OP_GetUniformLocation:
        return linked && answer_location(variables_of(wire, opcode == OP_GetUniformLocation),
                                         args[1].in, result);
    case OP_GetActiveAttrib:
    case OP_GetActiveUniform:
        return linked && answer_active(variables_of(wire, opcode == OP_GetActiveUniform), args);
    default:
        return false;
    }
}

/* The slow way, for a server that gives no description. */
static GLenum ask_for_type(fl_context *context, GLuint name, GLint location, GLint uniform_count)
{
    for (GLint index = 0; index < uniform_count; index++) {
        char text[4096] = "";
        GLint count = 0;
        GLenum type = GL_NONE;
        union arg args[] = {{.u = name},   {.i = index},    {.i = sizeof text - 16},
                            {.out = NULL}, {.out = &count}, {.out = &type},
                            {.out = text}};
        calls_run(context, &(struct call){OP_GetActiveUniform, args});
        size_t stem = variable_stem_length(text);
        for (GLint element = 0; element < count && fl_status(context->session) == FL_OK;
             element++) {
            if (element)
                (void)snprintf(text + stem, 16, "[%d]", element);
            struct call call = {OP_GetUniformLocation, (union arg[]){{.u = name}, {.in = text}}};
            if ((GLint)calls_run(context, &call) == location)
                return type;
        }
        if (fl_status(context->session) != FL_OK)
            break;
    }
    return GL_NONE;
}

size_t programs_uniform_size(fl_context *context, GLuint name, GLint location)
{
    GLint count = 0;
    calls_run(context, &(struct call){
                           OP_GetProgramiv,
                           (union arg[]){{.u = name}, {.u = GL_ACTIVE_UNIFORMS}, {.out = &count}}});
    GLenum type_name = GL_NONE;
    if (programs_description(context, name)) {
        const Wire__Variable *uniform = programs_uniform_at(context, name, location);
        type_name = uniform ? uniform->type : GL_NONE;
    } else if (location >= 0) {
        type_name = ask_for_type(context, name, location, count);
    }
    const struct uniform_type *type = uniform_type_of(type_name);
    return type ? (size_t)type->columns * type->rows : 0;
}
