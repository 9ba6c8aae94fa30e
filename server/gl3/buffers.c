/* Buffers that shaders read or transform feedback writes. The session's blob is the true one, and
 * has a twin in Mesa. Arrays and indices need none: Mesa reads those in place. */
#include <stdlib.h>
#include <string.h>

#include "server/gl3/context.h"

struct twin {
    uint32_t id;
    GLuint name;
    size_t size;       /* Of Mesa's storage... */
    size_t least_size; /* ...which reaches every offset that has been bound, as Mesa supposes. */
    size_t from, to;   /* The bytes that are out of date. */
    bool listed;
    struct blob *last; /* Held once the buffer is gone, and until then NULL. */
    struct twin *next;
};

static void outdate(struct gl3_group *group, struct twin *twin, size_t from, size_t to)
{
    bool clean = twin->from == twin->to;
    twin->from = clean ? from : MIN(twin->from, from);
    twin->to = clean ? to : MAX(twin->to, to);
    if (!twin->listed) {
        twin->listed = true;
        twin->next = group->outdated;
        group->outdated = twin;
    }
}

void gl3_note_upload(struct gl3 *gl3, uint32_t id, size_t from, size_t to)
{
    for (struct gl3_group *group = gl3->groups; group; group = group->next) {
        struct twin *twin = map_get(&group->twins, id);
        if (twin)
            outdate(group, twin, from, to);
    }
}

/* A texture may go on using the twin, so that gets the last changes. */
void gl3_note_free(struct gl3 *gl3, uint32_t id)
{
    for (struct gl3_group *group = gl3->groups; group; group = group->next) {
        struct twin *twin = map_take(&group->twins, id);
        if (!twin)
            continue;
        twin->last = map_get(gl3->buffers, id);
        counted_retain(twin->last);
        outdate(group, twin, twin->from, twin->to);
        names_forget(group->contexts, NAMES_BUFFER, id);
    }
}

static void push(struct gl3 *gl3, struct twin *twin)
{
    const struct blob *blob = twin->last ? twin->last : map_get(gl3->buffers, twin->id);
    size_t size = MAX(blob->size, twin->least_size);
    if (size != twin->size) {
        gl.NamedBufferDataEXT(twin->name, (GLsizeiptr)size, NULL, GL_DYNAMIC_DRAW);
        twin->size = size;
        twin->from = 0;
        twin->to = size;
    }
    size_t to = MIN(twin->to, blob->size);
    if (twin->from < to)
        gl.NamedBufferSubDataEXT(twin->name, (GLintptr)twin->from, (GLsizeiptr)(to - twin->from),
                                 blob->data + twin->from);
    twin->from = twin->to = 0;
    engines_check_mesa(gl3->engines);
}

static void twin_free(void *self)
{
    struct twin *twin = self;
    counted_release(twin->last);
    free(twin);
}

void buffers_push(struct gl3_context *context)
{
    struct gl3_group *group = context->group;
    for (struct twin *twin; (twin = group->outdated);) {
        group->outdated = twin->next;
        twin->listed = false;
        push(group->gl3, twin);
        if (twin->last) {
            gl.DeleteBuffers(1, &twin->name);
            mesa_fill_uniform_bindings(&context->blank);
            twin_free(twin);
        }
    }
}

void buffers_destroy(struct gl3_group *group)
{
    for (struct twin *twin; (twin = group->outdated);) {
        group->outdated = twin->next;
        if (twin->last)
            twin_free(twin);
    }
    map_destroy(&group->twins, twin_free);
}

static void pull(struct gl3 *gl3, const struct twin *twin, size_t from, size_t size)
{
    struct blob *blob = map_get(gl3->buffers, twin->id);
    size_t to = size ? MIN(from + size, blob->size) : blob->size;
    if (from >= to ||
        !engines_afford(gl3->engines,
                        blob_prepare_write(&blob) && map_put(gl3->buffers, twin->id, blob),
                        "a buffer"))
        return;
    gl.GetNamedBufferSubDataEXT(twin->name, (GLintptr)from, (GLsizeiptr)(to - from),
                                blob->data + from);
}

