/* glRenderMode, the buffers of selection and feedback, and the name stack. The records are the
 * owner's to write. */
#include "proto/state/handlers.h"

static GLenum set_buffer(struct render_mode *render, GLenum mode, GLsizei size, GLenum type)
{
    if (render->mode == mode)
        return GL_INVALID_OPERATION;
    if (size < 0)
        return GL_INVALID_VALUE;
    if (type < GL_2D || type > GL_4D_COLOR_TEXTURE)
        return GL_INVALID_ENUM;
    if ((size_t)size * sizeof(GLuint) > CALL_MAX_PAYLOAD)
        return GL_OUT_OF_MEMORY;
    *(mode == GL_SELECT ? &render->selection_size : &render->feedback_size) = size;
    render->feedback_type = type;
    return GL_NO_ERROR;
}

static GLenum set_mode(struct render_mode *render, GLenum mode)
{
    if (mode < GL_RENDER || mode > GL_SELECT)
        return GL_INVALID_ENUM;
    if (mode != GL_RENDER && !(mode == GL_SELECT ? render->selection_size : render->feedback_size))
        return GL_INVALID_OPERATION;
    render->mode = mode;
    render->name_count = 0;
    return OUTCOME_SHARED;
}

static GLenum change_names(struct render_mode *render, const struct call *call)
{
    if (call->opcode == OP_InitNames) {
        render->name_count = 0;
    } else if (call->opcode == OP_PushName) {
        if (render->name_count == NAME_STACK_DEPTH)
            return GL_STACK_OVERFLOW;
        render->names[render->name_count++] = call->args[0].u;
    } else if (!render->name_count) {
        return call->opcode == OP_PopName ? GL_STACK_UNDERFLOW : GL_INVALID_OPERATION;
    } else if (call->opcode == OP_PopName) {
        render->name_count--;
    } else {
        render->names[render->name_count - 1] = call->args[0].u;
    }
    return OUTCOME_SHARED;
}

GLenum apply_render_mode(struct machine *machine, const struct call *call)
{
    struct render_mode *render = &machine->render;
    switch (call->opcode) {
    case OP_SelectBuffer:
        return set_buffer(render, GL_SELECT, call->args[0].i, render->feedback_type);
    case OP_FeedbackBuffer:
        return set_buffer(render, GL_FEEDBACK, call->args[0].i, call->args[1].u);
    case OP_RenderMode:
        return set_mode(render, call->args[0].u);
    case OP_InitNames:
    case OP_LoadName:
    case OP_PushName:
    case OP_PopName:
        return render->mode == GL_SELECT ? change_names(render, call) : GL_NO_ERROR;
    case OP_PassThrough:
        return render->mode == GL_FEEDBACK ? OUTCOME_SHARED : GL_NO_ERROR;
    default:
        return OUTCOME_FOREIGN;
    }
}
