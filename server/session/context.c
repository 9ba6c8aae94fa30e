#include "server/session/context.h"

#include <stdlib.h>

#include "server/evaluators/evaluate.h"
#include "server/mesa/forward.h"
#include "server/mesa/functions.h"
#include "server/mesa/textures.h"
#include "server/session/engines.h"
#include "server/session/pixels.h"

bool context_use_mesa(struct context *context)
{
    if (!session_afford(context->session, mesa_use(context->mesa), "a Mesa context"))
        return false;
    context_collect_changes(context);
    mesa_sync(context->mesa, &context->machine.state, context->unsynced);
    context->unsynced = 0;
    return true;
}

GLenum context_forward(struct context *context, const struct call *call)
{
    if (!context_use_mesa(context))
        return GL_OUT_OF_MEMORY;
    GLenum error = mesa_forward(context->mesa, call, &context->machine.result);
    if (!error)
        mesa_textures_note(context->mesa, &context->machine, call);
    return error;
}

/* Passes an attribute to the open primitive, before the state has it. */
static void add_to_primitive(struct context *context, const struct call *call)
{
    struct gather *gather = &context->gather;
    struct attribute_change change;
    if (attribute_change_of(&change, call))
        return;
    FOR_EACH_BIT (slot, change.slots & ~state_tracked_slots(&context->machine.state)) {
        bool fits =
            !gather->open || (gather_widen(gather, slot, change.components,
                                           state_attribute(&context->machine.state, slot)) &&
                              (slot != SLOT_POSITION || gather->room || gather_make_room(gather)));
        if (!session_afford(context->session, fits, "vertices") || !gather->open)
            return;
        if (slot == SLOT_POSITION)
            gather_push(gather, gather->width[slot], change.value);
        else
            gather_set(gather, slot, change.value);
    }
}

static void end_primitive(struct context *context)
{
    struct gather *gather = &context->gather;
    if (gather->open && gather->count) {
        struct geometry *geometry = gather_end(gather) ? geometry_of_gather(gather) : NULL;
        if (session_afford(context->session, geometry, "vertices"))
            context->machine.owner->draw(&context->machine, geometry);
        counted_disown(geometry);
    }
    gather_reset(gather);
}

/* Does what is left of a call that the state machine has checked and run. */
static GLenum finish_shared(struct context *context, const struct call *call)
{
    if (feedback_take_call(&context->feedback, &context->machine, call) ||
        evaluate(&context->machine, call))
        return GL_NO_ERROR;
    switch (call->opcode) {
    case OP_Begin:
        gather_begin(&context->gather, call->args[0].u);
        return GL_NO_ERROR;
    case OP_End:
        end_primitive(context);
        return GL_NO_ERROR;
    case OP_Clear:
        return engines_clear(context, call->args[0].u);
    case OP_Accum:
        pixels_accumulate(context, call->args[0].u, call->args[1].f);
        return GL_NO_ERROR;
    case OP_Finish:
        engines_finish(context);
        return GL_NO_ERROR;
    case OP_BindFramebuffer:
        context_use_mesa(context);
        return GL_NO_ERROR;
    case OP_PushAttrib:
        return call->args[0].u & FOREIGN_GROUPS ? context_forward(context, call) : GL_NO_ERROR;
    case OP_PopAttrib:
        return context->machine.popped & FOREIGN_GROUPS ? context_forward(context, call)
                                                        : GL_NO_ERROR;
    default:
        return OUTCOME_FOREIGN;
    }
}

static GLenum run_foreign(struct context *context, const struct call *call)
{
    const struct call_info *info = call_info(call);
    struct session *session = context->session;
    if (call->opcode == OP_Bitmap)
        return engines_bitmap(context, call);
    if (info->flags & CALL_READS)
        return pixels_read(context, call);
    if (info->flags & CALL_DRAWS)
        return engines_forward_drawing(context, call);
    if ((call->opcode == OP_CreateShader || call->opcode == OP_CreateProgram) &&
        !session->limits.shaders) {
        session_fail(session, WIRE__FAILURE__CAUSE__CAUSE_LIMIT,
                     "%s: this server has shaders switched off", info->name);
        return GL_INVALID_OPERATION;
    }
    return context_forward(context, call);
}

static GLenum conclude(struct context *context, const struct call *call, GLenum error)
{
    if (error)
        machine_raise(&context->machine, error);
    if (context->session->explainer)
        explain_call(context->session->explainer, &context->machine.state, call, error);
    context->last_error = error;
    return error;
}

static void run(struct machine *machine, const struct call *call)
{
    struct context *context = (struct context *)machine;
    if (machine_in_primitive(machine) &&
        ((call_info(call)->flags & CALL_ATTRIBUTE) || call_sets_material(call)))
        add_to_primitive(context, call);
    machine->vertex_shader = context->mesa->has_program;
    GLenum outcome = machine_apply(machine, call);
    if (outcome == OUTCOME_SHARED)
        outcome = finish_shared(context, call);
    if (outcome == OUTCOME_FOREIGN)
        outcome = run_foreign(context, call);
    conclude(context, call, outcome);
    if (context->session->failed)
        machine->breakdown = "the session has failed";
}

static GLenum record(struct context *context, const struct draw *draw)
{
    GLenum error = GL_NO_ERROR;
    if (!context->machine.vertex_shader) {
        feedback_draw(&context->feedback, &context->machine, draw);
    } else if (context_use_mesa(context) &&
               feedback_enter_mesa(&context->feedback, &context->machine)) {
        error = mesa_draw(context->mesa, draw);
        feedback_leave_mesa(&context->feedback, &context->machine);
    }
    return error;
}

static void draw(struct machine *machine, void *geometry)
{
    struct context *context = (struct context *)machine;
    machine->vertex_shader = context->mesa->has_program;
    GLenum error = machine_in_primitive(machine) ? GL_INVALID_OPERATION
                   : machine->render.mode == GL_RENDER
                       ? engines_draw(context, geometry)
                       : record(context, &((struct geometry *)geometry)->draw);
    if (error)
        machine_raise(machine, error);
    if (context->session->failed)
        machine->breakdown = "the session has failed";
}

GLenum context_submit(struct context *context, const struct call *call, const size_t *sizes)
{
    context->last_error = GL_NO_ERROR;
    context->machine.result = 0;
    machine_submit(&context->machine, call, sizes);
    return context->last_error;
}

GLenum context_refuse(struct context *context, const struct call *call, GLenum error)
{
    error = machine_refusal(&context->machine, call, error);
    machine_raise(&context->machine, error);
    return error;
}

struct context *context_new(struct session *session, const struct context *share)
{
    static const struct machine_owner owner = {run, draw, counted_retain, counted_release};
    struct context *context = calloc(1, sizeof *context);
    if (!context)
        return NULL;
    context->session = session;
    context->mesa = mesa_context_new(share ? share->mesa : NULL);
    if (context->mesa && machine_init(&context->machine, &owner, share ? &share->machine : NULL,
                                      session->limits.max_list_depth))
        return context;
    mesa_context_free(context->mesa);
    free(context);
    return NULL;
}

void context_free(void *context)
{
    struct context *self = context;
    if (!self)
        return;
    feedback_destroy(&self->feedback);
    machine_destroy(&self->machine);
    mesa_context_free(self->mesa);
    gather_destroy(&self->gather);
    free(self);
}
