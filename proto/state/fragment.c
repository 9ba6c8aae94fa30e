/* The tests and operations that fragments pass through, write masks and clear values. */
#include "proto/state/handlers.h"

static bool is_comparison(GLenum func)
{
    return func >= GL_NEVER && func <= GL_ALWAYS;
}

static bool is_blend_factor(GLenum factor)
{
    return factor <= GL_ONE || (factor >= GL_SRC_COLOR && factor <= GL_SRC_ALPHA_SATURATE) ||
           (factor >= GL_CONSTANT_COLOR && factor <= GL_ONE_MINUS_CONSTANT_ALPHA);
}

static bool is_blend_equation(GLenum mode)
{
    return mode == GL_FUNC_ADD || mode == GL_FUNC_SUBTRACT || mode == GL_FUNC_REVERSE_SUBTRACT ||
           mode == GL_MIN || mode == GL_MAX;
}

static bool is_stencil_op(GLenum op)
{
    return op == GL_ZERO || op == GL_INVERT || (op >= GL_KEEP && op <= GL_DECR) ||
           op == GL_INCR_WRAP || op == GL_DECR_WRAP;
}

/* Each pair is a source and a destination factor. */
static GLenum set_blend_factors(struct machine *machine, const union arg *rgb,
                                const union arg *alpha)
{
    for (unsigned i = 0; i < 2; i++)
        if (!is_blend_factor(rgb[i].u) || !is_blend_factor(alpha[i].u))
            return GL_INVALID_ENUM;
    if (rgb[1].u == GL_SRC_ALPHA_SATURATE || alpha[1].u == GL_SRC_ALPHA_SATURATE)
        return GL_INVALID_ENUM;
    struct color_buffer *color = &machine->state.color;
    color->source_rgb = rgb[0].u;
    color->destination_rgb = rgb[1].u;
    color->source_alpha = alpha[0].u;
    color->destination_alpha = alpha[1].u;
    return changed(machine, PART_COLOR);
}

static GLenum set_blend_equations(struct machine *machine, GLenum rgb, GLenum alpha)
{
    if (!is_blend_equation(rgb) || !is_blend_equation(alpha))
        return GL_INVALID_ENUM;
    machine->state.color.equation_rgb = rgb;
    machine->state.color.equation_alpha = alpha;
    return changed(machine, PART_COLOR);
}

static GLenum set_color(struct machine *machine, float color[4], const union arg *args)
{
    for (unsigned i = 0; i < 4; i++)
        color[i] = (float)saturate(args[i].f);
    return changed(machine, PART_COLOR);
}

/* `opcode` is that of the form with no face, and `args` are its arguments. */
static GLenum set_stencil(struct machine *machine, enum opcode opcode, GLenum face,
                          const union arg *args)
{
    if (!is_face(face) || (opcode == OP_StencilFunc && !is_comparison(args[0].u)))
        return GL_INVALID_ENUM;
    for (unsigned i = 0; opcode == OP_StencilOp && i < 3; i++)
        if (!is_stencil_op(args[i].u))
            return GL_INVALID_ENUM;
    for (enum side side = FRONT; side <= BACK; side++) {
        struct stencil_side *stencil = &machine->state.stencil.side[side];
        if (!face_has(face, side))
            continue;
        if (opcode == OP_StencilFunc) {
            stencil->func = args[0].u;
            stencil->ref = args[1].i;
            stencil->value_mask = args[2].u;
        } else if (opcode == OP_StencilOp) {
            stencil->fail = args[0].u;
            stencil->depth_fail = args[1].u;
            stencil->depth_pass = args[2].u;
        } else {
            stencil->write_mask = args[0].u;
        }
    }
    return changed(machine, PART_STENCIL);
}

static GLenum apply_color(struct machine *machine, const struct call *call)
{
    const union arg *args = call->args;
    struct color_buffer *color = &machine->state.color;
    switch (call->opcode) {
    case OP_AlphaFunc:
        if (is_comparison(args[0].u))
            color->alpha_ref = (float)saturate(args[1].f);
        return set_enum(machine, PART_COLOR, &color->alpha_func, args[0].u,
                        is_comparison(args[0].u));
    case OP_BlendFunc:
        return set_blend_factors(machine, args, args);
    case OP_BlendFuncSeparate:
        return set_blend_factors(machine, args, args + 2);
    case OP_BlendEquation:
        return set_blend_equations(machine, args[0].u, args[0].u);
    case OP_BlendEquationSeparate:
        return set_blend_equations(machine, args[0].u, args[1].u);
    case OP_BlendColor:
        return set_color(machine, color->blend_color, args);
    case OP_LogicOp:
        return set_enum(machine, PART_COLOR, &color->logic_op, args[0].u,
                        args[0].u >= GL_CLEAR && args[0].u <= GL_SET);
    case OP_ColorMask:
        for (unsigned i = 0; i < 4; i++)
            color->mask[i] = args[i].u != 0;
        return changed(machine, PART_COLOR);
    case OP_ClearColor:
        return set_color(machine, color->clear, args);
    case OP_ClearAccum:
        for (unsigned i = 0; i < 4; i++)
            machine->state.accum_clear[i] = (float)(saturate(args[i].f) - saturate(-args[i].f));
        return changed(machine, PART_ACCUM_CLEAR);
    default:
        return OUTCOME_FOREIGN;
    }
}

GLenum apply_fragment(struct machine *machine, const struct call *call)
{
    const union arg *args = call->args;
    struct gl_state *state = &machine->state;
    switch (call->opcode) {
    case OP_DepthFunc:
        return set_enum(machine, PART_DEPTH, &state->depth.func, args[0].u,
                        is_comparison(args[0].u));
    case OP_DepthMask:
        state->depth.mask = args[0].u != 0;
        return changed(machine, PART_DEPTH);
    case OP_ClearIndex:
        return set_float(machine, PART_COLOR, &machine->state.color.clear_index, args[0].f, true);
    case OP_IndexMask:
        return set_enum(machine, PART_COLOR, &machine->state.color.index_mask, args[0].u, true);
    case OP_ClearDepth:
        state->depth.clear = saturate(args[0].d);
        return changed(machine, PART_DEPTH);
    case OP_StencilFunc:
    case OP_StencilOp:
    case OP_StencilMask:
        return set_stencil(machine, call->opcode, GL_FRONT_AND_BACK, args);
    case OP_StencilFuncSeparate:
        return set_stencil(machine, OP_StencilFunc, args[0].u, args + 1);
    case OP_StencilOpSeparate:
        return set_stencil(machine, OP_StencilOp, args[0].u, args + 1);
    case OP_StencilMaskSeparate:
        return set_stencil(machine, OP_StencilMask, args[0].u, args + 1);
    case OP_ClearStencil:
        state->stencil.clear = args[0].i;
        return changed(machine, PART_STENCIL);
    default:
        return apply_color(machine, call);
    }
}
