/* Vertex array objects, which only the client has. Each draw tells the server its arrays. */
#include <stdlib.h>

#include "client/gl3/context.h"

struct vertex_array_object {
    struct vertex_arrays arrays; /* Without the buffer and the unit that are the context's own. */
    bool was_bound;
};

static struct vertex_array_object *object_new(fl_context *context, GLuint name)
{
    struct vertex_array_object *object = calloc(1, sizeof *object);
    if (!object || !map_put(&context->gl3->vertex_arrays, name, object)) {
        free(object);
        return NULL;
    }
    struct client_state first;
    client_state_init(&first);
    object->arrays = first.arrays;
    object->arrays.object = name;
    return object;
}

static void object_free(fl_context *context, struct vertex_array_object *object)
{
    if (!object)
        return;
    for (size_t place = 0; place < ARRAY_COUNT; place++)
        buffer_assign(context->front_end, &object->arrays.array[place].buffer, NULL);
    buffer_assign(context->front_end, &object->arrays.index_buffer, NULL);
    free(object);
}

void gl3_destroy_vertex_arrays(fl_context *context)
{
    struct map *objects = &context->gl3->vertex_arrays;
    FOR_EACH_VALUE (struct vertex_array_object, object, objects)
        object_free(context, object);
    map_destroy(objects, NULL);
}

GLenum gl3_bind_vertex_array(fl_context *context, GLuint name)
{
    struct vertex_arrays *live = &context->client.arrays;
    if (name == live->object)
        return GL_NO_ERROR;
    struct vertex_array_object *next = map_get(&context->gl3->vertex_arrays, name);
    if (!next)
        return GL_INVALID_OPERATION;
    struct vertex_array_object *old = map_get(&context->gl3->vertex_arrays, live->object);
    old = old ? old : object_new(context, 0);
    if (!old)
        return GL_OUT_OF_MEMORY;
    old->arrays = *live;
    *live = next->arrays;
    live->array_buffer = old->arrays.array_buffer;
    live->active_unit = old->arrays.active_unit;
    *next = (struct vertex_array_object){.was_bound = true};
    return GL_NO_ERROR;
}

void flBindVertexArray(GLuint array)
{
    fl_context *context = context_enter_for(OP_BindVertexArray);
    if (context)
        context_leave(context, gl3_bind_vertex_array(context, array));
}

void flGenVertexArrays(GLsizei n, GLuint *arrays)
{
    fl_context *context = context_enter_for(OP_GenVertexArrays);
    if (!context)
        return;
    GLenum error = n < 0 ? GL_INVALID_VALUE : GL_NO_ERROR;
    for (GLsizei i = 0; arrays && i < n && !error; i++) {
        arrays[i] = ++context->group->last_name[NAMES_VERTEX_ARRAY];
        error = object_new(context, arrays[i]) ? GL_NO_ERROR : GL_OUT_OF_MEMORY;
    }
    context_leave(context, error);
}

void flDeleteVertexArrays(GLsizei n, const GLuint *arrays)
{
    fl_context *context = context_enter_for(OP_DeleteVertexArrays);
    if (!context)
        return;
    for (GLsizei i = 0; arrays && i < n; i++) {
        if (arrays[i] == context->client.arrays.object)
            gl3_bind_vertex_array(context, 0);
        if (arrays[i])
            object_free(context, map_take(&context->gl3->vertex_arrays, arrays[i]));
    }
    context_leave(context, n < 0 ? GL_INVALID_VALUE : GL_NO_ERROR);
}

GLboolean flIsVertexArray(GLuint array)
{
    fl_context *context = context_enter_for(OP_IsVertexArray);
    if (!context)
        return GL_FALSE;
    const struct vertex_array_object *object = map_get(&context->gl3->vertex_arrays, array);
    bool exists = array && object && object->was_bound;
    context_leave(context, GL_NO_ERROR);
    return exists;
}

void flVertexAttribIPointer(GLuint index, GLint size, GLenum type, GLsizei stride,
                            const void *pointer)
{
    array_describe_generic(
        OP_VertexAttribIPointer, index,
        (struct client_array){pointer, NULL, size, type, stride, .integer = true});
}

void flVertexAttribDivisor(GLuint index, GLuint divisor)
{
    fl_context *context = context_enter_for(OP_VertexAttribDivisor);
    if (!context)
        return;
    if (index < GENERIC_ATTRIBUTES)
        context->client.arrays.array[generic_place(index)].divisor = divisor;
    context_leave(context, index < GENERIC_ATTRIBUTES ? GL_NO_ERROR : GL_INVALID_VALUE);
}

void flGetVertexAttribIiv(GLuint index, GLenum pname, GLint *params)
{
    array_get_generic(index, pname, TYPE_INT, params);
}

void flGetVertexAttribIuiv(GLuint index, GLenum pname, GLuint *params)
{
    array_get_generic(index, pname, TYPE_UINT, params);
}
