/* Which framebuffers are bound, and which of their buffers are drawn on and read. */
#include "proto/state/framebuffers.h"

#include <stdlib.h>

#include "proto/state/handlers.h"
#include "proto/state/lifetimes.h"

struct framebuffer **framebuffer_binding(struct machine *machine, GLenum target)
{
    if (target == GL_FRAMEBUFFER || target == GL_DRAW_FRAMEBUFFER)
        return &machine->draw_framebuffer;
    return target == GL_READ_FRAMEBUFFER ? &machine->read_framebuffer : NULL;
}

static struct framebuffer *framebuffer_new(struct map *names, GLuint name)
{
    struct framebuffer *framebuffer = malloc(sizeof *framebuffer);
    if (!framebuffer || !map_put(names, name, framebuffer)) {
        free(framebuffer);
        return NULL;
    }
    *framebuffer = (struct framebuffer){
        .holders = 1,
        .name = name,
        .draw_buffers = {GL_COLOR_ATTACHMENT0},
        .read_buffer = GL_COLOR_ATTACHMENT0,
    };
    return framebuffer;
}

static GLenum bind_framebuffer(struct machine *machine, GLenum target, GLuint name)
{
    if (!framebuffer_binding(machine, target))
        return GL_INVALID_ENUM;
    struct framebuffer *framebuffer = map_get(&machine->objects->framebuffers, name);
    if (name && !framebuffer)
        framebuffer = framebuffer_new(&machine->objects->framebuffers, name);
    if (name && !framebuffer)
        return machine_ran_out(machine);
    if (target != GL_READ_FRAMEBUFFER) {
        hold_framebuffer(machine, &machine->draw_framebuffer, framebuffer);
        machine->state.framebuffers.draw = name;
    }
    if (target != GL_DRAW_FRAMEBUFFER) {
        hold_framebuffer(machine, &machine->read_framebuffer, framebuffer);
        machine->state.framebuffers.read = name;
    }
    return changed(machine, PART_FRAMEBUFFERS);
}

static void delete_framebuffer(struct machine *machine, GLuint name)
{
    struct framebuffer *framebuffer = map_take(&machine->objects->framebuffers, name);
    if (framebuffer && framebuffer == machine->draw_framebuffer)
        bind_framebuffer(machine, GL_DRAW_FRAMEBUFFER, 0);
    if (framebuffer && framebuffer == machine->read_framebuffer)
        bind_framebuffer(machine, GL_READ_FRAMEBUFFER, 0);
    hold_framebuffer(machine, &framebuffer, NULL);
}

static GLenum check_buffer(const struct framebuffer *framebuffer, GLenum buffer)
{
    if (buffer == GL_NONE)
        return GL_NO_ERROR;
    if (!names_color_attachment(buffer) && (buffer < GL_FRONT_LEFT || buffer > GL_AUX3))
        return GL_INVALID_ENUM;
    /* Programs use either name for the only buffer of a surface that has one. */
    bool exists = framebuffer ? buffer - GL_COLOR_ATTACHMENT0 < MAX_COLOR_ATTACHMENTS
                              : buffer_has_front(buffer) || buffer_has_back(buffer);
    return exists ? GL_NO_ERROR : GL_INVALID_OPERATION;
}

static GLenum set_read_buffer(struct machine *machine, GLenum buffer)
{
    struct framebuffer *framebuffer = machine->read_framebuffer;
    GLenum error = check_buffer(framebuffer, buffer);
    if (error)
        return error;
    *(framebuffer ? &framebuffer->read_buffer : &machine->state.framebuffers.read_buffer) = buffer;
    return changed(machine, PART_FRAMEBUFFERS);
}

static GLenum set_draw_buffers(struct machine *machine, const GLenum buffers[MAX_DRAW_BUFFERS])
{
    struct framebuffer *framebuffer = machine->draw_framebuffer;
    struct framebuffers *surface = &machine->state.framebuffers;
    memcpy(framebuffer ? framebuffer->draw_buffers : surface->draw_buffers, buffers,
           sizeof surface->draw_buffers);
    return changed(machine, PART_FRAMEBUFFERS);
}

