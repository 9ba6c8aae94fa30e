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

fl_result fl_query_light(GLenum light, GLenum pname, fl_light_callback *callback, void *user)
{
    fl_context *context = context_enter();
    if (!context)
        return FL_INVALID;
    /* The mirror raises any error that the server will. */
    GLfloat values[4];
    union arg args[] = {{.u = light}, {.u = pname}, {.out = values}};
    fl_result result = commands_query_light(context->session, light, pname, callback, user);
    if (result == FL_OK)
        machine_submit(&context->mirror, &(struct call){OP_GetLightfv, args}, NULL);
    context_leave(context, GL_NO_ERROR);
    return result;
}

static const char *string_named(const fl_context *context, GLenum name)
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
        return context->mirror.later_extensions ? EXTENSION_NAMES " " LATER_EXTENSION_NAMES
                                                : EXTENSION_NAMES;
    default:
        return NULL;
    }
}

const GLubyte *flGetString(GLenum name)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return NULL;
    bool differs = context->hooks && name != GL_VENDOR && name != GL_RENDERER;
    const char *string =
        differs ? context->hooks->string(context, name) : string_named(context, name);
    context_leave(context, string ? GL_NO_ERROR : GL_INVALID_ENUM);
    return (const GLubyte *)string;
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

/* False if there is nothing to read from, or only Mesa knows its size. */
static bool read_area(const fl_context *context, GLint sides[2])
{
    const struct framebuffer *framebuffer = context->mirror.read_framebuffer;
    if (context->hooks && context->mirror.state.framebuffers.read)
        return false;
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

/* The mirror knows the level's size, so the program's memory is never sized by the server. */
static void get_texels(const struct call *call)
{
    fl_context *context = context_enter_for(call->opcode);
    if (!context)
        return;
    struct image_layout image;
    GLenum error = context->hooks ? context->hooks->texture_layout(context, call, &image)
                                  : texture_image_layout(&context->mirror, call, &image);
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

/* Runs a call that has no pointers on the mirror, and raises any error at both ends. */
static bool mirror_accepts(fl_context *context, const struct call *call)
{
    GLenum outcome = machine_apply(&context->mirror, call);
    if (outcome_is_error(outcome))
        context_raise(context, outcome);
    return !outcome_is_error(outcome);
}

static void set_records(enum opcode opcode, GLsizei size, GLenum type, void *values)
{
    const struct call call = {opcode, (union arg[]){{.i = size}, {.u = type}}};
    fl_context *context = context_enter_for(opcode);
    if (!context)
        return;
    bool valid = values || size <= 0;
    if (valid && mirror_accepts(context, &call)) {
        calls_send(context, &call, NULL);
        *(opcode == OP_SelectBuffer ? &context->selection : &context->feedback) =
            (struct records){values, (size_t)size * sizeof(GLuint)};
    }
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

/* Sends a glRenderMode that leaves `mode`, fills the program's buffer, and gives the result. */
static GLint fetch_records(fl_context *context, const struct call *call, GLenum mode)
{
    struct records records = mode == GL_SELECT ? context->selection : context->feedback;
    const Wire__Reply *reply = calls_ask(context, call, records.size);
    if (!reply)
        return 0;
    if (reply->n_data != 1 || reply->data[0].len > records.size ||
        !holds_records(reply->data[0], mode, (GLint)reply->result)) {
        commands_fail(context->session, FL_PROTOCOL,
                      "the server's reply does not fit glRenderMode");
        return 0;
    }
    if (reply->data[0].len)
        memcpy(records.values, reply->data[0].data, reply->data[0].len);
    return (GLint)reply->result;
}

GLint flRenderMode(GLenum mode)
{
    const struct call call = {OP_RenderMode, &(union arg){.u = mode}};
    fl_context *context = context_enter_for(OP_RenderMode);
    if (!context)
        return 0;
    GLenum old_mode = context->mirror.render.mode;
    bool accepted = mirror_accepts(context, &call);
    GLint result = 0;
    if (accepted && old_mode != GL_RENDER)
        result = fetch_records(context, &call, old_mode);
    else if (accepted && mode != GL_RENDER)
        calls_send(context, &call, NULL);
    context_leave(context, GL_NO_ERROR);
    return result;
}
