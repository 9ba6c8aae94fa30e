/* The calls that wait for the server or answer, and do not fit the common routine. */
#include <string.h>

#include "client/gl/calls.h"
#include "proto/state/objects.h"

void flFlush(void)
{
    fl_context *context = context_enter_outside_primitive();
    if (context) {
        commands_flush(context->session);
        context_leave(context, GL_NO_ERROR);
    }
}

void flFinish(void)
{
    fl_context *context = context_enter_outside_primitive();
    if (context) {
        calls_ask(context, &(struct call){OP_Finish, NULL}, 0);
        context_leave(context, GL_NO_ERROR);
    }
}

GLenum flGetError(void)
{
    const struct call call = {OP_GetError, NULL};
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return GL_NO_ERROR;
    GLenum error = context->mirror.error;
    if (context->error_unknown) {
        const Wire__Reply *reply = calls_ask(context, &call, 0);
        error = reply ? reply->result : GL_NO_ERROR;
    } else if (error) {
        calls_send(context, &call, NULL);
    }
    context->mirror.error = GL_NO_ERROR;
    context->error_unknown = false;
    context_leave(context, GL_NO_ERROR);
    return error;
}

static const char *string_named(GLenum name)
{
    switch (name) {
    case GL_VENDOR:
        return "farlight";
    case GL_RENDERER:
        return "farlight remote renderer";
    case GL_VERSION:
        return "2.1 farlight " FARLIGHT_VERSION;
    case GL_SHADING_LANGUAGE_VERSION:
        return "1.20";
    case GL_EXTENSIONS:
        return EXTENSION_NAMES;
    default:
        return NULL;
    }
}

const GLubyte *flGetString(GLenum name)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return NULL;
    context_leave(context, string_named(name) ? GL_NO_ERROR : GL_INVALID_ENUM);
    return (const GLubyte *)string_named(name);
}

/* Cuts a span down to what lies inside a side, and adds what it lost at its start to `skip`. */
static void clip(GLint *start, GLsizei *size, GLint side, GLint *skip)
{
    int64_t from = CLAMP((int64_t)*start, 0, side);
    int64_t to = CLAMP((int64_t)*start + *size, from, side);
    if (to > from)
        *skip = (GLint)MIN(*skip + from - *start, INT32_MAX);
    *start = (GLint)from;
    *size = (GLsizei)(to - from);
}

/* False if there is nothing to read from. */
static bool read_area(const fl_context *context, GLint sides[2])
{
    const struct framebuffer *framebuffer = context->mirror.read_framebuffer;
    if (framebuffer) {
        framebuffer_area(framebuffer, sides);
    } else if (context->read) {
        sides[0] = surface_facts(context->read)->width;
        sides[1] = surface_facts(context->read)->height;
    }
    return framebuffer || context->read;
}

/* The program's memory keeps what it has for pixels outside the framebuffer. */
void flReadPixels(GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type,
                  void *pixels)
{
    fl_context *context = context_enter();
    if (!context)
        return;
    struct pixel_store *store = &context->client.pack;
    const struct pixel_store given = *store;
    GLint sides[2];
    if (read_area(context, sides) && width > 0 && height > 0) {
        store->row_length = store->row_length ? store->row_length : width;
        clip(&x, &width, sides[0], &store->skip_pixels);
        clip(&y, &height, sides[1], &store->skip_rows);
    }
    union arg args[] = {{.i = x},      {.i = y},    {.i = width},   {.i = height},
                        {.u = format}, {.u = type}, {.out = pixels}};
    calls_run(context, &(struct call){OP_ReadPixels, args});
    *store = given;
    context_leave(context, GL_NO_ERROR);
}

/* Passes on whether the size that the server gives an object can be true, or fails the session. */
static bool believe(fl_context *context, bool possible)
{
    if (!possible)
        commands_fail(context->session, FL_PROTOCOL,
                      "the server makes an object larger than the program did");
    return possible;
}

/* The mirror knows the level's size, so the program's memory is never sized by the server. */
static void get_texels(const struct call *call)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return;
    struct image_layout image;
    GLenum error = texture_image_layout(&context->mirror, call, &image);
    if (!error && image_size(&image))
        calls_fetch(context, call, call->opcode == OP_GetTexImage ? &image : NULL,
                    image_size(&image));
    context_leave(context, error);
}

