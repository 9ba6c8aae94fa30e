/* The later targets of buffer objects, and the later calls on them. */
#include <stdlib.h>

#include "client/gl/calls.h"
#include "client/gl3/context.h"

static const GLenum buffer_targets[BUFFER_TARGETS] = {
    GL_UNIFORM_BUFFER, GL_TRANSFORM_FEEDBACK_BUFFER, GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER,
    GL_TEXTURE_BUFFER,
};

struct buffer **gl3_buffer_binding(fl_context *context, GLenum target)
{
    for (size_t i = 0; i < BUFFER_TARGETS; i++)
        if (buffer_targets[i] == target && (enum_apis(target) & context->api))
            return &context->gl3->buffers[i];
    return NULL;
}

struct feedback_object *gl3_feedback_object(fl_context *context)
{
    struct gl3_context *gl3 = context->gl3;
    struct feedback_object *object = map_get(&gl3->feedback_objects, gl3->feedback_name);
    if (object)
        return object;
    object = calloc(1, sizeof *object);
    if (context_afford(context,
                       object && map_put(&gl3->feedback_objects, gl3->feedback_name, object),
                       "transform feedback"))
        return object;
    free(object);
    return NULL;
}

struct buffer **gl3_indexed_binding(fl_context *context, GLenum target, GLuint index)
{
    if (target == GL_UNIFORM_BUFFER)
        return index < MAX_UNIFORM_BINDINGS ? &context->gl3->uniform_buffers[index] : NULL;
    struct feedback_object *object =
        index < FEEDBACK_BINDINGS ? gl3_feedback_object(context) : NULL;
    return object ? &object->buffers[index] : NULL;
}

static void let_go(fl_context *context, struct buffer **holders, size_t count,
                   const struct buffer *buffer)
{
    for (size_t i = 0; i < count; i++)
        if (!buffer || holders[i] == buffer)
            buffer_assign(context->front_end, &holders[i], NULL);
}

void gl3_unbind_buffer(fl_context *context, const struct buffer *buffer)
{
    struct gl3_context *gl3 = context->gl3;
    let_go(context, gl3->buffers, BUFFER_TARGETS, buffer);
    let_go(context, gl3->uniform_buffers, MAX_UNIFORM_BINDINGS, buffer);
    for (size_t i = 0; i < gl3->feedback_objects.capacity; i++) {
        struct map_entry entry = gl3->feedback_objects.entries[i];
        struct feedback_object *object = entry.value;
        if (object && (!buffer || entry.key == gl3->feedback_name))
            let_go(context, object->buffers, FEEDBACK_BINDINGS, buffer);
    }
}

void gl3_forget_feedback_object(fl_context *context, GLuint name)
{
    struct gl3_context *gl3 = context->gl3;
    struct feedback_object *object = map_get(&gl3->feedback_objects, name);
    if (object && object->active)
        return;
    if (object)
        let_go(context, object->buffers, FEEDBACK_BINDINGS, NULL);
    free(map_take(&gl3->feedback_objects, name));
    if (gl3->feedback_name == name)
        gl3->feedback_name = 0;
}

/* The id by which a call names a buffer, which may be NULL, for shaders to reach. */
static uint32_t attach(fl_context *context, struct buffer *buffer)
{
    if (!buffer)
        return 0;
    buffer->attached = true;
    return buffer_send(context, buffer, 0);
}

/* On the wire, a size of 0 is the rest of the buffer. */
static GLenum bind_range(fl_context *context, GLenum target, GLuint index, GLuint name,
                         GLintptr offset, const GLsizeiptr *size)
{
    if (target != GL_UNIFORM_BUFFER && target != GL_TRANSFORM_FEEDBACK_BUFFER)
        return GL_INVALID_ENUM;
    struct buffer **binding = gl3_indexed_binding(context, target, index);
    if (!binding || (name && (offset < 0 || offset > INT32_MAX || (size && *size <= 0))))
        return GL_INVALID_VALUE;
    if (target == GL_TRANSFORM_FEEDBACK_BUFFER && gl3_feedback_object(context)->active)
        return GL_INVALID_OPERATION;
    struct buffer *buffer;
    GLenum error = buffer_named(context, name, &buffer);
    if (error)
        return error;
    union arg args[] = {{.u = target},
                        {.u = index},
                        {.u = attach(context, buffer)},
                        {.i = name ? (GLint)offset : 0},
                        {.i = name && size ? (GLsizei)MIN(*size, INT32_MAX - 3) : 0}};
    calls_run(context, &(struct call){OP_BindBufferRange, args});
    buffer_assign(context->front_end, binding, buffer);
    buffer_assign(context->front_end, gl3_buffer_binding(context, target), buffer);
    return GL_NO_ERROR;
}

void flBindBufferRange(GLenum target, GLuint index, GLuint buffer, GLintptr offset, GLsizeiptr size)
{
    fl_context *context = context_enter_for(OP_BindBufferRange);
    if (context)
        context_leave(context, bind_range(context, target, index, buffer, offset, &size));
}

