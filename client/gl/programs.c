#include "client/gl/programs.h"

#include <stdlib.h>

#include "client/gl/context.h"
#include "proto/calls/uniforms.h"

/* No Mesa has more. */
#define MAX_UNITS 256

/* One element of a uniform. */
struct location {
    Wire__Variable *variable;
    const struct uniform_type *type; /* NULL if it is unknown here. */
    size_t element;
    bool in_array;
};

struct description {
    Wire__Description *wire; /* Owned. Its samplers' units are kept up to date. */
    struct map locations;    /* Owns each. */
    bool units_clash;
};

static void description_free(void *self)
{
    struct description *description = self;
    if (!description)
        return;
    wire__description__free_unpacked(description->wire, NULL);
    map_destroy(&description->locations, free);
    free(description);
}

void programs_destroy(struct map *descriptions)
{
    map_destroy(descriptions, description_free);
}

static struct description *find(const fl_context *context, GLuint name)
{
    return map_get(&context->group->descriptions, name);
}

static void forget(fl_context *context, GLuint name)
{
    description_free(map_take(&context->group->descriptions, name));
}

const Wire__Description *programs_description(const fl_context *context, GLuint name)
{
    const struct description *description = find(context, name);
    return description ? description->wire : NULL;
}

const Wire__Variable *programs_uniform_at(const fl_context *context, GLuint name, GLint location)
{
    const struct location *found = map_get(&find(context, name)->locations, (GLuint)location);
    return found ? found->variable : NULL;
}

GLuint programs_wanted(const fl_context *context, const struct call *call)
{
    const struct call_info *info = call_info(call);
    if (!(commands_server(context->session)->capabilities & CAPABILITY_PROGRAMS))
        return 0;
    if (info->param_count && info->params[0].role == ROLE_PROGRAM &&
        !find(context, call->args[0].u))
        return call->args[0].u;
    const struct program_use *use = &context->program;
    return use->doubtful || !find(context, use->name) ? use->name : 0;
}

/* Samplers of two types cannot share a unit. */
static bool units_clash(const Wire__Description *wire)
{
    GLenum types[MAX_UNITS] = {0};
    for (size_t i = 0; i < wire->n_uniforms; i++) {
        const Wire__Variable *uniform = wire->uniforms[i];
        for (size_t element = 0; element < uniform->n_units; element++) {
            uint32_t unit = uniform->units[element];
            if (unit >= MAX_UNITS || (types[unit] && types[unit] != uniform->type))
                return true;
            types[unit] = uniform->type;
        }
    }
    return false;
}

static bool list_locations(struct description *description, Wire__Variable *uniform)
{
    const struct uniform_type *type = uniform_type_of(uniform->type);
    bool in_array = uniform->name[variable_stem_length(uniform->name)] != '\0';
    if (type && type->kind == UNIFORM_SAMPLER && uniform->n_units != uniform->n_locations)
        return false;
    for (size_t i = 0; i < uniform->n_locations; i++) {
        GLuint key = (GLuint)uniform->locations[i];
        if (uniform->locations[i] < 0 || map_get(&description->locations, key))
            continue;
        struct location *location = malloc(sizeof *location);
        if (!location || !map_put(&description->locations, key, location)) {
            free(location);
            return false;
        }
        *location = (struct location){uniform, type, i, in_array};
    }
    return true;
}

static Wire__Description *copy_of(const Wire__Description *wire)
{
    uint8_t *packed = malloc(wire__description__get_packed_size(wire) + 1);
    Wire__Description *copy =
        packed ? wire__description__unpack(NULL, wire__description__pack(wire, packed), packed)
               : NULL;
    free(packed);
    return copy;
}

/* Without the memory, the questions merely go to the server. */
void programs_learn(fl_context *context, GLuint name, const Wire__Description *wire)
{
    forget(context, name);
    if (wire->in_use && context->program.name == name)
        context->program.doubtful = false;
    struct description *description = calloc(1, sizeof *description);
    if (!description)
        return;
    description->wire = copy_of(wire);
    description->units_clash = units_clash(wire);
    bool whole = description->wire;
    for (size_t i = 0; whole && i < wire->n_uniforms; i++)
        whole = list_locations(description, description->wire->uniforms[i]);
    if (!whole || !map_put(&context->group->descriptions, name, description))
        description_free(description);
}