void buffers_pull(struct gl3_context *context)
{
    buffers_push(context);
    for (GLuint i = 0; i < FEEDBACK_BINDINGS; i++) {
        GLint name = 0, start = 0, size = 0;
        gl.GetIntegeri_v(GL_TRANSFORM_FEEDBACK_BUFFER_BINDING, i, &name);
        gl.GetIntegeri_v(GL_TRANSFORM_FEEDBACK_BUFFER_START, i, &start);
        gl.GetIntegeri_v(GL_TRANSFORM_FEEDBACK_BUFFER_SIZE, i, &size);
        const struct twin *twin =
            map_get(&context->group->twins, name_in_client(context, NAMES_BUFFER, (GLuint)name));
        if (twin)
            pull(context->group->gl3, twin, (size_t)start, (size_t)size);
    }
}

/* Sets Mesa's name for a buffer, whose twin then reaches `offset`. */
static GLenum find_twin(struct gl3_context *context, uint32_t id, size_t offset, GLuint *name)
{
    struct gl3_group *group = context->group;
    struct twin *twin = map_get(&group->twins, id);
    *name = 0;
    if (!id || !map_get(group->gl3->buffers, id))
        return id ? GL_INVALID_OPERATION : GL_NO_ERROR;
    if (!twin) {
        twin = calloc(1, sizeof *twin);
        if (!twin || names_generate(context, NAMES_BUFFER, id) ||
            !map_put(&group->twins, id, twin)) {
            free(twin);
            return GL_OUT_OF_MEMORY;
        }
        *twin = (struct twin){
            .id = id, .name = name_in_mesa(context, NAMES_BUFFER, id), .size = SIZE_MAX};
    }
    twin->least_size = MAX(twin->least_size, offset);
    outdate(group, twin, twin->from, twin->to);
    buffers_push(context);
    *name = twin->name;
    return GL_NO_ERROR;
}

static GLenum bind_range(struct gl3_context *context, const union arg *args)
{
    GLuint name;
    if (args[0].u != GL_UNIFORM_BUFFER && args[0].u != GL_TRANSFORM_FEEDBACK_BUFFER)
        return GL_INVALID_ENUM;
    if (args[3].i < 0 || args[4].i < 0)
        return GL_INVALID_VALUE;
    GLenum error =
        find_twin(context, args[2].u, args[0].u == GL_UNIFORM_BUFFER ? args[3].u : 0, &name);
    if (error)
        return error;
    if (!name && args[0].u == GL_UNIFORM_BUFFER)
        gl.BindBufferBase(args[0].u, args[1].u, context->blank);
    else if (args[4].i)
        gl.BindBufferRange(args[0].u, args[1].u, name, args[3].i, args[4].i);
    else if (args[3].i)
        gl.BindBufferOffsetEXT(args[0].u, args[1].u, name, args[3].i);
    else
        gl.BindBufferBase(args[0].u, args[1].u, name);
    return gl.GetError();
}

static GLenum read_back(struct gl3_context *context, const union arg *args)
{
    if (get_integer(GL_TRANSFORM_FEEDBACK_ACTIVE))
        buffers_pull(context);
    const struct blob *blob = map_get(context->group->gl3->buffers, args[0].u);
    if (!blob || args[1].u > blob->size)
        return GL_INVALID_VALUE;
    memcpy(args[2].out, blob->data, args[1].u);
    return GL_NO_ERROR;
}

GLenum buffers_apply(struct gl3_context *context, const struct call *call)
{
    const union arg *args = call->args;
    if (call->opcode == OP_BindBufferRange)
        return bind_range(context, args);
    if (call->opcode == OP_GetBufferSubData)
        return read_back(context, args);
    if (call->opcode != OP_TexBuffer)
        return OUTCOME_FOREIGN;
    GLuint name;
    GLenum error = find_twin(context, args[2].u, 0, &name);
    if (!error)
        gl.TexBuffer(args[0].u, args[1].u, name);
    return error ? error : gl.GetError();
}
