#include "client/gl/buffers.h"

#include <stdlib.h>
#include <string.h>

/* A buffer that is drawn from this often without a write has settled. */
#define SETTLED_DRAWS 16

static void drop_remote(struct front_end *front_end, struct buffer *buffer)
{
    if (buffer->remote)
        uploads_free_buffer(&front_end->uploads, buffer->remote);
    buffer->remote = 0;
    free(buffer->sent);
    buffer->sent = NULL;
}

void buffer_assign(struct front_end *front_end, struct buffer **holder, struct buffer *buffer)
{
    struct buffer *old = *holder;
    *holder = buffer;
    if (buffer)
        buffer->holders++;
    if (old && --old->holders == 0) {
        drop_remote(front_end, old);
        free(old->data);
        free(old);
    }
}

static void note_write(fl_context *context, struct buffer *buffer, size_t from, size_t size)
{
    bool clean = buffer->dirty_from == buffer->dirty_to;
    buffer->dirty_from = clean ? from : MIN(buffer->dirty_from, from);
    buffer->dirty_to = clean ? from + size : MAX(buffer->dirty_to, from + size);
    buffer->version = ++context->front_end->last_version;
    buffer->draws_since_write = 0;
}

GLenum buffer_locate(fl_context *context, struct buffer *buffer, void **pointer, size_t size,
                     bool writing)
{
    if (!buffer)
        return GL_NO_ERROR;
    size_t offset = size ? (uintptr_t)*pointer : 0;
    if (buffer->mapped || offset > buffer->size || size > buffer->size - offset)
        return GL_INVALID_OPERATION;
    *pointer = buffer->data ? buffer->data + offset : NULL;
    if (writing)
        note_write(context, buffer, offset, size);
    return GL_NO_ERROR;
}

/* A buffer that changes once is likely to change again, so on a slow link it then gets a copy. */
static void send_changes(fl_context *context, struct buffer *buffer, size_t element_size)
{
    struct uploads *uploads = &context->front_end->uploads;
    bool again = buffer->remote;
    if (!again)
        buffer->remote = uploads_new_id(uploads);
    struct upload upload = {.id = buffer->remote,
                            .data = buffer->data,
                            .size = buffer->size,
                            .from = again ? buffer->dirty_from : 0,
                            .to = again ? buffer->dirty_to : buffer->size,
                            .element_size = element_size,
                            .base = buffer->sent ? buffer->remote : 0,
                            .old = buffer->sent};
    uploads_send(uploads, &upload);
    buffer->dirty_from = buffer->dirty_to = 0;
    if (again && !buffer->sent && commands_are_compressed(context->session)) {
        buffer->sent = malloc(buffer->size + 1);
        upload.from = 0;
        upload.to = buffer->size;
    }
    if (buffer->sent)
        memcpy(buffer->sent + upload.from, buffer->data + upload.from, upload.to - upload.from);
}

uint32_t buffer_remote(fl_context *context, struct buffer *buffer, size_t used, size_t element_size)
{
    if (buffer->remote && buffer->dirty_from == buffer->dirty_to)
        return buffer->remote;
    if (used < buffer->size / 8 && buffer->draws_since_write++ < SETTLED_DRAWS)
        return 0;
    send_changes(context, buffer, element_size);
    return buffer->remote;
}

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
        return NULL;
    }
}

static GLenum bind_buffer(fl_context *context, GLenum target, GLuint name)
{
    struct buffer **binding = binding_of(context, target);
    if (!binding)
        return GL_INVALID_ENUM;
    struct buffer *buffer = map_get(&context->group->buffers, name);
    if (name && !buffer) {
        buffer = malloc(sizeof *buffer);
        if (!buffer || !map_put(&context->group->buffers, name, buffer)) {
            free(buffer);
            return GL_OUT_OF_MEMORY;
        }
        *buffer = (struct buffer){
            .holders = 1, .name = name, .usage = GL_STATIC_DRAW, .access = GL_READ_WRITE};
    }
    buffer_assign(context->front_end, binding, buffer);
    return GL_NO_ERROR;
}

void flBindBuffer(GLenum target, GLuint buffer)
{
    fl_context *context = context_enter_outside_primitive();
    if (context)
        context_leave(context, bind_buffer(context, target, buffer));
}