/* NULL unless the program in use is known, and its last link worked. */
static struct description *in_use(const fl_context *context)
{
    struct description *description =
        context->program.doubtful ? NULL : find(context, context->program.name);
    return description && description->wire->succeeded ? description : NULL;
}

static bool uses_none(const fl_context *context)
{
    return !context->program.name && !context->program.doubtful;
}

bool programs_can_draw(const fl_context *context)
{
    const struct description *description = in_use(context);
    return description ? !description->units_clash : uses_none(context);
}

static GLenum use(fl_context *context, GLuint name)
{
    const Wire__Description *wire = programs_description(context, name);
    if (wire && !(wire->is_program && wire->succeeded))
        return GL_INVALID_OPERATION;
    context->program = (struct program_use){name, name && !wire};
    context->mirror.has_program = name != 0;
    return context->program.doubtful ? OUTCOME_FOREIGN : GL_NO_ERROR;
}

static bool accepts(const struct uniform_type *type, const struct uniform_type *given)
{
    bool kind_fits = type->kind == given->kind || type->kind == UNIFORM_BOOL ||
                     (type->kind == UNIFORM_SAMPLER && given->kind == UNIFORM_INT);
    return kind_fits && type->columns == given->columns && type->rows == given->rows;
}

static GLenum set_units(fl_context *context, const struct location *location,
                        const struct call *call, size_t count)
{
    struct description *description = in_use(context);
    unsigned last = call_info(call)->param_count - 1U;
    for (unsigned i = 0; i < count; i++) {
        if (call_number(call, last, i) < 0)
            return GL_INVALID_VALUE;
        if (call_number(call, last, i) >= IMAGE_UNITS) {
            forget(context, context->program.name);
            return OUTCOME_FOREIGN;
        }
    }
    uint32_t *units = location->variable->units;
    for (unsigned i = 0; i < count && location->element + i < location->variable->n_units; i++)
        units[location->element + i] = (uint32_t)call_number(call, last, i);
    description->units_clash = units_clash(description->wire);
    return GL_NO_ERROR;
}

static GLenum set_uniform(fl_context *context, const struct call *call,
                          const struct uniform_type *given)
{
    const struct call_info *info = call_info(call);
    struct description *description = in_use(context);
    if (uses_none(context))
        return GL_INVALID_OPERATION;
    if (!description) {
        /* It may have set a sampler of whatever program was in use before. */
        if (context->program.doubtful && given->kind == UNIFORM_INT && given->rows == 1)
            programs_destroy(&context->group->descriptions);
        return OUTCOME_FOREIGN;
    }
    if (call->args[0].i == -1)
        return GL_NO_ERROR;
    size_t count = info->params[info->param_count - 1].role == ROLE_INPUT ? call->args[1].u : 1;
    const struct location *location = map_get(&description->locations, call->args[0].u);
    if (location && !location->type)
        return OUTCOME_FOREIGN;
    if (!location || (count > 1 && !location->in_array) || !accepts(location->type, given))
        return GL_INVALID_OPERATION;
    return location->type->kind == UNIFORM_SAMPLER ? set_units(context, location, call, count)
                                                   : GL_NO_ERROR;
}

GLenum programs_apply(fl_context *context, const struct call *call)
{
    struct uniform_type given;
    switch (call->opcode) {
    case OP_UseProgram:
        return use(context, call->args[0].u);
    case OP_CompileShader:
    case OP_DeleteProgram:
    case OP_DeleteShader:
    case OP_LinkProgram:
    case OP_ShaderSource:
    case OP_ValidateProgram:
        forget(context, call->args[0].u);
        return OUTCOME_FOREIGN;
    default:
        return uniform_type_given(call, &given) ? set_uniform(context, call, &given)
                                                : OUTCOME_FOREIGN;
    }
}
