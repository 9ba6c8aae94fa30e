/* The default framebuffer, for which Mesa has two framebuffer objects: one to draw and one to read.
 */
#include <string.h>

#include "server/gl3/window.h"

enum {
    FRAMEBUFFER_FLIP_Y = 0x8bbb,
    BOTH_BUFFERS = 1 << WINDOW_FRONT | 1 << WINDOW_BACK,
};

void framebuffer_init(struct gl3_context *context)
{
    struct stand_in *both[] = {&context->draw, &context->read};
    for (size_t i = 0; i < COUNT_OF(both); i++) {
        GLenum binding = i ? GL_READ_FRAMEBUFFER : GL_DRAW_FRAMEBUFFER;
        gl.GenFramebuffers(1, &both[i]->name);
        gl.BindFramebuffer(binding, both[i]->name);
        gl.FramebufferParameteri(binding, FRAMEBUFFER_FLIP_Y, GL_TRUE);
        both[i]->bound = true;
    }
    gl.GenFramebuffers(2, context->resolvers);
    gl.Viewport(0, 0, 0, 0);
    gl.Scissor(0, 0, 0, 0);
}

/* A bit for each window_buffer that a name stands for. In ES, the one buffer is always the back. */
static unsigned buffers_named(const struct gl3_context *context, const struct window *window,
                              GLenum name)
{
    bool has_back = window && window->visual.double_buffered;
    if (context->api == API_ES && !has_back)
        return name == GL_BACK ? BIT(WINDOW_FRONT) : 0;
    return (buffer_has_front(name) ? BIT(WINDOW_FRONT) : 0) |
           (has_back && buffer_has_back(name) ? BIT(WINDOW_BACK) : 0);
}

static GLenum first_attachment(unsigned buffers)
{
    return buffers ? GL_COLOR_ATTACHMENT0 + (GLenum)__builtin_ctz(buffers) : GL_NONE;
}

static void send_buffers(const struct gl3_context *context)
{
    const struct stand_in *draw = &context->draw, *read = &context->read;
    GLenum list[MAX_DRAW_BUFFERS];
    GLsizei count = 1;
    for (GLsizei i = 0; i < MAX_DRAW_BUFFERS; i++) {
        list[i] = first_attachment(buffers_named(context, draw->window, draw->buffers[i]));
        count = list[i] ? i + 1 : count;
    }
    if (buffers_named(context, draw->window, draw->buffers[0]) == BOTH_BUFFERS)
        list[count++] = GL_COLOR_ATTACHMENT0 + WINDOW_BACK;
    gl.FramebufferDrawBuffersEXT(draw->name, count, list);
    gl.FramebufferReadBufferEXT(
        read->name, first_attachment(buffers_named(context, read->window, read->buffers[0])));
}

/* True if that changed anything. */
static bool attach(struct stand_in *stand_in, struct window *window, bool resolved)
{
    uint64_t storage = window ? window->storage : 0;
    bool differs = stand_in->storage != storage || stand_in->resolved != resolved;
    if (differs)
        window_attach(window, stand_in->name, resolved);
    stand_in->window = window;
    stand_in->storage = storage;
    stand_in->resolved = resolved;
    return differs;
}

void framebuffer_set_windows(struct gl3_context *context, struct window *draw, struct window *read)
{
    bool changed = attach(&context->draw, draw, false);
    changed |= attach(&context->read, read, context->read.resolved);
    if (draw && !context->had_window) {
        gl.Viewport(0, 0, draw->box.right, draw->box.top);
        gl.Scissor(0, 0, draw->box.right, draw->box.top);
    }
    if (draw &&
        (!context->had_window || context->double_buffered != draw->visual.double_buffered)) {
        context->had_window = true;
        context->double_buffered = draw->visual.double_buffered;
        memset(context->draw.buffers, 0, sizeof context->draw.buffers);
        context->draw.buffers[0] = context->read.buffers[0] =
            context->double_buffered || context->api == API_ES ? GL_BACK : GL_FRONT;
    }
    if (changed)
        send_buffers(context);
}

void framebuffer_prepare_draw(struct gl3_context *context)
{
    struct window *window = context->draw.window;
    if (!context->draw.bound || !window)
        return;
    unsigned buffers =
        window->copies[WINDOW_DEPTH_STENCIL].resource ? BIT(WINDOW_DEPTH_STENCIL) : 0;
    for (size_t i = 0; i < MAX_DRAW_BUFFERS; i++)
        buffers |= !context->draw.buffers[i]
                       ? 0
                       : buffers_named(context, window, context->draw.buffers[i]);
    FOR_EACH_BIT (buffer, buffers) {
        window_fetch(window, context, buffer, false);
        window->copies[buffer].drawn = true;
        window->copies[buffer].unresolved = window->visual.samples;
    }
}

