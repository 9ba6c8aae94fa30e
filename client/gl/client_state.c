/* The stack of client state, and the queries about it. */
#include "client/gl/buffers.h"
#include "proto/state/gl3.h"
#include "proto/state/names.h"

enum {
    HOLDER_COUNT = ARRAY_COUNT + 4
};

/* Lists the places in which a state holds buffers. The arrays' own come first. */
static void list_holders(struct client_state *state, struct buffer **holders[HOLDER_COUNT])
{
    for (unsigned place = 0; place < ARRAY_COUNT; place++)
        *holders++ = &state->arrays.array[place].buffer;
    *holders++ = &state->arrays.array_buffer;
    *holders++ = &state->arrays.index_buffer;
    *holders++ = &state->pack.buffer;
    *holders = &state->unpack.buffer;
}

static void hold(struct client_state *state)
{
    struct buffer **holders[HOLDER_COUNT];
    list_holders(state, holders);
    for (unsigned i = 0; i < HOLDER_COUNT; i++)
        if (*holders[i])
            (*holders[i])->holders++;
}

/* Lets go of one buffer, or of all if it is NULL. */
static void let_go(fl_context *context, struct client_state *state, const struct buffer *buffer)
{
    struct buffer **holders[HOLDER_COUNT];
    list_holders(state, holders);
    for (unsigned i = 0; i < HOLDER_COUNT; i++) {
        if (!*holders[i] || (buffer && *holders[i] != buffer))
            continue;
        buffer_assign(context->front_end, holders[i], NULL);
        /* The offset must not be taken for an address. */
        if (i < ARRAY_COUNT)
            state->arrays.array[i].pointer = NULL;
    }
}

void client_state_unbind(fl_context *context, const struct buffer *buffer)
{
    let_go(context, &context->client, buffer);
}

void client_state_destroy(fl_context *context)
{
    let_go(context, &context->client, NULL);
    while (context->saved_count > 0)
        let_go(context, &context->saved[--context->saved_count].state, NULL);
}

void flPushClientAttrib(GLbitfield mask)
{
    fl_context *context = context_enter_for(OP_PushClientAttrib);
    if (!context)
        return;
    bool full = context->saved_count == COUNT_OF(context->saved);
    if (!full) {
        context->saved[context->saved_count].groups = mask;
        context->saved[context->saved_count++].state = context->client;
        hold(&context->client);
    }
    context_leave(context, full ? GL_STACK_OVERFLOW : GL_NO_ERROR);
}

static GLenum pop(fl_context *context)
{
    if (context->saved_count == 0)
        return GL_STACK_UNDERFLOW;
    GLbitfield groups = context->saved[--context->saved_count].groups;
    struct client_state *saved = &context->saved[context->saved_count].state;
    /* The arrays of an object that has been deleted are not brought back. */
    if ((groups & GL_CLIENT_VERTEX_ARRAY_BIT) && context->hooks &&
        context->hooks->bind_vertex_array(context, saved->arrays.object))
        groups &= ~(GLbitfield)GL_CLIENT_VERTEX_ARRAY_BIT;
    struct client_state old = context->client;
    if (groups & GL_CLIENT_VERTEX_ARRAY_BIT)
        context->client.arrays = saved->arrays;
    if (groups & GL_CLIENT_PIXEL_STORE_BIT) {
        context->client.pack = saved->pack;
        context->client.unpack = saved->unpack;
    }
    hold(&context->client);
    let_go(context, &old, NULL);
    let_go(context, saved, NULL);
    return GL_NO_ERROR;
}

void flPopClientAttrib(void)
{
    fl_context *context = context_enter_outside_primitive();
    if (context)
        context_leave(context, pop(context));
}

enum array_property {
    ARRAY_ENABLED,
    ARRAY_SIZE,
    ARRAY_TYPE,
    ARRAY_STRIDE,
    ARRAY_BUFFER,
    ARRAY_POINTER,
    ARRAY_NORMALIZED,
    ARRAY_INTEGER,
    ARRAY_DIVISOR,
    ARRAY_PROPERTIES,
};

