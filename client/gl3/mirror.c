/* Follows the calls of a context: what they bind, and whether they may have failed. */
#include <stdlib.h>
#include <string.h>

#include "client/gl3/context.h"

/* Each target, and the name by which glGet gives its texture. */
static const GLenum texture_targets[TEXTURE_TARGETS][2] = {
    {GL_TEXTURE_2D, GL_TEXTURE_BINDING_2D},
    {GL_TEXTURE_1D, GL_TEXTURE_BINDING_1D},
    {GL_TEXTURE_3D, GL_TEXTURE_BINDING_3D},
    {GL_TEXTURE_CUBE_MAP, GL_TEXTURE_BINDING_CUBE_MAP},
    {GL_TEXTURE_RECTANGLE, GL_TEXTURE_BINDING_RECTANGLE},
    {GL_TEXTURE_1D_ARRAY, GL_TEXTURE_BINDING_1D_ARRAY},
    {GL_TEXTURE_2D_ARRAY, GL_TEXTURE_BINDING_2D_ARRAY},
    {GL_TEXTURE_BUFFER, GL_TEXTURE_BINDING_BUFFER},
    {GL_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_BINDING_2D_MULTISAMPLE},
    {GL_TEXTURE_2D_MULTISAMPLE_ARRAY, GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY},
};

/* TEXTURE_TARGETS if the column does not have the name. */
static size_t target_position(size_t column, GLenum name)
{
    size_t position = 0;
    while (position < TEXTURE_TARGETS && texture_targets[position][column] != name)
        position++;
    return position;
}

uint64_t gl3_texture_key(const fl_context *context, GLenum target)
{
    bool is_face =
        target >= GL_TEXTURE_CUBE_MAP_POSITIVE_X && target <= GL_TEXTURE_CUBE_MAP_NEGATIVE_Z;
    size_t position = target_position(0, is_face ? GL_TEXTURE_CUBE_MAP : target);
    if (position == TEXTURE_TARGETS)
        return 0;
    GLuint name = context->gl3->textures[context->gl3->active_unit][position];
    return name ? name : BIT(32) + position;
}

bool gl3_texture_binding(const fl_context *context, GLenum pname, GLuint *name)
{
    size_t position = target_position(1, pname);
    if (position < TEXTURE_TARGETS)
        *name = context->gl3->textures[context->gl3->active_unit][position];
    return position < TEXTURE_TARGETS;
}

static void unbind(GLuint *bindings, size_t count, GLuint name)
{
    for (size_t i = 0; i < count; i++)
        bindings[i] = bindings[i] == name ? 0 : bindings[i];
}

static void follow_deletion(fl_context *context, enum name_kind kind, GLuint name)
{
    struct gl3_context *gl3 = context->gl3;
    struct framebuffers *framebuffers = &context->mirror.state.framebuffers;
    if (kind == NAMES_TEXTURE) {
        for (size_t unit = 0; unit < MAX_IMAGE_UNITS; unit++)
            unbind(gl3->textures[unit], TEXTURE_TARGETS, name);
        free(map_take(&context->group->gl3->extents, name));
    } else if (kind == NAMES_FRAMEBUFFER) {
        unbind(&framebuffers->draw, 1, name);
        unbind(&framebuffers->read, 1, name);
    } else if (kind == NAMES_RENDERBUFFER) {
        unbind(&gl3->renderbuffer, 1, name);
    } else if (kind == NAMES_TRANSFORM_FEEDBACK && name) {
        gl3_forget_feedback_object(context, name);
    }
}

static void follow_draw_buffers(fl_context *context, const struct call *call)
{
    if (context->mirror.state.framebuffers.draw)
        return;
    bool is_list = call->opcode == OP_DrawBuffers;
    context->gl3->draws_front = false;
    for (unsigned i = 0; i < (is_list ? call->args[0].u : 1); i++)
        context->gl3->draws_front |= buffer_has_front((GLenum)call_number(call, is_list, i));
}

