#include "client/gl/mirror.h"

#include "client/gl/context.h"
#include "proto/state/objects.h"

/* An error that is already waiting sticks, whatever Mesa makes of the call. */
static void doubt(fl_context *context)
{
    context->error_unknown |= context->mirror.error == GL_NO_ERROR;
}

static void note_drawing(fl_context *context)
{
    const struct framebuffers *bound = &context->mirror.state.framebuffers;
    if (!programs_can_draw(context))
        doubt(context);
    if (context->mirror.render.mode != GL_RENDER)
        return;
    context->drew = true;
    for (unsigned i = 0; !bound->draw && i < MAX_DRAW_BUFFERS; i++)
        context->drew_front |=
            !context->mirror.visual.double_buffered || buffer_has_front(bound->draw_buffers[i]);
}

static void run(struct machine *machine, const struct call *call)
{
    fl_context *context = (fl_context *)machine;
    GLenum outcome = machine_apply(machine, call);
    if (outcome == OUTCOME_FOREIGN)
        outcome = programs_apply(context, call);
    context->outcome = outcome;
    if (outcome_is_error(outcome))
        machine_raise(machine, outcome);
    if (outcome != OUTCOME_FOREIGN && outcome != OUTCOME_SHARED)
        return;
    /* The reply to a query tells its error, and a raster position has none. */
    if (outcome == OUTCOME_FOREIGN && !(call_info(call)->flags & CALL_ANSWERS) &&
        !call_sets_raster_position(call))
        doubt(context);

    if (call_info(call)->flags & CALL_DRAWS)
        note_drawing(context);
    else if (call->opcode == OP_BeginQuery)
        names_avoid(context, NAMES_QUERY, call->args[1].u);
}

static void draw(struct machine *machine, void *geometry)
{
    (void)geometry;
    GLenum error =
        machine_in_primitive(machine) ? GL_INVALID_OPERATION : machine_draw_error(machine);
    if (error)
        machine_raise(machine, error);
    else
        note_drawing((fl_context *)machine);
}

const struct machine_owner mirror_owner = {.run = run, .draw = draw};