/* The name of each property of each kind of array, or 0. The last row is for generic attributes. */
#define NAMES(kind, size, type)                                                                    \
    {                                                                                              \
        GL_##kind##_ARRAY, size, type, GL_##kind##_ARRAY_STRIDE, GL_##kind##_ARRAY_BUFFER_BINDING, \
            GL_##kind##_ARRAY_POINTER                                                              \
    }
static const GLenum property_names[][ARRAY_PROPERTIES] = {
    NAMES(VERTEX, GL_VERTEX_ARRAY_SIZE, GL_VERTEX_ARRAY_TYPE),
    NAMES(NORMAL, 0, GL_NORMAL_ARRAY_TYPE),
    NAMES(COLOR, GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE),
    NAMES(SECONDARY_COLOR, GL_SECONDARY_COLOR_ARRAY_SIZE, GL_SECONDARY_COLOR_ARRAY_TYPE),
    NAMES(FOG_COORD, 0, GL_FOG_COORD_ARRAY_TYPE),
    NAMES(EDGE_FLAG, 0, 0),
    NAMES(INDEX, 0, GL_INDEX_ARRAY_TYPE),
    NAMES(TEXTURE_COORD, GL_TEXTURE_COORD_ARRAY_SIZE, GL_TEXTURE_COORD_ARRAY_TYPE),
    {GL_VERTEX_ATTRIB_ARRAY_ENABLED, GL_VERTEX_ATTRIB_ARRAY_SIZE, GL_VERTEX_ATTRIB_ARRAY_TYPE,
     GL_VERTEX_ATTRIB_ARRAY_STRIDE, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING, 0,
     GL_VERTEX_ATTRIB_ARRAY_NORMALIZED, GL_VERTEX_ATTRIB_ARRAY_INTEGER,
     GL_VERTEX_ATTRIB_ARRAY_DIVISOR},
};
#define GENERIC_ROW (COUNT_OF(property_names) - 1)

/* ARRAY_PROPERTIES if the row does not have the name. */
static enum array_property property_in(size_t row, GLenum pname)
{
    return pname ? name_position(property_names[row], ARRAY_PROPERTIES, pname) : ARRAY_PROPERTIES;
}

/* Finds the property of a conventional array that a name stands for, and that array's place. */
static enum array_property find_property(const struct vertex_arrays *arrays, GLenum pname,
                                         unsigned *place)
{
    for (size_t row = 0; row < GENERIC_ROW; row++) {
        if (property_in(row, pname) != ARRAY_PROPERTIES) {
            *place = array_place_named(arrays, property_names[row][ARRAY_ENABLED]);
            return property_in(row, pname);
        }
    }
    return ARRAY_PROPERTIES;
}

static GLint name_of(const struct buffer *buffer)
{
    return buffer ? (GLint)buffer->name : 0;
}

static GLint property_of(const struct vertex_arrays *arrays, unsigned place,
                         enum array_property property)
{
    const struct client_array *array = &arrays->array[place];
    const GLint values[ARRAY_PROPERTIES] = {
        (arrays->enabled & BIT(place)) != 0,
        array->size,
        (GLint)array->type,
        array->stride,
        name_of(array->buffer),
        0,
        array->normalized,
        array->integer,
        (GLint)array->divisor,
    };
    return values[property];
}

static bool find_value(fl_context *context, GLenum pname, GLint *value)
{
    const struct client_state *state = &context->client;
    const struct {
        GLenum pname;
        GLint value;
    } singles[] = {
        {GL_ARRAY_BUFFER_BINDING, name_of(state->arrays.array_buffer)},
        {GL_ELEMENT_ARRAY_BUFFER_BINDING, name_of(state->arrays.index_buffer)},
        {GL_PIXEL_PACK_BUFFER_BINDING, name_of(state->pack.buffer)},
        {GL_PIXEL_UNPACK_BUFFER_BINDING, name_of(state->unpack.buffer)},
        {GL_CLIENT_ACTIVE_TEXTURE, (GLint)(GL_TEXTURE0 + state->arrays.active_unit)},
        {GL_CLIENT_ATTRIB_STACK_DEPTH, (GLint)context->saved_count},
    };
    for (size_t i = 0; i < COUNT_OF(singles); i++) {
        *value = singles[i].value;
        if (singles[i].pname == pname)
            return true;
    }
    const GLint *field = pixel_store_field(context, pname);
    unsigned place = 0;
    enum array_property property = find_property(&state->arrays, pname, &place);
    bool of_array = property != ARRAY_PROPERTIES && property != ARRAY_POINTER;
    *value = field ? *field : of_array ? property_of(&state->arrays, place, property) : 0;
    return field || of_array;
}