static void follow_feedback(fl_context *context, bool active)
{
    struct feedback_object *object = gl3_feedback_object(context);
    if (object)
        object->active = active;
}

static void follow_push(fl_context *context, GLbitfield groups)
{
    struct gl3_context *gl3 = context->gl3;
    if (gl3->saved.size == ATTRIBUTE_STACK_DEPTH * sizeof(struct saved_bindings))
        return;
    struct saved_bindings *saved = bytes_extend(&gl3->saved, sizeof *saved);
    if (!context_afford(context, saved, "glPushAttrib"))
        return;
    /* The draw buffers of a framebuffer object never come back to the surface. */
    saved->groups = groups & ~(context->mirror.state.framebuffers.draw ? GL_COLOR_BUFFER_BIT : 0U);
    saved->active_unit = gl3->active_unit;
    memcpy(saved->textures, gl3->textures, sizeof gl3->textures);
    saved->draws_front = gl3->draws_front;
}

static void follow_pop(fl_context *context)
{
    struct gl3_context *gl3 = context->gl3;
    if (!gl3->saved.size)
        return;
    gl3->saved.size -= sizeof(struct saved_bindings);
    const struct saved_bindings *saved = (const void *)(gl3->saved.data + gl3->saved.size);
    if (saved->groups & GL_TEXTURE_BIT) {
        gl3->active_unit = saved->active_unit;
        memcpy(gl3->textures, saved->textures, sizeof gl3->textures);
    }
    if ((saved->groups & GL_COLOR_BUFFER_BIT) && !context->mirror.state.framebuffers.draw)
        gl3->draws_front = saved->draws_front;
}

static void follow(fl_context *context, const struct call *call)
{
    struct gl3_context *gl3 = context->gl3;
    struct framebuffers *framebuffers = &context->mirror.state.framebuffers;
    const union arg *args = call->args;
    switch (call->opcode) {
    case OP_ActiveTexture:
        gl3->active_unit = (args[0].u - GL_TEXTURE0) % MAX_IMAGE_UNITS;
        break;
    case OP_BindTexture:
        if (target_position(0, args[0].u) < TEXTURE_TARGETS)
            gl3->textures[gl3->active_unit][target_position(0, args[0].u)] = args[1].u;
        break;
    case OP_BindFramebuffer:
        framebuffers->draw = args[0].u == GL_READ_FRAMEBUFFER ? framebuffers->draw : args[1].u;
        framebuffers->read = args[0].u == GL_DRAW_FRAMEBUFFER ? framebuffers->read : args[1].u;
        break;
    case OP_BindRenderbuffer:
        gl3->renderbuffer = args[1].u;
        break;
    case OP_BindTransformFeedback:
        gl3->feedback_name = args[1].u;
        break;
    case OP_BeginTransformFeedback:
    case OP_EndTransformFeedback:
        follow_feedback(context, call->opcode == OP_BeginTransformFeedback);
        break;
    case OP_DeleteFramebuffers:
    case OP_DeleteRenderbuffers:
    case OP_DeleteTextures:
    case OP_DeleteTransformFeedbacks:
        for (unsigned i = 0; i < args[0].u; i++)
            follow_deletion(context, call_info(call)->params[1].names,
                            (GLuint)call_number(call, 1, i));
        break;
    case OP_DrawBuffer:
    case OP_DrawBuffers:
        follow_draw_buffers(context, call);
        break;
    case OP_PushAttrib:
        follow_push(context, args[0].u);
        break;
    case OP_PopAttrib:
        follow_pop(context);
        break;
    case OP_Enable:
    case OP_Disable:
        if (args[0].u == GL_PRIMITIVE_RESTART || args[0].u == GL_PRIMITIVE_RESTART_FIXED_INDEX)
            *(args[0].u == GL_PRIMITIVE_RESTART ? &gl3->restart : &gl3->fixed_restart) =
                call->opcode == OP_Enable;
        break;
    default:
        gl3_note_extents(context, call);
    }
}

