#include "server/session/gl3.h"

#include <stdlib.h>

#include "server/memory/shortage.h"
#include "server/session/present.h"

/* A recording's player must draw every frame of such a surface, since nothing follows what is
 * cleared. */
static struct window *window_of(struct surface *surface)
{
    if (!surface)
        return NULL;
    if (!surface->window) {
        struct resource *buffers[] = {surface->front ? surface->front : surface->back,
                                      surface->front ? surface->back : NULL,
                                      surface->depth_stencil};
        surface->window = window_new(&surface->visual, buffers);
        session_afford(surface->session, surface->window, "a surface");
    }
    surface->captured = surface->leans_on_past = true;
    return surface->window;
}

static bool enter(struct context *context)
{
    return gl3_enter(context->gl3, window_of(context->draw), window_of(context->read));
}

static void conclude(struct context *context, GLenum error)
{
    struct session *session = context->session;
    if (error)
        machine_raise(&context->machine, error);
    context->failed_calls += error != GL_NO_ERROR;
    context->last_error = error;
    engines_afford(&session->engines, !library_lacked_memory, "Mesa");
    context_stop_if_failed(context);
}

/* Runs a glReadPixels that a picture is to answer. */
static GLenum read_picture(struct context *context, const union arg *args)
{
    struct session *session = context->session;
    uint32_t *pixels = calloc((size_t)args[2].u * args[3].u, sizeof *pixels);
    union arg given[] = {args[0], args[1], args[2], args[3], args[4], args[5], {.out = pixels}};
    GLenum error =
        session_afford(session, pixels != NULL, "glReadPixels")
            ? gl3_call(context->gl3, &(struct call){OP_ReadPixels, given}, &context->machine.result)
            : GL_OUT_OF_MEMORY;
    if (!error)
        present_rows(session, pixels, args[2].u, args[3].u);
    free(pixels);
    return error;
}

/* Mesa selects or feeds back only from the start of a command that draws until its end. */
static void record(struct context *context, bool on)
{
    struct machine *machine = &context->machine;
    if (on && machine->render.mode != GL_RENDER && !context->feedback.from_mesa)
        feedback_enter_mesa(&context->feedback, machine);
    else if (!on && context->feedback.from_mesa)
        feedback_leave_mesa(&context->feedback, machine);
    context->session->drawn |= on && machine->render.mode == GL_RENDER;
}

/* The machine's stacks are the deeper, so Mesa gets only the matrices in use. */
static GLenum load_matrix(struct context *context)
{
    const struct machine *machine = &context->machine;
    const struct gl_state *state = &machine->state;
    GLenum mode = state->selectors.matrix_mode;
    const float *matrix = mode == GL_MODELVIEW ? state->modelview
                          : mode == GL_PROJECTION
                              ? state->projection
                              : state->unit[machine_active_unit(machine) % TEXTURE_UNITS].matrix;
    return gl3_call(context->gl3, &(struct call){OP_LoadMatrixf, &(union arg){.in = matrix}},
                    &(uint32_t){0});
}

/* Comes before each draw and each primitive. */
static void note_lighting(struct context *context)
{
    const struct machine *machine = &context->machine;
    struct engines *engines = &context->session->engines;
    if (engines->lighting && machine->state.enabled[CAP_LIGHTING] && !machine->has_program)
        engines->lit_by_vertex = "OpenGL 3.3";
}

static GLenum forward(struct context *context, const struct call *call)
{
    struct machine *machine = &context->machine;
    enum opcode opcode = call->opcode;
    if (opcode == OP_PushMatrix || opcode == OP_SelectBuffer || opcode == OP_FeedbackBuffer)
        return GL_NO_ERROR;
    if (!enter(context))
        return GL_INVALID_OPERATION;
    if (opcode == OP_PopMatrix)
        return load_matrix(context);
    if (opcode == OP_ReadPixels && context->session->readback)
        return read_picture(context, call->args);
    if (opcode == OP_Begin)
        note_lighting(context);
    bool places_raster = call_sets_raster_position(call) && machine->render.mode != GL_RENDER;
    if (opcode == OP_Begin || places_raster || (call_info(call)->flags & CALL_DRAWS))
        record(context, true);
    GLenum error = gl3_call(context->gl3, call, &machine->result);
    if (!machine_in_primitive(machine))
        record(context, false);
    if (opcode == OP_UseProgram && !error)
        machine->has_program = call->args[0].u != 0;
    if (opcode == OP_ReadPixels && !error)
        session_picture_done(context->session);
    return error;
}

static bool is_of_feedback(enum opcode opcode)
{
    return opcode == OP_RenderMode || opcode == OP_InitNames || opcode == OP_LoadName ||
           opcode == OP_PushName || opcode == OP_PopName || opcode == OP_PassThrough;
}

static void run(struct machine *machine, const struct call *call)
{
    struct context *context = (struct context *)machine;
    GLenum outcome = call->opcode == OP_GetError ? machine_apply(machine, call)
                                                 : gl3_apply(machine, context->api, call);
    if (outcome == OUTCOME_SHARED && is_of_feedback(call->opcode)) {
        feedback_take_call(&context->feedback, machine, call);
        outcome = GL_NO_ERROR;
    }
    if (outcome == OUTCOME_SHARED || outcome == OUTCOME_FOREIGN)
        outcome = forward(context, call);
    if (context->session->explainer && (call_info(call)->flags & CALL_OF_MACHINE))
        explain_call(context->session->explainer, &machine->state, call, outcome);
    conclude(context, outcome);
}

static void draw(struct machine *machine, void *geometry)
{
    struct context *context = (struct context *)machine;
    GLenum error = GL_INVALID_OPERATION;
    if (!machine_in_primitive(machine) && enter(context)) {
        note_lighting(context);
        record(context, true);
        error = gl3_draw(context->gl3, geometry);
        record(context, false);
    }
    conclude(context, error);
}

const struct machine_owner gl3_owner = {run, draw, counted_retain, counted_release};

void gl3_run_draw(struct context *context, const Wire__Draw *wire)
{
    struct session *session = context->session;
    struct gl3_draw *checked = gl3_draw_new(&session->gl3, context->api, wire);
    if (!checked && session_is_sound(session))
        session_malformed(session, "a Draw has a wrong run, array or count of instances");
    if (checked)
        machine_submit_draw(&context->machine, checked);
    counted_release(checked);
}

GLenum gl3_object_size(struct context *context, const struct call *call, size_t *size)
{
    bool is_machines = call_info(call)->flags & CALL_OF_MACHINE;
    GLenum error = is_machines      ? machine_output_size(&context->machine, call, size)
                   : enter(context) ? gl3_output_size(context->gl3, call, size)
                                    : GL_INVALID_OPERATION;
    context->failed_calls += error != GL_NO_ERROR;
    return error;
}
