#include "client/gl/mirror.h"

#include "client/gl/context.h"

/* An error that is already waiting sticks, whatever Mesa makes of the call. */
static void doubt(fl_context *context)
{
    context->error_unknown |= context->mirror.error == GL_NO_ERROR;
}

static bool is_plain_sampling(GLenum pname, GLenum value)
{
    bool filter = value == GL_NEAREST || value == GL_LINEAR;
    if (pname == GL_TEXTURE_MIN_FILTER)
        return filter || (value >= GL_NEAREST_MIPMAP_NEAREST && value <= GL_LINEAR_MIPMAP_LINEAR);
    if (pname == GL_TEXTURE_WRAP_S || pname == GL_TEXTURE_WRAP_T)
        return value == GL_REPEAT || value == GL_CLAMP || value == GL_CLAMP_TO_EDGE;
    return pname == GL_TEXTURE_MAG_FILTER && filter;
}

/* Calls of Mesa's that programs make in every frame, and that need not cost glGetError a wait. */
static bool cannot_fail(const struct call *call)
{
    const union arg *args = call->args;
    switch (call->opcode) {
    case OP_TexParameterf:
    case OP_TexParameteri:
        return (args[0].u == GL_TEXTURE_1D || args[0].u == GL_TEXTURE_2D) &&
               is_plain_sampling(args[1].u, call_last_enum(call));
    case OP_Bitmap:
        return args[0].i >= 0 && args[1].i >= 0;
    default:
        return call_info(call)->flags & CALL_INFALLIBLE;
    }
}

static void note_drawing(fl_context *context)
{
    const struct framebuffers *bound = &context->mirror.state.framebuffers;
    if (context->has_program || bound->draw)
        doubt(context);
    context->drew = true;
    if (!bound->draw)
        context->drew_front |=
            !context->mirror.visual.double_buffered || buffer_has_front(bound->draw_buffer);
}

/* Keeps glGen* away from a name that the program chose itself. */
static void note_name(fl_context *context, enum name_kind kind, GLuint name)
{
    if (name < FIRST_RESERVED_NAME / 2)
        context->group->last_name[kind] = MAX(context->group->last_name[kind], name);
}

static void run(struct machine *machine, const struct call *call)
{
    fl_context *context = (fl_context *)machine;
    GLenum outcome = machine_apply(machine, call);
    context->outcome = outcome;
    if (outcome_is_error(outcome))
        machine_raise(machine, outcome);
    if (outcome != OUTCOME_FOREIGN && outcome != OUTCOME_SHARED)
        return;
    /* The reply to a query tells its error. */
    if (outcome == OUTCOME_FOREIGN && !(call_info(call)->flags & CALL_ANSWERS) &&
        !cannot_fail(call))
        doubt(context);
    if (!extents_note(&context->extents, &context->group->extents, machine, call))
        machine->breakdown = "out of memory for a texture's sizes";

    enum opcode opcode = call->opcode;
    if ((call_info(call)->flags & CALL_DRAWS) || opcode == OP_Clear || opcode == OP_Bitmap ||
        opcode == OP_End)
        note_drawing(context);
    else if (opcode == OP_UseProgram)
        context->has_program = call->args[0].u != 0;
    else if (opcode == OP_BeginQuery)
        note_name(context, NAMES_QUERY, call->args[1].u);
    else if (opcode == OP_BindFramebuffer)
        note_name(context, NAMES_FRAMEBUFFER, call->args[1].u);
    else if (opcode == OP_BindRenderbuffer)
        note_name(context, NAMES_RENDERBUFFER, call->args[1].u);
}

static void draw(struct machine *machine, void *geometry)
{
    (void)geometry;
    if (machine_in_primitive(machine))
        machine_raise(machine, GL_INVALID_OPERATION);
    else
        note_drawing((fl_context *)machine);
}

const struct machine_owner mirror_owner = {.run = run, .draw = draw};