static void follow_name(fl_context *context, const struct call *call)
{
    const struct call_info *info = call_info(call);
    if (info->param_count == 2 && info->params[1].names && info->params[1].role == ROLE_VALUE &&
        context->api != API_CORE)
        names_avoid(context, info->params[1].names, call->args[1].u);
}

static void follow_attribute(struct gl3_context *gl3, const struct call *call)
{
    const struct call_info *info = call_info(call);
    struct attribute_change change;
    if ((info->flags & CALL_ATTRIBUTE) && !attribute_change_of(&change, call)) {
        unsigned slot = (unsigned)__builtin_ctzll(change.slots);
        for (unsigned i = 0; i < 4 && (slot == SLOT_POSITION || slot >= SLOT_GENERIC); i++)
            gl3->attributes[slot ? slot - SLOT_GENERIC + 1 : 0][i] = change.value[i];
    } else if (call->opcode >= OP_VertexAttribI1i && call->opcode <= OP_VertexAttribI4usv &&
               call->args[0].u < GENERIC_ATTRIBUTES) {
        bool is_vector = info->params[1].role == ROLE_INPUT;
        unsigned count = is_vector ? info->params[1].factor : info->param_count - 1U;
        for (unsigned i = 0; i < 4; i++)
            gl3->attributes[call->args[0].u][i] = i >= count  ? i == 3
                                                  : is_vector ? call_number(call, 1, i)
                                                              : call_number(call, 1 + i, 0);
    }
}

/* A call that is not known may have failed, and the next reply tells. */
static void judge(fl_context *context, uint64_t key)
{
    if (key && memo_find(&context->gl3->memo, key))
        return;
    context->error_unknown = true;
    if (key)
        memo_suppose(&context->gl3->memo, key);
}

static void note_drawing(fl_context *context)
{
    context->drew = true;
    if (!context->mirror.state.framebuffers.draw)
        context->drew_front |= !context->mirror.visual.double_buffered || context->gl3->draws_front;
}

static void draw_primitives(fl_context *context)
{
    const struct feedback_object *object =
        map_get(&context->gl3->feedback_objects, context->gl3->feedback_name);
    bool recording = object && object->active;
    for (size_t i = 0; recording && i < FEEDBACK_BINDINGS; i++)
        if (object->buffers[i])
            buffer_note_stale(object->buffers[i]);
    bool needs_mode =
        (recording || context->mirror.has_program) && context->gl3->draw_mode == UNKNOWN_MODE;
    judge(context, programs_can_draw(context) && !needs_mode ? gl3_draw_key(context) : 0);
    note_drawing(context);
}

void gl3_run(struct machine *machine, const struct call *call)
{
    fl_context *context = (fl_context *)machine;
    unsigned flags = call_info(call)->flags;
    GLenum outcome = gl3_apply(machine, context->api, call);
    if (outcome == OUTCOME_FOREIGN)
        outcome = programs_apply(context, call);
    context->outcome = outcome;
    if (outcome_is_error(outcome))
        machine_raise(machine, outcome);
    if (outcome == GL_NO_ERROR || outcome_is_error(outcome) || (flags & CALL_ANSWERS))
        return;

    if (flags & CALL_IN_PRIMITIVE)
        follow_attribute(context->gl3, call);
    if (call->opcode == OP_Begin)
        draw_primitives(context);
    if (outcome == OUTCOME_SHARED)
        return;
    judge(context, gl3_call_key(context, call));
    gl3_note_effects(context, call);
    follow_name(context, call);
    follow(context, call);
    if (flags & CALL_DRAWS)
        note_drawing(context);
}

void gl3_run_draw(struct machine *machine, void *geometry)
{
    (void)geometry;
    if (machine_in_primitive(machine))
        machine_raise(machine, GL_INVALID_OPERATION);
    else
        draw_primitives((fl_context *)machine);
}