void flGetTexImage(GLenum target, GLint level, GLenum format, GLenum type, void *pixels)
{
    union arg args[] = {{.u = target}, {.i = level}, {.u = format}, {.u = type}, {.out = pixels}};
    get_texels(&(struct call){OP_GetTexImage, args});
}

void flGetCompressedTexImage(GLenum target, GLint level, void *img)
{
    union arg args[] = {{.u = target}, {.i = level}, {.out = img}};
    get_texels(&(struct call){OP_GetCompressedTexImage, args});
}

static void get_map(enum opcode opcode, GLenum target, GLenum query, void *values)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return;
    GLint order[2] = {0, 1};
    union arg args[] = {{.u = target}, {.u = GL_ORDER}, {.out = order}};
    if (query == GL_COEFF)
        calls_fetch(context, &(struct call){OP_GetMapiv, args}, NULL,
                    evaluator_answer_count(target, GL_ORDER, order) * sizeof(GLint));
    args[1].u = query;
    args[2].out = values;
    if (believe(context, extents_allow_map(&context->extents, target, order)))
        calls_fetch(context, &(struct call){opcode, args}, NULL,
                    evaluator_answer_count(target, query, order) *
                        value_size(call_table[opcode].params[2].type));
    context_leave(context, GL_NO_ERROR);
}

void flGetMapdv(GLenum target, GLenum query, GLdouble *v)
{
    get_map(OP_GetMapdv, target, query, v);
}

void flGetMapfv(GLenum target, GLenum query, GLfloat *v)
{
    get_map(OP_GetMapfv, target, query, v);
}

void flGetMapiv(GLenum target, GLenum query, GLint *v)
{
    get_map(OP_GetMapiv, target, query, v);
}

/* It waits for the reply, because the buffer is the new one only if the call is valid. */
static void set_records(enum opcode opcode, GLsizei size, GLenum type, void *values)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return;
    bool valid = values || size <= 0;
    if (valid &&
        calls_ask(context, &(struct call){opcode, (union arg[]){{.i = size}, {.u = type}}}, 0))
        *(opcode == OP_SelectBuffer ? &context->selection : &context->feedback) =
            (struct records){values, (size_t)MAX(size, 0) * sizeof(GLuint)};
    context_leave(context, valid ? GL_NO_ERROR : GL_INVALID_VALUE);
}

void flSelectBuffer(GLsizei size, GLuint *buffer)
{
    set_records(OP_SelectBuffer, size, GL_NONE, buffer);
}

void flFeedbackBuffer(GLsizei size, GLenum type, GLfloat *buffer)
{
    set_records(OP_FeedbackBuffer, size, type, buffer);
}

/* Whether the hits or the feedback values that a result counts are all there. */
static bool holds_records(ProtobufCBinaryData data, GLenum mode, GLint result)
{
    size_t size = data.len / sizeof(GLuint);
    if (mode != GL_SELECT)
        return result < 0 || (size_t)result <= size;
    /* A hit is a count of names, two depths and the names. */
    uint64_t used = 0;
    for (; result > 0 && used < size; result--)
        used += 3 + (uint64_t)value_load(TYPE_UINT, data.data, used);
    return result <= 0 && used <= size;
}

GLint flRenderMode(GLenum mode)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return 0;
    if (mode == GL_RENDER && context->render_mode == GL_RENDER) {
        /* It is still sent, since Mesa can enter a mode and raise an error too. */
        calls_send(context, &(struct call){OP_RenderMode, &(union arg){.u = mode}}, NULL);
        context_leave(context, GL_NO_ERROR);
        return 0;
    }
    /* Outside its own mode, a buffer may be one that the program has freed. */
    GLenum old_mode = context->render_mode;
    struct records records = old_mode == GL_SELECT     ? context->selection
                             : old_mode == GL_FEEDBACK ? context->feedback
                                                       : (struct records){0};
    const Wire__Reply *reply =
        calls_ask(context, &(struct call){OP_RenderMode, &(union arg){.u = mode}}, records.size);
    if (reply && (reply->n_data != 1 || reply->data[0].len > records.size ||
                  !holds_records(reply->data[0], old_mode, (GLint)reply->result))) {
        commands_fail(context->session, FL_PROTOCOL,
                      "the server's reply does not fit glRenderMode");
        reply = NULL;
    }
    if (reply && reply->data[0].len)
        memcpy(records.values, reply->data[0].data, reply->data[0].len);
    if (reply)
        context->render_mode = mode;
    GLint result = reply ? (GLint)reply->result : 0;
    context_leave(context, GL_NO_ERROR);
    return result;
}
