#include "server/session/description.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/calls/uniforms.h"

enum {
    MAX_DESCRIPTION_SIZE = 1024 * 1024,
    MAX_NAME_SIZE = 2048,
    ELEMENT_COST = 10, /* The most bytes that a location and a unit take on the wire. */
    VARIABLE_COST = 32,
};

struct inquiry {
    description_query *query;
    void *context;
    GLuint name;
    size_t size; /* No less than the description takes on the wire. */
};

#define ASK(inquiry, function, ...)                                                                \
    (inquiry)->query((inquiry)->context, &(struct call){OP_##function, (union arg[]){__VA_ARGS__}})

/* Zeroed memory for `count` things that each take `cost` on the wire, or NULL. */
static void *allocate(struct inquiry *inquiry, size_t count, size_t size, size_t cost)
{
    inquiry->size += count * cost;
    return inquiry->size <= MAX_DESCRIPTION_SIZE ? calloc(count + 1, size) : NULL;
}

static size_t parameter(struct inquiry *inquiry, bool of_program, GLenum pname)
{
    GLint value = 0;
    union arg args[] = {{.u = inquiry->name}, {.u = pname}, {.out = &value}};
    inquiry->query(inquiry->context,
                   &(struct call){of_program ? OP_GetProgramiv : OP_GetShaderiv, args});
    return (size_t)MAX(value, 0);
}

static bool read_log(struct inquiry *inquiry, Wire__Description *description)
{
    size_t size = parameter(inquiry, description->is_program, GL_INFO_LOG_LENGTH);
    char *log = allocate(inquiry, size, 1, 1);
    if (!log)
        return false;
    description->log = log;
    union arg args[] = {
        {.u = inquiry->name}, {.u = (GLuint)size}, {.out = &(GLsizei){0}}, {.out = log}};
    enum opcode opcode = description->is_program ? OP_GetProgramInfoLog : OP_GetShaderInfoLog;
    inquiry->query(inquiry->context, &(struct call){opcode, args});
    return true;
}

/* `text` has the variable's name, and room for any index. */
static bool locate_elements(struct inquiry *inquiry, Wire__Variable *variable, bool is_uniform,
                            char *text, size_t count)
{
    const struct uniform_type *type = is_uniform ? uniform_type_of(variable->type) : NULL;
    bool is_sampler = type && type->kind == UNIFORM_SAMPLER;
    variable->locations = allocate(inquiry, count, sizeof(int32_t), ELEMENT_COST);
    variable->units = is_sampler ? allocate(inquiry, count, sizeof(uint32_t), 0) : NULL;
    if (!variable->locations || (is_sampler && !variable->units))
        return false;
    variable->n_locations = count;
    variable->n_units = is_sampler ? count : 0;
    size_t stem = variable_stem_length(text);
    for (size_t i = 0; i < count; i++) {
        if (i)
            (void)snprintf(text + stem, 16, "[%u]", (unsigned)i);
        union arg args[] = {{.u = inquiry->name}, {.in = text}};
        enum opcode opcode = is_uniform ? OP_GetUniformLocation : OP_GetAttribLocation;
        GLint location = (GLint)inquiry->query(inquiry->context, &(struct call){opcode, args});
        variable->locations[i] = location;
        if (is_sampler && location >= 0)
            ASK(inquiry, GetUniformiv, {.u = inquiry->name}, {.i = location},
                {.out = &variable->units[i]});
    }
    return true;
}

static bool read_variable(struct inquiry *inquiry, Wire__Variable *variable, bool is_uniform,
                          GLuint index)
{
    char text[MAX_NAME_SIZE + 16] = "";
    GLsizei length = 0;
    GLint count = 0;
    union arg args[] = {{.u = inquiry->name}, {.u = index},    {.i = MAX_NAME_SIZE},
                        {.out = &length},     {.out = &count}, {.out = &variable->type},
                        {.out = text}};
    inquiry->query(inquiry->context,
                   &(struct call){is_uniform ? OP_GetActiveUniform : OP_GetActiveAttrib, args});
    char *name = length < MAX_NAME_SIZE - 1 ? allocate(inquiry, (size_t)length, 1, 1) : NULL;
    if (!name)
        return false;
    variable->name = memcpy(name, text, (size_t)length);
    return locate_elements(inquiry, variable, is_uniform, text, (size_t)MAX(count, 0));
}

static bool read_variables(struct inquiry *inquiry, bool are_uniforms, Wire__Variable ***list,
                           size_t *listed)
{
    size_t count =
        parameter(inquiry, true, are_uniforms ? GL_ACTIVE_UNIFORMS : GL_ACTIVE_ATTRIBUTES);
    *list = allocate(inquiry, count, sizeof(Wire__Variable *), VARIABLE_COST);
    for (GLuint i = 0; *list && i < count; i++) {
        Wire__Variable *variable = malloc(sizeof *variable);
        if (!variable)
            return false;
        wire__variable__init(variable);
        (*list)[(*listed)++] = variable;
        if (!read_variable(inquiry, variable, are_uniforms, i))
            return false;
    }
    return *list;
}

static bool read_program(struct inquiry *inquiry, Wire__Description *description)
{
    GLuint current = 0;
    ASK(inquiry, GetIntegerv, {.u = GL_CURRENT_PROGRAM}, {.out = &current});
    description->in_use = current == inquiry->name;
    return !description->succeeded ||
           (read_variables(inquiry, false, &description->attributes, &description->n_attributes) &&
            read_variables(inquiry, true, &description->uniforms, &description->n_uniforms));
}

Wire__Description *description_new(GLuint name, description_query *query, void *context)
{
    struct inquiry inquiry = {query, context, name, 0};
    bool is_program = ASK(&inquiry, IsProgram, {.u = name});
    if (!(is_program || ASK(&inquiry, IsShader, {.u = name})) ||
        parameter(&inquiry, is_program, GL_DELETE_STATUS))
        return NULL;
    Wire__Description *description = malloc(sizeof *description);
    if (!description)
        return NULL;
    wire__description__init(description);
    description->is_program = is_program;
    description->succeeded =
        parameter(&inquiry, is_program, is_program ? GL_LINK_STATUS : GL_COMPILE_STATUS);
    if (read_log(&inquiry, description) && (!is_program || read_program(&inquiry, description)))
        return description;
    description_free(description);
    return NULL; // NOLINT(clang-analyzer-unix.Malloc): protobuf-c has freed it
}

void description_free(Wire__Description *description)
{
    wire__description__free_unpacked(description, NULL);
}
