/* Matrices and their stacks, clip planes and the viewport. */
#include "proto/state/handlers.h"
#include "proto/state/matrix.h"

/* The matrix that glMatrixMode selects. */
struct selection {
    float *matrix; /* NULL if the active texture unit has none. */
    struct matrix_stack *stack;
    enum state_part part;
};

static struct selection selected(struct machine *machine)
{
    struct gl_state *state = &machine->state;
    unsigned unit = machine_active_unit(machine);
    if (state->selectors.matrix_mode == GL_MODELVIEW)
        return (struct selection){state->modelview, &machine->modelview_stack, PART_MODELVIEW};
    if (state->selectors.matrix_mode == GL_PROJECTION)
        return (struct selection){state->projection, &machine->projection_stack, PART_PROJECTION};
    if (unit >= TEXTURE_UNITS)
        return (struct selection){0};
    return (struct selection){state->unit[unit].matrix, &machine->texture_stacks[unit], PART_UNIT};
}

static GLenum combine(struct machine *machine, const float operand[16], bool replace)
{
    struct selection top = selected(machine);
    if (!top.matrix)
        return GL_INVALID_OPERATION;
    if (replace)
        memcpy(top.matrix, operand, sizeof(float[16]));
    else
        matrix_multiply(top.matrix, top.matrix, operand);
    return changed(machine, top.part);
}

static GLenum push_or_pop(struct machine *machine, bool push)
{
    struct selection top = selected(machine);
    if (!top.matrix)
        return GL_INVALID_OPERATION;
    if (push) {
        if (top.stack->depth == COUNT_OF(top.stack->saved))
            return GL_STACK_OVERFLOW;
        memcpy(top.stack->saved[top.stack->depth++], top.matrix, sizeof(float[16]));
        return GL_NO_ERROR;
    }
    if (top.stack->depth == 0)
        return GL_STACK_UNDERFLOW;
    return combine(machine, top.stack->saved[--top.stack->depth], true);
}

static GLenum combine_given(struct machine *machine, const struct call *call, bool transpose,
                            bool replace)
{
    float operand[16];
    if (call_info(call)->params[0].type == TYPE_FLOAT)
        memcpy(operand, call->args[0].in, sizeof operand);
    else
        for (unsigned i = 0; i < 16; i++)
            operand[i] = (float)call_number(call, 0, i);
    if (transpose)
        matrix_transpose(operand, operand);
    return combine(machine, operand, replace);
}

/* Puts a call's three numbers into the identity, `step` apart from element `first`: down the last
 * column to translate, and along the diagonal to scale. */
static GLenum combine_vector(struct machine *machine, const struct call *call, unsigned first,
                             unsigned step)
{
    float operand[16];
    matrix_identity(operand);
    for (unsigned i = 0; i < 3; i++)
        operand[first + i * step] = (float)call_number(call, i, 0);
    return combine(machine, operand, false);
}

static GLenum rotate(struct machine *machine, const struct call *call)
{
    float operand[16];
    matrix_rotation(operand, call_number(call, 0, 0), call_number(call, 1, 0),
                    call_number(call, 2, 0), call_number(call, 3, 0));
    return combine(machine, operand, false);
}

static GLenum project(struct machine *machine, const union arg *args, bool perspective)
{
    const double box[6] = {args[0].d, args[1].d, args[2].d, args[3].d, args[4].d, args[5].d};
    if (box[0] == box[1] || box[2] == box[3] || box[4] == box[5] ||
        (perspective && (box[4] <= 0 || box[5] <= 0)))
        return GL_INVALID_VALUE;
    float operand[16];
    (perspective ? matrix_frustum : matrix_ortho)(operand, box);
    return combine(machine, operand, false);
}

static GLenum clip_plane(struct machine *machine, const struct call *call)
{
    GLenum index = call->args[0].u - GL_CLIP_PLANE0;
    if (index >= CLIP_PLANE_COUNT)
        return GL_INVALID_ENUM;
    float *plane = machine->state.clip_plane[index];
    if (call->opcode == OP_GetClipPlane)
        return answer(call, TYPE_FLOAT, plane, 4, false);
    for (unsigned i = 0; i < 4; i++)
        plane[i] = (float)call_number(call, 1, i);
    matrix_transform_plane(plane, machine->state.modelview, plane);
    return changed(machine, PART_CLIP_PLANE);
}

static GLenum set_box(struct machine *machine, GLint box[4], const union arg *args, GLint most)
{
    if (args[2].i < 0 || args[3].i < 0)
        return GL_INVALID_VALUE;
    memcpy(box, (GLint[]){args[0].i, args[1].i, MIN(args[2].i, most), MIN(args[3].i, most)},
           sizeof(GLint[4]));
    return changed(machine, PART_VIEWPORT);
}

static GLenum set_clip_control(struct machine *machine, GLenum origin, GLenum depth)
{
    if ((origin != GL_LOWER_LEFT && origin != GL_UPPER_LEFT) ||
        (depth != GL_NEGATIVE_ONE_TO_ONE && depth != GL_ZERO_TO_ONE))
        return GL_INVALID_ENUM;
    machine->state.viewport.clip_origin = origin;
    machine->state.viewport.clip_depth = depth;
    return changed(machine, PART_VIEWPORT);
}

GLenum apply_transform(struct machine *machine, const struct call *call)
{
    const union arg *args = call->args;
    struct gl_state *state = &machine->state;
    switch (call->opcode) {
    case OP_MatrixMode:
        return set_enum(machine, PART_SELECTORS, &state->selectors.matrix_mode, args[0].u,
                        args[0].u >= GL_MODELVIEW && args[0].u <= GL_TEXTURE);
    case OP_PushMatrix:
    case OP_PopMatrix:
        return push_or_pop(machine, call->opcode == OP_PushMatrix);
    case OP_LoadIdentity: {
        float identity[16];
        matrix_identity(identity);
        return combine(machine, identity, true);
    }
    case OP_LoadMatrixf:
    case OP_LoadMatrixd:
        return combine_given(machine, call, false, true);
    case OP_MultMatrixf:
    case OP_MultMatrixd:
        return combine_given(machine, call, false, false);
    case OP_LoadTransposeMatrixf:
    case OP_LoadTransposeMatrixd:
        return combine_given(machine, call, true, true);
    case OP_MultTransposeMatrixf:
    case OP_MultTransposeMatrixd:
        return combine_given(machine, call, true, false);
    case OP_Translatef:
    case OP_Translated:
        return combine_vector(machine, call, 12, 1);
    case OP_Scalef:
    case OP_Scaled:
        return combine_vector(machine, call, 0, 5);
    case OP_Rotatef:
    case OP_Rotated:
        return rotate(machine, call);
    case OP_Frustum:
    case OP_Ortho:
        return project(machine, args, call->opcode == OP_Frustum);
    case OP_ClipPlane:
    case OP_GetClipPlane:
        return clip_plane(machine, call);
    case OP_Viewport:
        return set_box(machine, state->viewport.box, args, MAX_VIEWPORT_SIDE);
    case OP_Scissor:
        return set_box(machine, state->viewport.scissor, args, INT32_MAX);
    case OP_ClipControl:
        return set_clip_control(machine, args[0].u, args[1].u);
    case OP_DepthRange:
        state->viewport.depth_range[0] = (float)saturate(args[0].d);
        state->viewport.depth_range[1] = (float)saturate(args[1].d);
        return changed(machine, PART_VIEWPORT);
    default:
        return OUTCOME_FOREIGN;
    }
}
