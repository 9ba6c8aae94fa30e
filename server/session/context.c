#include "server/session/context.h"

#include <stdlib.h>

#include "server/evaluators/evaluate.h"
#include "server/mesa/forward.h"
#include "server/session/accum.h"
#include "server/session/drawing.h"
#include "server/session/gl3.h"
#include "server/session/reading.h"
#include "server/session/rectangles.h"
#include "server/session/texels.h"

bool context_use_mesa(struct context *context, const char *reason)
{
    struct engines *engines = &context->session->engines;
    if (!engines_use_mesa(engines, reason))
        return false;
    program_select(&engines->mesa, context->programs.in_use);
    return true;
}

static GLenum forward(struct context *context, const struct call *call)
{
    struct engines *engines = &context->session->engines;
    if (!context_use_mesa(context, call_info(call)->name))
        return GL_INVALID_OPERATION;
    GLenum error = mesa_forward(&context->programs, call, &context->machine.result);
    engines_afford(engines, error != GL_OUT_OF_MEMORY, call_info(call)->name);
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
        drawing_clear(context, call->args[0].u);
        return GL_NO_ERROR;
    case OP_Accum:
        accum_operate(context, call->args[0].u, call->args[1].f);
        return GL_NO_ERROR;
    case OP_BlitFramebuffer:
        drawing_blit(context, call->args);
        return GL_NO_ERROR;
    case OP_Bitmap:
    case OP_DrawPixels:
    case OP_CopyPixels:
        return rectangles_draw(context, call);
    case OP_ReadPixels:
        return reading_read(context, call->args);
    case OP_Finish:
        drawing_finish(context);
        return GL_NO_ERROR;
    default:
        texels_run(context, call);
        return GL_NO_ERROR;
    }
}

/* A vertex shader decides where the raster position lands. */
static GLenum place_raster(struct context *context, const struct call *call)
{
    struct machine *machine = &context->machine;
    if (!drawing_sync_mesa(context, call_info(call)->name))
        return GL_INVALID_OPERATION;
    GLenum error = forward(context, call);
    mesa_fetch_raster(&machine->state.raster);
    machine->changed |= PART_RASTER;
    feedback_take_call(&context->feedback, machine, call);
    return error;
}

/* Programs that never make a shader still ask about them, and need no Mesa for the answer. */
static bool answer_about_programs(struct context *context, const struct call *call)
{
    const struct program *in_use = context->programs.in_use;
    switch (call->opcode) {
    case OP_GetBooleanv:
    case OP_GetIntegerv:
    case OP_GetFloatv:
    case OP_GetDoublev:
        if (call->args[0].u == GL_CURRENT_PROGRAM)
            value_store(call_info(call)->params[1].type, call->args[1].out, 0,
                        in_use ? in_use->name : 0, false);
        return call->args[0].u == GL_CURRENT_PROGRAM;
    case OP_UseProgram:
        return !call->args[0].u && !in_use;
    case OP_DeleteProgram:
    case OP_DeleteShader:
        return !call->args[0].u;
    case OP_IsProgram:
    case OP_IsShader:
        return !context->programs.names->by_name.count;
    default:
        return false;
    }
}

static GLenum run_foreign(struct context *context, const struct call *call)
{
    const struct call_info *info = call_info(call);
    struct session *session = context->session;
    GLenum outcome =
        queries_apply(&context->queries, &session->engines, call, &context->machine.result);
    if (outcome != OUTCOME_FOREIGN)
        return outcome;
    if (answer_about_programs(context, call))
        return GL_NO_ERROR;
    /* Only a glRasterPos that is handed back leaves the position unknown. */
    if (context->machine.state.raster.unknown)
        return place_raster(context, call);
    if ((call->opcode == OP_CreateShader || call->opcode == OP_CreateProgram) &&
        !session->limits.shaders) {
        session_fail(session, WIRE__FAILURE__CAUSE__CAUSE_LIMIT,
                     "%s: this server has shaders switched off", info->name);
        return GL_INVALID_OPERATION;
    }
    return forward(context, call);
}

static void conclude(struct context *context, const struct call *call, GLenum error)
{
    if (error)
        machine_raise(&context->machine, error);
    if (context->session->explainer)
        explain_call(context->session->explainer, &context->machine.state, call, error);
    context->last_error = error;
}

static void run(struct machine *machine, const struct call *call)
{
    struct context *context = (struct context *)machine;
    if (machine_in_primitive(machine) &&
        ((call_info(call)->flags & CALL_ATTRIBUTE) || call_sets_material(call)))
        add_to_primitive(context, call);
    machine->has_program = context->programs.in_use != NULL;
    GLenum outcome = machine_apply(machine, call);
    if (outcome == OUTCOME_SHARED)
        outcome = finish_shared(context, call);
    else if (outcome == OUTCOME_FOREIGN)
        outcome = run_foreign(context, call);
    conclude(context, call, outcome);
    context_stop_if_failed(context);
}

static void draw(struct machine *machine, void *geometry)
{
    struct context *context = (struct context *)machine;
    GLenum error =
        machine_in_primitive(machine) ? GL_INVALID_OPERATION : machine_draw_error(machine);
    if (!error)
        error = drawing_draw(context, geometry);
    if (error)
        machine_raise(machine, error);
    context_stop_if_failed(context);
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

struct context *context_new(struct session *session, enum api api, const struct context *share)
{
    static const struct machine_owner owner = {run, draw, counted_retain, counted_release};
    struct context *context = calloc(1, sizeof *context);
    if (!context)
        return NULL;
    context->session = session;
    context->api = api;
    if (api != API_GL21)
        context->gl3 = gl3_context_new(&session->gl3, api, share ? share->gl3 : NULL);
    if ((context->gl3 || api == API_GL21) &&
        programs_init(&context->programs, &session->engines.mesa,
                      share ? &share->programs : NULL) &&
        machine_init(&context->machine, context->gl3 ? &gl3_owner : &owner,
                     share ? &share->machine : NULL, session->limits.max_list_depth))
        return context;
    programs_destroy(&context->programs);
    gl3_context_free(context->gl3);
    free(context);
    return NULL;
}

void context_free(void *context)
{
    struct context *self = context;
    if (!self)
        return;
    gl3_context_free(self->gl3);
    feedback_destroy(&self->feedback);
    machine_destroy(&self->machine);
    programs_destroy(&self->programs);
    queries_destroy(&self->queries);
    gather_destroy(&self->gather);
    free(self);
}
