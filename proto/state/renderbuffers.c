/* Renderbuffers: their names, their binding and their storage. */
#include <stdlib.h>

#include "proto/state/framebuffers.h"
#include "proto/state/handlers.h"
#include "proto/state/lifetimes.h"

static GLenum bind_renderbuffer(struct machine *machine, GLuint name)
{
    struct renderbuffer *renderbuffer = map_get(&machine->objects->renderbuffers, name);
    if (name && !renderbuffer) {
        renderbuffer = malloc(sizeof *renderbuffer);
        if (!renderbuffer || !map_put(&machine->objects->renderbuffers, name, renderbuffer)) {
            free(renderbuffer);
            return machine_ran_out(machine);
        }
        *renderbuffer =
            (struct renderbuffer){.holders = 1, .name = name, .level.internal = GL_RGBA};
    }
    hold_renderbuffer(machine, &machine->renderbuffer, renderbuffer);
    return GL_NO_ERROR;
}

static void delete_renderbuffer(struct machine *machine, GLuint name)
{
    struct renderbuffer *renderbuffer = map_take(&machine->objects->renderbuffers, name);
    if (!renderbuffer)
        return;
    if (renderbuffer == machine->renderbuffer)
        bind_renderbuffer(machine, 0);
    detach_from_bound(machine, renderbuffer);
    hold_renderbuffer(machine, &renderbuffer, NULL);
}

static bool is_renderable(GLenum internal, const struct internal_format *format)
{
    if (!format || internal_is_count(internal) || format->block_size ||
        internal_is_generic_compressed(internal))
        return false;
    return !format->srgb || !format->bits[CHANNEL_LUMINANCE];
}

/* The arguments are the format, the width and the height. */
static GLenum define_storage(struct machine *machine, GLsizei samples, const union arg *args)
{
    struct level level = {
        .format = machine_format(machine, args[0].u),
        .internal = args[0].u,
        .width = args[1].i,
        .height = args[2].i,
        .depth = 1,
        .samples = samples ? MAX_SAMPLES : 0,
    };
    if (!is_renderable(level.internal, level.format))
        return GL_INVALID_ENUM;
    if (args[1].u > MAX_TEXTURE_SIDE || args[2].u > MAX_TEXTURE_SIDE ||
        (GLuint)samples > MAX_SAMPLES)
        return GL_INVALID_VALUE;
    if (!level_fits(&level, 1))
        return GL_OUT_OF_MEMORY;
    level_define(machine, &machine->renderbuffer->level, level);
    return changed(machine, PART_FRAMEBUFFERS);
}

static GLenum describe(const struct level *level, const struct call *call)
{
    GLenum pname = call->args[1].u;
    switch (pname) {
    case GL_RENDERBUFFER_WIDTH:
        return answer_int(call, level->width);
    case GL_RENDERBUFFER_HEIGHT:
        return answer_int(call, level->height);
    case GL_RENDERBUFFER_INTERNAL_FORMAT:
        return answer_int(call, (GLint)level->internal);
    case GL_RENDERBUFFER_SAMPLES:
        return answer_int(call, level->samples);
    default:
        if (pname < GL_RENDERBUFFER_RED_SIZE || pname > GL_RENDERBUFFER_STENCIL_SIZE)
            return GL_INVALID_ENUM;
        return answer_int(call, buffer_bits(level->format, pname - GL_RENDERBUFFER_RED_SIZE));
    }
}

/* The calls whose first argument is the target. */
static GLenum apply_to_target(struct machine *machine, const struct call *call)
{
    const union arg *args = call->args;
    if (args[0].u != GL_RENDERBUFFER)
        return GL_INVALID_ENUM;
    if (call->opcode == OP_BindRenderbuffer)
        return bind_renderbuffer(machine, args[1].u);
    if (!machine->renderbuffer)
        return GL_INVALID_OPERATION;
    if (call->opcode == OP_GetRenderbufferParameteriv)
        return describe(&machine->renderbuffer->level, call);
    if (call->opcode == OP_RenderbufferStorage)
        return define_storage(machine, 0, args + 1);
    return define_storage(machine, args[1].i, args + 2);
}

GLenum apply_renderbuffer(struct machine *machine, const struct call *call)
{
    switch (call->opcode) {
    case OP_BindRenderbuffer:
    case OP_RenderbufferStorage:
    case OP_RenderbufferStorageMultisample:
    case OP_GetRenderbufferParameteriv:
        return apply_to_target(machine, call);
    case OP_DeleteRenderbuffers:
        for (unsigned i = 0; i < call->args[0].u; i++)
            delete_renderbuffer(machine, (GLuint)call_number(call, 1, i));
        return GL_NO_ERROR;
    case OP_IsRenderbuffer:
        machine->result = map_get(&machine->objects->renderbuffers, call->args[0].u) != NULL;
        return GL_NO_ERROR;
    default:
        return OUTCOME_FOREIGN;
    }
}