void flDeleteBuffers(GLsizei n, const GLuint *buffers)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return;
    for (GLsizei i = 0; buffers && i < n; i++) {
        struct buffer *buffer = map_take(&context->group->buffers, buffers[i]);
        if (buffer) {
            buffer->mapped = false;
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

/* Enters the context for a call on the buffer that is bound to a target. Without one it raises the
 * error, leaves and gives NULL. */
static struct buffer *enter_buffer(GLenum target)
{
    fl_context *context = context_enter_outside_primitive();
    struct buffer **binding = context ? binding_of(context, target) : NULL;
    if (binding && *binding)
        return *binding;
    if (context)
        context_leave(context, binding ? GL_INVALID_OPERATION : GL_INVALID_ENUM);
    return NULL;
}

static GLenum set_data(fl_context *context, struct buffer *buffer, GLsizeiptr size,
                       const void *data, GLenum usage)
{
    /* Three ways of use, each at three frequencies, with a gap after every third name. */
    if (usage < GL_STREAM_DRAW || usage > GL_DYNAMIC_COPY || (usage - GL_STREAM_DRAW) % 4 == 3)
        return GL_INVALID_ENUM;
    if (size < 0)
        return GL_INVALID_VALUE;
    if (!buffer->data || (size_t)size != buffer->size) {
        uint8_t *storage = calloc(1, (size_t)size + 1);
        if (!storage)
            return GL_OUT_OF_MEMORY;
        free(buffer->data);
        buffer->data = storage;
    } else if (!data) {
        memset(buffer->data, 0, buffer->size);
    }
    if (data)
        memmove(buffer->data, data, (size_t)size);
    if ((size_t)size != buffer->size)
        drop_remote(context->front_end, buffer);
    buffer->size = (size_t)size;
    buffer->usage = usage;
    buffer->access = GL_READ_WRITE;
    buffer->mapped = false;
    note_write(context, buffer, 0, buffer->size);
    return GL_NO_ERROR;
}

void flBufferData(GLenum target, GLsizeiptr size, const void *data, GLenum usage)
{
    struct buffer *buffer = enter_buffer(target);
    if (buffer)
        context_leave(current_context, set_data(current_context, buffer, size, data, usage));
}

static GLenum check_range(const struct buffer *buffer, GLintptr offset, GLsizeiptr size)
{
    if (offset < 0 || size < 0 || (size_t)offset + (size_t)size > buffer->size)
        return GL_INVALID_VALUE;
    return buffer->mapped ? GL_INVALID_OPERATION : GL_NO_ERROR;
}

void flBufferSubData(GLenum target, GLintptr offset, GLsizeiptr size, const void *data)
{
    struct buffer *buffer = enter_buffer(target);
    if (!buffer)
        return;
    GLenum error = check_range(buffer, offset, size);
    /* Programs often write what is there already. */
    if (!error && size && data && memcmp(buffer->data + offset, data, (size_t)size) != 0) {
        memmove(buffer->data + offset, data, (size_t)size);
        note_write(current_context, buffer, (size_t)offset, (size_t)size);
    }
    context_leave(current_context, error);
}

void flGetBufferSubData(GLenum target, GLintptr offset, GLsizeiptr size, void *data)
{
    const struct buffer *buffer = enter_buffer(target);
    if (!buffer)
        return;
    GLenum error = check_range(buffer, offset, size);
    if (!error && size && data)
        memcpy(data, buffer->data + offset, (size_t)size);
    context_leave(current_context, error);
}

void *flMapBuffer(GLenum target, GLenum access)
{
    struct buffer *buffer = enter_buffer(target);
    if (!buffer)
        return NULL;
    GLenum error = buffer->mapped ? GL_INVALID_OPERATION : GL_NO_ERROR;
    if (access < GL_READ_ONLY || access > GL_READ_WRITE)
        error = GL_INVALID_ENUM;
    if (!error) {
        buffer->mapped = true;
        buffer->access = access;
    }
    void *memory = error ? NULL : buffer->data;
    context_leave(current_context, error);
    return memory;
}

GLboolean flUnmapBuffer(GLenum target)
{
    struct buffer *buffer = enter_buffer(target);
    if (!buffer)
        return GL_FALSE;
    bool mapped = buffer->mapped;
    if (mapped && buffer->access != GL_READ_ONLY)
        note_write(current_context, buffer, 0, buffer->size);
    buffer->mapped = false;
    context_leave(current_context, mapped ? GL_NO_ERROR : GL_INVALID_OPERATION);
    return mapped;
}

void flGetBufferParameteriv(GLenum target, GLenum pname, GLint *params)
{
    const struct buffer *buffer = enter_buffer(target);
    if (!buffer)
        return;
    GLenum error = GL_NO_ERROR;
    if (pname == GL_BUFFER_SIZE)
        *params = (GLint)MIN(buffer->size, INT32_MAX);
    else if (pname == GL_BUFFER_USAGE)
        *params = (GLint)buffer->usage;
    else if (pname == GL_BUFFER_ACCESS)
        *params = (GLint)buffer->access;
    else if (pname == GL_BUFFER_MAPPED)
        *params = buffer->mapped;
    else
        error = GL_INVALID_ENUM;
    context_leave(current_context, error);
}

void flGetBufferPointerv(GLenum target, GLenum pname, void **params)
{
    const struct buffer *buffer = enter_buffer(target);
    if (!buffer)
        return;
    if (pname == GL_BUFFER_MAP_POINTER)
        *params = buffer->mapped ? buffer->data : NULL;
    context_leave(current_context, pname == GL_BUFFER_MAP_POINTER ? GL_NO_ERROR : GL_INVALID_ENUM);
}