static GLenum list_draw_buffers(struct machine *machine, const struct call *call)
{
    GLenum buffers[MAX_DRAW_BUFFERS] = {GL_NONE};
    if (call->args[0].u > MAX_DRAW_BUFFERS)
        return GL_INVALID_VALUE;
    for (unsigned i = 0; i < call->args[0].u; i++) {
        buffers[i] = (GLenum)call_number(call, 1, i);
        if (buffers[i] >= GL_FRONT && buffers[i] <= GL_FRONT_AND_BACK)
            return GL_INVALID_ENUM;
        GLenum error = check_buffer(machine->draw_framebuffer, buffers[i]);
        if (error)
            return error;
        for (unsigned before = 0; buffers[i] && before < i; before++)
            if (buffers[before] == buffers[i])
                return GL_INVALID_OPERATION;
    }
    return set_draw_buffers(machine, buffers);
}

static GLenum check_status(struct machine *machine, GLenum target)
{
    struct framebuffer **binding = framebuffer_binding(machine, target);
    if (!binding)
        return GL_INVALID_ENUM;
    if (*binding)
        machine->result = framebuffer_status(*binding);
    else
        machine->result = machine->had_surface ? GL_FRAMEBUFFER_COMPLETE : GL_FRAMEBUFFER_UNDEFINED;
    return GL_NO_ERROR;
}

static struct buffer_formats surface_formats(const struct visual *visual, bool has_color)
{
    const struct internal_format *both = internal_format_of(GL_DEPTH24_STENCIL8);
    return (struct buffer_formats){
        .color = has_color ? internal_format_of(visual->opaque ? GL_RGB8 : GL_RGBA8) : NULL,
        .depth = visual->depth ? both : NULL,
        .stencil = visual->stencil ? both : NULL,
        .samples = visual->samples,
        .complete = true,
    };
}

/* `color` is an attachment's name, GL_NONE, or GL_COLOR for the first that there is. */
static struct buffer_formats object_formats(struct framebuffer *framebuffer, GLenum color)
{
    struct buffer_formats formats = {.complete = framebuffer_status(framebuffer) ==
                                                 GL_FRAMEBUFFER_COMPLETE};
    for (unsigned point = 0; formats.complete && point < ATTACHMENT_COUNT; point++) {
        const struct level *level = attachment_level(&framebuffer->attachment[point]);
        if (!level)
            continue;
        formats.samples = level->samples;
        if (point >= ATTACHMENT_DEPTH)
            *(point == ATTACHMENT_DEPTH ? &formats.depth : &formats.stencil) = level->format;
        else if (color == GL_COLOR ? !formats.color : color == GL_COLOR_ATTACHMENT0 + point)
            formats.color = level->format;
    }
    return formats;
}

struct buffer_formats draw_formats(const struct machine *machine)
{
    struct framebuffer *framebuffer = machine->draw_framebuffer;
    return framebuffer ? object_formats(framebuffer, GL_COLOR)
                       : surface_formats(&machine->visual, true);
}

struct buffer_formats read_formats(const struct machine *machine)
{
    struct framebuffer *framebuffer = machine->read_framebuffer;
    if (framebuffer)
        return object_formats(framebuffer, framebuffer->read_buffer);
    return surface_formats(&machine->read_visual,
                           machine->state.framebuffers.read_buffer != GL_NONE);
}

GLenum apply_framebuffer(struct machine *machine, const struct call *call)
{
    const union arg *args = call->args;
    switch (call->opcode) {
    case OP_BindFramebuffer:
        return bind_framebuffer(machine, args[0].u, args[1].u);
    case OP_DeleteFramebuffers:
        for (unsigned i = 0; i < args[0].u; i++)
            delete_framebuffer(machine, (GLuint)call_number(call, 1, i));
        return GL_NO_ERROR;
    case OP_IsFramebuffer:
        machine->result = map_get(&machine->objects->framebuffers, args[0].u) != NULL;
        return GL_NO_ERROR;
    case OP_DrawBuffer: {
        GLenum error = check_buffer(machine->draw_framebuffer, args[0].u);
        return error ? error : set_draw_buffers(machine, (GLenum[MAX_DRAW_BUFFERS]){args[0].u});
    }
    case OP_DrawBuffers:
        return list_draw_buffers(machine, call);
    case OP_ReadBuffer:
        return set_read_buffer(machine, args[0].u);
    case OP_CheckFramebufferStatus:
        return check_status(machine, args[0].u);
    default:
        return OUTCOME_FOREIGN;
    }
}
