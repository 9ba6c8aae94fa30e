/* Which framebuffer is bound, and the calls about it while that is the surface. Mesa sees a surface
 * as a framebuffer object, so it could not answer these as GL says. */
#include "proto/state/handlers.h"

static bool is_target(GLenum target)
{
    return target == GL_FRAMEBUFFER || target == GL_DRAW_FRAMEBUFFER ||
           target == GL_READ_FRAMEBUFFER;
}

static bool is_surface(const struct framebuffers *bound, GLenum target)
{
    return is_target(target) && !(target == GL_READ_FRAMEBUFFER ? bound->read : bound->draw);
}

static GLenum bind_framebuffer(struct machine *machine, GLenum target, GLuint name)
{
    if (!is_target(target))
        return GL_INVALID_ENUM;
    if (name_is_reserved(name))
        return GL_INVALID_OPERATION;
    if (target != GL_READ_FRAMEBUFFER)
        machine->state.framebuffers.draw = name;
    if (target != GL_DRAW_FRAMEBUFFER)
        machine->state.framebuffers.read = name;
    machine->changed |= PART_FRAMEBUFFERS;
    return OUTCOME_SHARED;
}

static GLenum unbind_deleted(struct machine *machine, const struct call *call)
{
    for (unsigned i = 0; i < call->args[0].u; i++) {
        GLuint name = (GLuint)call_number(call, 1, i);
        if (name == machine->state.framebuffers.draw)
            bind_framebuffer(machine, GL_DRAW_FRAMEBUFFER, 0);
        if (name == machine->state.framebuffers.read)
            bind_framebuffer(machine, GL_READ_FRAMEBUFFER, 0);
    }
    return OUTCOME_SHARED;
}

static GLenum choose_buffer(struct machine *machine, GLenum *field, GLenum buffer)
{
    bool named = buffer == GL_NONE || (buffer >= GL_FRONT_LEFT && buffer <= GL_AUX3) ||
                 (buffer >= GL_COLOR_ATTACHMENT0 && buffer <= GL_COLOR_ATTACHMENT15);
    if (!named)
        return GL_INVALID_ENUM;
    /* Programs use either name for the only buffer of a surface that has one. */
    if (!buffer_has_front(buffer) && !buffer_has_back(buffer) && buffer != GL_NONE)
        return GL_INVALID_OPERATION;
    *field = buffer;
    return changed(machine, PART_FRAMEBUFFERS);
}

/* A surface's two buffers get the same colour, whichever way they are listed. */
static GLenum choose_buffers(struct machine *machine, const struct call *call)
{
    if (call->args[0].u > MAX_DRAW_BUFFERS)
        return GL_INVALID_VALUE;
    GLenum chosen = GL_NONE;
    for (unsigned i = 0; i < call->args[0].u; i++) {
        GLenum buffer = (GLenum)call_number(call, 1, i);
        if (buffer == GL_NONE)
            continue;
        if (buffer >= GL_FRONT && buffer <= GL_FRONT_AND_BACK)
            return GL_INVALID_ENUM;
        GLenum checked;
        GLenum error = choose_buffer(machine, &checked, buffer);
        if (error || buffer == chosen || chosen == GL_LEFT)
            return error ? error : GL_INVALID_OPERATION;
        chosen = chosen == GL_NONE ? buffer : GL_LEFT;
    }
    return choose_buffer(machine, &machine->state.framebuffers.draw_buffer, chosen);
}

