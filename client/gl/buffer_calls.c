/* The calls of OpenGL 2.1 for buffer objects. */
#include <gl3.h>
#include <stdlib.h>
#include <string.h>

#include "client/gl/buffers.h"

/* Where the context keeps the buffer that is bound to a target, or NULL. */
static struct buffer **binding_of(fl_context *context, GLenum target)
{
    switch (target) {
    case GL_ARRAY_BUFFER:
        return &context->client.arrays.array_buffer;
    case GL_ELEMENT_ARRAY_BUFFER:
        return &context->client.arrays.index_buffer;
    case GL_PIXEL_PACK_BUFFER:
        return &context->client.pack.buffer;
    case GL_PIXEL_UNPACK_BUFFER:
        return &context->client.unpack.buffer;
    default:
        return context->hooks ? context->hooks->buffer_binding(context, target) : NULL;
    }
}

GLenum buffer_named(fl_context *context, GLuint name, struct buffer **buffer)
{
    *buffer = map_get(&context->group->buffers, name);
    if (*buffer || !name)
        return GL_NO_ERROR;
    if (context->api == API_CORE && name > context->group->last_name[NAMES_BUFFER])
        return GL_INVALID_OPERATION;
    *buffer = malloc(sizeof **buffer);
    if (!*buffer || !map_put(&context->group->buffers, name, *buffer)) {
        free(*buffer);
        return GL_OUT_OF_MEMORY;
    }
    **buffer = (struct buffer){
        .holders = 1, .name = name, .usage = GL_STATIC_DRAW, .access = GL_READ_WRITE};
    return GL_NO_ERROR;
}

void flBindBuffer(GLenum target, GLuint buffer)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return;
    struct buffer **binding = binding_of(context, target);
    struct buffer *named = NULL;
    GLenum error = binding ? buffer_named(context, buffer, &named) : GL_INVALID_ENUM;
    if (!error)
        buffer_assign(context->front_end, binding, named);
    context_leave(context, error);
}

void flDeleteBuffers(GLsizei n, const GLuint *buffers)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return;
    for (GLsizei i = 0; buffers && i < n; i++) {
        struct buffer *buffer = map_take(&context->group->buffers, buffers[i]);
        if (buffer) {
            buffer->mapping = (struct mapping){0};
            /* A texture may go on using it. */
            if (buffer->attached)
                buffers_send_outdated(context);
            if (context->hooks)
                context->hooks->unbind_buffer(context, buffer);
            client_state_unbind(context, buffer);
            buffer_assign(context->front_end, &buffer, NULL);
        }
    }
    context_leave(context, n < 0 ? GL_INVALID_VALUE : GL_NO_ERROR);
}

GLboolean flIsBuffer(GLuint buffer)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return GL_FALSE;
    bool exists = map_get(&context->group->buffers, buffer);
    context_leave(context, GL_NO_ERROR);
    return exists;
}

GLenum buffer_bound(fl_context *context, GLenum target, struct buffer **buffer)
{
    struct buffer **binding = binding_of(context, target);
    *buffer = binding ? *binding : NULL;
    return *buffer ? GL_NO_ERROR : binding ? GL_INVALID_OPERATION : GL_INVALID_ENUM;
}

/* Enters the context for a call on the buffer that is bound to a target. Without one it raises the
 * error, leaves and gives NULL. */
static struct buffer *enter_buffer(GLenum target)
{
    fl_context *context = context_enter_outside_primitive();
    struct buffer *buffer = NULL;
    GLenum error = context ? buffer_bound(context, target, &buffer) : GL_NO_ERROR;
    if (error)
        context_leave(context, error);
    return buffer;
}

static GLenum set_data(fl_context *context, struct buffer *buffer, GLsizeiptr size,
                       const void *data, GLenum usage)
{
    /* Three ways of use, each at three frequencies, with a gap after every third name. */
    if (usage < GL_STREAM_DRAW || usage > GL_DYNAMIC_COPY || (usage - GL_STREAM_DRAW) % 4 == 3)
        return GL_INVALID_ENUM;
    if (size < 0)
        return GL_INVALID_VALUE;
    if (!buffer_specify(context, buffer, (size_t)size, data))
        return GL_OUT_OF_MEMORY;
    buffer->usage = usage;
    buffer->access = GL_READ_WRITE;
    buffer->mapping = (struct mapping){0};
    return GL_NO_ERROR;
}

void flBufferData(GLenum target, GLsizeiptr size, const void *data, GLenum usage)
{
    struct buffer *buffer = enter_buffer(target);
    if (buffer)
        context_leave(current_context, set_data(current_context, buffer, size, data, usage));
}

GLenum buffer_check_range(const struct buffer *buffer, GLintptr offset, GLsizeiptr size)
{
    if (offset < 0 || size < 0 || (size_t)offset + (size_t)size > buffer->size)
        return GL_INVALID_VALUE;
    return buffer->mapping.access ? GL_INVALID_OPERATION : GL_NO_ERROR;
}