bool client_state_answer(fl_context *context, const struct call *call)
{
    enum opcode opcode = call->opcode;
    if ((opcode != OP_IsEnabled && !call_is_get(call)) ||
        !(enum_apis(call->args[0].u) & context->api))
        return false;
    if (opcode == OP_IsEnabled) {
        unsigned place = array_place_named(&context->client.arrays, call->args[0].u);
        context->mirror.result = (context->client.arrays.enabled & BIT(place)) != 0;
        return place != ARRAY_COUNT;
    }
    GLint value;
    if (!find_value(context, call->args[0].u, &value))
        return false;
    value_store(call_info(call)->params[1].type, call->args[1].out, 0, value, false);
    return true;
}

void flGetPointerv(GLenum pname, void **params)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return;
    unsigned place = 0;
    GLenum error = GL_NO_ERROR;
    if (find_property(&context->client.arrays, pname, &place) == ARRAY_POINTER)
        *params = (void *)context->client.arrays.array[place].pointer;
    else if (pname == GL_SELECTION_BUFFER_POINTER)
        *params = context->selection.values;
    else if (pname == GL_FEEDBACK_BUFFER_POINTER)
        *params = context->feedback.values;
    else
        error = GL_INVALID_ENUM;
    context_leave(context, error);
}

static GLenum describe_generic(const fl_context *context, GLuint index, GLenum pname,
                               enum value_type type, void *out)
{
    if (index >= GENERIC_ATTRIBUTES)
        return GL_INVALID_VALUE;
    if (pname == GL_CURRENT_VERTEX_ATTRIB && context->hooks &&
        (index || context->api != API_COMPATIBILITY)) {
        context->hooks->current_attribute(context, index, type, out);
        return GL_NO_ERROR;
    }
    if (pname == GL_CURRENT_VERTEX_ATTRIB) {
        for (size_t i = 0; index && i < 4; i++)
            value_store(type, out, i, context->mirror.state.current[generic_place(index)][i],
                        false);
        return index ? GL_NO_ERROR : GL_INVALID_OPERATION;
    }
    enum array_property property = property_in(GENERIC_ROW, pname);
    if (property == ARRAY_PROPERTIES || !(enum_apis(pname) & context->api))
        return GL_INVALID_ENUM;
    value_store(type == TYPE_UINT ? TYPE_INT : type, out, 0,
                property_of(&context->client.arrays, generic_place(index), property), false);
    return GL_NO_ERROR;
}

void array_get_generic(GLuint index, GLenum pname, enum value_type type, void *out)
{
    fl_context *context = context_enter_outside_primitive();
    if (context)
        context_leave(context, describe_generic(context, index, pname, type, out));
}

void flGetVertexAttribdv(GLuint index, GLenum pname, GLdouble *params)
{
    array_get_generic(index, pname, TYPE_DOUBLE, params);
}

void flGetVertexAttribfv(GLuint index, GLenum pname, GLfloat *params)
{
    array_get_generic(index, pname, TYPE_FLOAT, params);
}

void flGetVertexAttribiv(GLuint index, GLenum pname, GLint *params)
{
    array_get_generic(index, pname, TYPE_INT, params);
}

void flGetVertexAttribPointerv(GLuint index, GLenum pname, void **pointer)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return;
    GLenum error = pname == GL_VERTEX_ATTRIB_ARRAY_POINTER ? GL_NO_ERROR : GL_INVALID_ENUM;
    if (index >= GENERIC_ATTRIBUTES)
        error = GL_INVALID_VALUE;
    if (!error)
        *pointer = (void *)context->client.arrays.array[generic_place(index)].pointer;
    context_leave(context, error);
}