static GLenum describe_attachment(const struct visual *visual, const struct call *call)
{
    GLenum attachment = call->args[1].u;
    bool color =
        attachment == GL_FRONT_LEFT || (attachment == GL_BACK_LEFT && visual->double_buffered);
    bool depth = attachment == GL_DEPTH && visual->depth;
    bool stencil = attachment == GL_STENCIL && visual->stencil;
    if (attachment != GL_DEPTH && attachment != GL_STENCIL &&
        (attachment < GL_FRONT_LEFT || attachment > GL_BACK_RIGHT))
        return GL_INVALID_ENUM;
    if (call->args[2].u == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE)
        return answer_int(call, color || depth || stencil ? GL_FRAMEBUFFER_DEFAULT : GL_NONE);
    if (!(color || depth || stencil))
        return GL_INVALID_OPERATION;
    switch (call->args[2].u) {
    case GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE:
    case GL_FRAMEBUFFER_ATTACHMENT_GREEN_SIZE:
    case GL_FRAMEBUFFER_ATTACHMENT_BLUE_SIZE:
        return answer_int(call, 8 * color);
    case GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE:
        return answer_int(call, 8 * (color && !visual->opaque));
    case GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE:
        return answer_int(call, 24 * depth);
    case GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE:
        return answer_int(call, 8 * stencil);
    case GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE:
        return answer_int(call, stencil ? GL_INDEX : GL_UNSIGNED_NORMALIZED);
    case GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING:
        return answer_int(call, GL_LINEAR);
    default:
        return GL_INVALID_ENUM;
    }
}

static GLenum check_attaching(const struct framebuffers *bound, GLenum target, GLuint name)
{
    return is_surface(bound, target) || name_is_reserved(name) ? GL_INVALID_OPERATION
                                                               : OUTCOME_FOREIGN;
}

static GLenum check_clear(GLbitfield buffers)
{
    const GLbitfield all =
        GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT | GL_ACCUM_BUFFER_BIT;
    return buffers & ~all ? GL_INVALID_VALUE : OUTCOME_SHARED;
}

static GLenum check_accum(const struct machine *machine, GLenum op)
{
    const struct framebuffers *bound = &machine->state.framebuffers;
    if (op < GL_ACCUM || op > GL_ADD)
        return GL_INVALID_ENUM;
    return machine->visual.accum && !bound->draw && !bound->read ? OUTCOME_SHARED
                                                                 : GL_INVALID_OPERATION;
}

GLenum apply_framebuffer(struct machine *machine, const struct call *call)
{
    const union arg *args = call->args;
    struct framebuffers *bound = &machine->state.framebuffers;
    switch (call->opcode) {
    case OP_Clear:
        return check_clear(args[0].u);
    case OP_Accum:
        return check_accum(machine, args[0].u);
    case OP_BindFramebuffer:
        return bind_framebuffer(machine, args[0].u, args[1].u);
    case OP_DeleteFramebuffers:
        return unbind_deleted(machine, call);
    case OP_DrawBuffer:
        return bound->draw ? OUTCOME_FOREIGN
                           : choose_buffer(machine, &bound->draw_buffer, args[0].u);
    case OP_DrawBuffers:
        return bound->draw ? OUTCOME_FOREIGN : choose_buffers(machine, call);
    case OP_ReadBuffer:
        return bound->read ? OUTCOME_FOREIGN
                           : choose_buffer(machine, &bound->read_buffer, args[0].u);
    case OP_CheckFramebufferStatus:
        machine->result = machine->had_surface ? GL_FRAMEBUFFER_COMPLETE : GL_FRAMEBUFFER_UNDEFINED;
        return is_surface(bound, args[0].u) ? GL_NO_ERROR : OUTCOME_FOREIGN;
    case OP_GetFramebufferAttachmentParameteriv:
        return is_surface(bound, args[0].u) ? describe_attachment(&machine->visual, call)
                                            : OUTCOME_FOREIGN;
    case OP_FramebufferRenderbuffer:
    case OP_FramebufferTexture1D:
    case OP_FramebufferTexture2D:
    case OP_FramebufferTexture3D:
        return check_attaching(bound, args[0].u, args[3].u);
    case OP_FramebufferTextureLayer:
        return check_attaching(bound, args[0].u, args[2].u);
    default:
        return OUTCOME_FOREIGN;
    }
}