void flBindBufferBase(GLenum target, GLuint index, GLuint buffer)
{
    fl_context *context = context_enter_for(OP_BindBufferBase);
    if (context)
        context_leave(context, bind_range(context, target, index, buffer, 0, NULL));
}

void flBindBufferOffsetEXT(GLenum target, GLuint index, GLuint buffer, GLintptr offset)
{
    fl_context *context = context_enter_for(OP_BindBufferOffsetEXT);
    if (!context)
        return;
    GLenum error = target != GL_TRANSFORM_FEEDBACK_BUFFER                 ? GL_INVALID_ENUM
                   : offset % 4                                           ? GL_INVALID_VALUE
                   : buffer && !map_get(&context->group->buffers, buffer) ? GL_INVALID_OPERATION
                                                                          : GL_NO_ERROR;
    context_leave(context,
                  error ? error : bind_range(context, target, index, buffer, offset, NULL));
}

void flTexBuffer(GLenum target, GLenum internalformat, GLuint buffer)
{
    fl_context *context = context_enter_for(OP_TexBuffer);
    if (!context)
        return;
    struct buffer *named = map_get(&context->group->buffers, buffer);
    if (named || !buffer) {
        union arg args[] = {{.u = target}, {.u = internalformat}, {.u = attach(context, named)}};
        calls_run(context, &(struct call){OP_TexBuffer, args});
    }
    context_leave(context, named || !buffer ? GL_NO_ERROR : GL_INVALID_OPERATION);
}

static GLenum check_mapping(const struct buffer *buffer, GLintptr offset, GLsizeiptr length,
                            GLbitfield access)
{
    const GLbitfield not_for_reading =
        GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_UNSYNCHRONIZED_BIT;
    const GLbitfield known =
        not_for_reading | GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT;
    GLenum error = access & ~known ? GL_INVALID_VALUE : buffer_check_range(buffer, offset, length);
    bool reads = access & GL_MAP_READ_BIT;
    bool sound = access & GL_MAP_WRITE_BIT ? true : reads && !(access & GL_MAP_FLUSH_EXPLICIT_BIT);
    if (!error && (!length || !sound || (reads && (access & not_for_reading))))
        return GL_INVALID_OPERATION;
    return error;
}

void *flMapBufferRange(GLenum target, GLintptr offset, GLsizeiptr length, GLbitfield access)
{
    fl_context *context = context_enter_for(OP_MapBufferRange);
    if (!context)
        return NULL;
    struct buffer *buffer;
    GLenum error = buffer_bound(context, target, &buffer);
    if (!error)
        error = check_mapping(buffer, offset, length, access);
    void *memory = error ? NULL
                         : buffer_map(context, buffer,
                                      (struct mapping){access, (size_t)offset, (size_t)length});
    context_leave(context, error);
    return memory;
}

void flFlushMappedBufferRange(GLenum target, GLintptr offset, GLsizeiptr length)
{
    fl_context *context = context_enter_for(OP_FlushMappedBufferRange);
    if (!context)
        return;
    struct buffer *buffer;
    GLenum error = buffer_bound(context, target, &buffer);
    if (!error && offset >= 0 && length >= 0 &&
        !(buffer->mapping.access & GL_MAP_FLUSH_EXPLICIT_BIT))
        error = GL_INVALID_OPERATION;
    if (!error &&
        (offset < 0 || length < 0 || (size_t)offset + (size_t)length > buffer->mapping.size))
        error = GL_INVALID_VALUE;
    if (!error)
        buffer_note_write(context, buffer, buffer->mapping.offset + (size_t)offset, (size_t)length);
    context_leave(context, error);
}

static GLenum copy(fl_context *context, struct buffer *from, GLintptr start, struct buffer *to,
                   GLintptr place, GLsizeiptr size)
{
    if (from->mapping.access || to->mapping.access)
        return GL_INVALID_OPERATION;
    if (buffer_check_range(from, start, size) || buffer_check_range(to, place, size) ||
        (from == to && labs(start - place) < size))
        return GL_INVALID_VALUE;
    if (size)
        buffer_write(context, to, (size_t)place, (size_t)size,
                     buffer_contents(context, from) + start);
    return GL_NO_ERROR;
}

void flCopyBufferSubData(GLenum readTarget, GLenum writeTarget, GLintptr readOffset,
                         GLintptr writeOffset, GLsizeiptr size)
{
    fl_context *context = context_enter_for(OP_CopyBufferSubData);
    if (!context)
        return;
    struct buffer *from, *to;
    GLenum error = buffer_bound(context, readTarget, &from);
    if (!error)
        error = buffer_bound(context, writeTarget, &to);
    context_leave(context, error ? error : copy(context, from, readOffset, to, writeOffset, size));
}

void flGetBufferParameteri64v(GLenum target, GLenum pname, GLint64 *params)
{
    fl_context *context = context_enter_for(OP_GetBufferParameteri64v);
    if (context)
        context_leave(context, buffer_parameter(context, target, pname, params));
}