void framebuffer_prepare_read(struct gl3_context *context, bool samples)
{
    struct window *window = context->read.window;
    if (!context->read.bound || !window)
        return;
    bool resolved = window->visual.samples && !samples;
    FOR_EACH_BIT (buffer, buffers_named(context, window, context->read.buffers[0]) |
                              BIT(WINDOW_DEPTH_STENCIL))
        window_fetch(window, context, buffer, resolved);
    attach(&context->read, window, resolved);
}

static bool is_window_name(GLenum name)
{
    return name == GL_NONE || (name >= GL_FRONT_LEFT && name <= GL_AUX3);
}

static GLenum check_name(const struct gl3_context *context, const struct window *window,
                         GLenum name)
{
    if (!is_window_name(name))
        return name - GL_COLOR_ATTACHMENT0 < 32 ? GL_INVALID_OPERATION : GL_INVALID_ENUM;
    if (context->api == API_ES && name != GL_NONE && name != GL_BACK)
        return GL_INVALID_ENUM;
    return !name || buffers_named(context, window, name) ? GL_NO_ERROR : GL_INVALID_OPERATION;
}

static GLenum set_draw_buffers(struct gl3_context *context, GLuint count, const GLenum *names,
                               bool listed)
{
    struct stand_in *draw = &context->draw;
    if (count > MAX_DRAW_BUFFERS)
        return GL_INVALID_VALUE;
    unsigned used = 0;
    for (GLuint i = 0; i < count; i++) {
        /* OpenGL 4 allows a list of GL_BACK alone, as ES does, and programs rely on that. */
        if (listed && names[i] >= GL_FRONT && names[i] <= GL_FRONT_AND_BACK &&
            (names[i] != GL_BACK || count > 1))
            return GL_INVALID_ENUM;
        unsigned buffers = buffers_named(context, draw->window, names[i]);
        GLenum error =
            used & buffers ? GL_INVALID_OPERATION : check_name(context, draw->window, names[i]);
        if (error)
            return error;
        used |= buffers;
    }
    for (GLuint i = 0; i < MAX_DRAW_BUFFERS; i++)
        draw->buffers[i] = i < count ? names[i] : GL_NONE;
    send_buffers(context);
    return GL_NO_ERROR;
}

static GLenum set_read_buffer(struct gl3_context *context, GLenum name)
{
    GLenum error = check_name(context, context->read.window, name);
    if (!error) {
        context->read.buffers[0] = name;
        send_buffers(context);
    }
    return error;
}

static GLenum get_attachment(const struct gl3_context *context, const struct window *window,
                             const union arg *args)
{
    GLenum name = args[1].u, pname = args[2].u;
    bool is_color =
        context->api == API_ES ? name == GL_BACK : name >= GL_FRONT_LEFT && name <= GL_BACK_RIGHT;
    if (!is_color && name != GL_DEPTH && name != GL_STENCIL)
        return GL_INVALID_ENUM;
    GLenum point = is_color
                       ? first_attachment(buffers_named(
                             context, window,
                             name == GL_BACK_LEFT && !context->double_buffered ? GL_FRONT : name))
                   : name == GL_DEPTH ? GL_DEPTH_ATTACHMENT
                                      : GL_STENCIL_ATTACHMENT;
    GLint type = GL_NONE;
    if (point)
        gl.GetFramebufferAttachmentParameteriv(args[0].u, point,
                                               GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, &type);
    if (pname == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE ||
        (!type && pname == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME)) {
        *(GLint *)args[3].out = type ? GL_FRAMEBUFFER_DEFAULT : GL_NONE;
        return GL_NO_ERROR;
    }
    if (!type)
        return GL_INVALID_OPERATION;
    if (pname < GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING ||
        pname > GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE)
        return GL_INVALID_ENUM;
    gl.GetFramebufferAttachmentParameteriv(args[0].u, point, pname, args[3].out);
    return gl.GetError();
}

/* Mesa has GL_FRONT_AND_BACK as two draw buffers, and a glClearBuffer of the first means both. */
static GLenum clear_both(struct gl3_context *context, const struct call *call)
{
    const struct stand_in *draw = &context->draw;
    const union arg *args = call->args;
    if (!draw->bound || args[0].u != GL_COLOR || args[1].i != 0 ||
        buffers_named(context, draw->window, draw->buffers[0]) != BOTH_BUFFERS)
        return OUTCOME_FOREIGN;
    bool draws = context_prepare_draw(context);
    for (GLint i = 0; draws && i < 2; i++)
        mesa_invoke(call->opcode, (union arg[]){args[0], {.i = i}, args[2]});
    return gl.GetError();
}