void flBufferSubData(GLenum target, GLintptr offset, GLsizeiptr size, const void *data)
{
    struct buffer *buffer = enter_buffer(target);
    if (!buffer)
        return;
    GLenum error = buffer_check_range(buffer, offset, size);
    if (!error && data)
        buffer_write(current_context, buffer, (size_t)offset, (size_t)size, data);
    context_leave(current_context, error);
}

void flGetBufferSubData(GLenum target, GLintptr offset, GLsizeiptr size, void *data)
{
    struct buffer *buffer = enter_buffer(target);
    if (!buffer)
        return;
    GLenum error = buffer_check_range(buffer, offset, size);
    if (!error && size && data)
        memcpy(data, buffer_contents(current_context, buffer) + offset, (size_t)size);
    context_leave(current_context, error);
}

void *buffer_map(fl_context *context, struct buffer *buffer, struct mapping mapping)
{
    bool reads = mapping.access & GL_MAP_READ_BIT;
    buffer->mapping = mapping;
    buffer->access = !reads                              ? GL_WRITE_ONLY
                     : mapping.access & GL_MAP_WRITE_BIT ? GL_READ_WRITE
                                                         : GL_READ_ONLY;
    if (mapping.access & GL_MAP_INVALIDATE_BUFFER_BIT)
        buffer->stale = false;
    return buffer->data ? buffer_contents(context, buffer) + mapping.offset : NULL;
}

void *flMapBuffer(GLenum target, GLenum access)
{
    struct buffer *buffer = enter_buffer(target);
    if (!buffer)
        return NULL;
    GLenum error = buffer->mapping.access ? GL_INVALID_OPERATION : GL_NO_ERROR;
    if (access < GL_READ_ONLY || access > GL_READ_WRITE)
        error = GL_INVALID_ENUM;
    GLbitfield bits = (access != GL_WRITE_ONLY ? GL_MAP_READ_BIT : 0) |
                      (access != GL_READ_ONLY ? GL_MAP_WRITE_BIT : 0);
    void *memory =
        error ? NULL : buffer_map(current_context, buffer, (struct mapping){bits, 0, buffer->size});
    context_leave(current_context, error);
    return memory;
}

GLboolean flUnmapBuffer(GLenum target)
{
    struct buffer *buffer = enter_buffer(target);
    if (!buffer)
        return GL_FALSE;
    struct mapping mapping = buffer->mapping;
    if ((mapping.access & (GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT)) == GL_MAP_WRITE_BIT)
        buffer_note_write(current_context, buffer, mapping.offset, mapping.size);
    buffer->mapping = (struct mapping){0};
    context_leave(current_context, mapping.access ? GL_NO_ERROR : GL_INVALID_OPERATION);
    return mapping.access != 0;
}

GLenum buffer_parameter(fl_context *context, GLenum target, GLenum pname, int64_t *value)
{
    struct buffer *buffer;
    GLenum error = buffer_bound(context, target, &buffer);
    if (error)
        return error;
    const int64_t parameters[][2] = {
        {GL_BUFFER_SIZE, (int64_t)buffer->size},
        {GL_BUFFER_USAGE, buffer->usage},
        {GL_BUFFER_ACCESS, buffer->access},
        {GL_BUFFER_MAPPED, buffer->mapping.access != 0},
        {GL_BUFFER_ACCESS_FLAGS, buffer->mapping.access},
        {GL_BUFFER_MAP_OFFSET, (int64_t)buffer->mapping.offset},
        {GL_BUFFER_MAP_LENGTH, (int64_t)buffer->mapping.size},
    };
    for (size_t i = 0; i < COUNT_OF(parameters); i++) {
        if (parameters[i][0] == pname && (enum_apis(pname) & context->api)) {
            *value = parameters[i][1];
            return GL_NO_ERROR;
        }
    }
    return GL_INVALID_ENUM;
}

void flGetBufferParameteriv(GLenum target, GLenum pname, GLint *params)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return;
    int64_t value = 0;
    GLenum error = buffer_parameter(context, target, pname, &value);
    if (!error)
        *params = (GLint)MIN(value, INT32_MAX);
    context_leave(context, error);
}

void flGetBufferPointerv(GLenum target, GLenum pname, void **params)
{
    const struct buffer *buffer = enter_buffer(target);
    if (!buffer)
        return;
    if (pname == GL_BUFFER_MAP_POINTER)
        *params =
            buffer->mapping.access && buffer->data ? buffer->data + buffer->mapping.offset : NULL;
    context_leave(current_context, pname == GL_BUFFER_MAP_POINTER ? GL_NO_ERROR : GL_INVALID_ENUM);
}