GLenum framebuffer_apply(struct gl3_context *context, const struct call *call)
{
    const union arg *args = call->args;
    switch (call->opcode) {
    case OP_DrawBuffer:
        return context->draw.bound ? set_draw_buffers(context, 1, &args[0].u, false)
                                   : OUTCOME_FOREIGN;
    case OP_DrawBuffers:
        return context->draw.bound ? set_draw_buffers(context, args[0].u, args[1].in, true)
                                   : OUTCOME_FOREIGN;
    case OP_ClearBufferfv:
        return clear_both(context, call);
    case OP_ReadBuffer:
        return context->read.bound ? set_read_buffer(context, args[0].u) : OUTCOME_FOREIGN;
    case OP_FramebufferRenderbuffer:
    case OP_FramebufferTexture:
    case OP_FramebufferTexture1D:
    case OP_FramebufferTexture2D:
    case OP_FramebufferTexture3D:
    case OP_FramebufferTextureLayer:
    case OP_GetFramebufferAttachmentParameteriv:
    case OP_InvalidateFramebuffer:
    case OP_InvalidateSubFramebuffer:
        break;
    default:
        return OUTCOME_FOREIGN;
    }
    bool reads = args[0].u == GL_READ_FRAMEBUFFER;
    const struct stand_in *stand_in = reads ? &context->read : &context->draw;
    if (!stand_in->bound ||
        !(reads || args[0].u == GL_DRAW_FRAMEBUFFER || args[0].u == GL_FRAMEBUFFER))
        return OUTCOME_FOREIGN;
    if (call->opcode == OP_GetFramebufferAttachmentParameteriv)
        return get_attachment(context, stand_in->window, args);
    bool is_hint =
        call->opcode == OP_InvalidateFramebuffer || call->opcode == OP_InvalidateSubFramebuffer;
    return is_hint ? GL_NO_ERROR : GL_INVALID_OPERATION;
}

static void mend_answer(const struct gl3_context *context, const struct call *call)
{
    GLenum pname = call->args[0].u == GL_DRAW_BUFFER ? GL_DRAW_BUFFER0 : call->args[0].u;
    GLenum value;
    if (context->draw.bound && pname - GL_DRAW_BUFFER0 < MAX_DRAW_BUFFERS)
        value = context->draw.buffers[pname - GL_DRAW_BUFFER0];
    else if (context->draw.bound && pname == GL_DOUBLEBUFFER)
        value = context->draw.window && context->double_buffered;
    else if (context->read.bound && pname == GL_READ_BUFFER)
        value = context->read.buffers[0];
    else
        return;
    answer_whole_number(call, value);
}

/* Mesa has restored the buffers under the names of attachments. */
static void follow_pop(struct gl3_context *context, struct stand_in *stand_in, GLenum pname)
{
    GLenum point = (GLenum)get_integer(pname);
    if (!stand_in->bound ||
        point == first_attachment(buffers_named(context, stand_in->window, stand_in->buffers[0])))
        return;
    memset(stand_in->buffers, 0, sizeof stand_in->buffers);
    stand_in->buffers[0] = !point ? GL_NONE : point == GL_COLOR_ATTACHMENT0 ? GL_FRONT : GL_BACK;
}

void framebuffer_follow(struct gl3_context *context, const struct call *call)
{
    switch (call->opcode) {
    case OP_BindFramebuffer:
    case OP_DeleteFramebuffers:
        if (!get_integer(GL_DRAW_FRAMEBUFFER_BINDING))
            gl.BindFramebuffer(GL_DRAW_FRAMEBUFFER, context->draw.name);
        if (!get_integer(GL_READ_FRAMEBUFFER_BINDING))
            gl.BindFramebuffer(GL_READ_FRAMEBUFFER, context->read.name);
        context->draw.bound =
            (GLuint)get_integer(GL_DRAW_FRAMEBUFFER_BINDING) == context->draw.name;
        context->read.bound =
            (GLuint)get_integer(GL_READ_FRAMEBUFFER_BINDING) == context->read.name;
        break;
    case OP_PopAttrib:
        follow_pop(context, &context->draw, GL_DRAW_BUFFER);
        follow_pop(context, &context->read, GL_READ_BUFFER);
        send_buffers(context);
        break;
    default:
        if (call_is_get(call))
            mend_answer(context, call);
    }
}
