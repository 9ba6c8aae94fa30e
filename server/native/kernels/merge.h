/* How fragments meet what the buffers hold: chapter 4 of the OpenGL 2.1 specification. */
#pragma once

#include "server/native/kernels/slopes.h"

/* The low bits of GL_NEVER to GL_ALWAYS say which of less, equal and greater pass. */
INLINE vint compare(GLenum func, vint value, vint reference)
{
    return ((value < reference) & (func & 1 ? -1 : 0)) |
           ((value == reference) & (func & 2 ? -1 : 0)) |
           ((value > reference) & (func & 4 ? -1 : 0));
}

static inline vint stencil_operation(GLenum operation, vint stencil, int32_t reference)
{
    switch (operation) {
    case GL_ZERO:
        return splat_int(0);
    case GL_REPLACE:
        return splat_int(reference);
    case GL_INCR:
        return stencil - (stencil < STENCIL_MASK);
    case GL_DECR:
        return stencil + (stencil > 0);
    case GL_INCR_WRAP:
        return stencil + 1;
    case GL_DECR_WRAP:
        return stencil - 1;
    case GL_INVERT:
        return ~stencil;
    default:
        return stencil;
    }
}

/* Updates the stencil bits of the live lanes of `stored`, and returns those that pass. */
INLINE vint test_stencil(const struct stencil_side *side, vint live, vint near_enough, vint *stored)
{
    int32_t reference = CLAMP(side->ref, 0, STENCIL_MASK);
    int32_t compared = (int32_t)(side->value_mask & STENCIL_MASK);
    vint stencil = *stored & STENCIL_MASK;
    vint passed = compare(side->func, splat_int(reference & compared), stencil & compared);
    vint next = pick_int(near_enough, stencil_operation(side->depth_pass, stencil, reference),
                         stencil_operation(side->depth_fail, stencil, reference));
    next = pick_int(passed, next, stencil_operation(side->fail, stencil, reference));
    *stored = pick_int(live & (int32_t)(side->write_mask & STENCIL_MASK), next, *stored);
    return live & passed;
}

/* The low bits of GL_CLEAR to GL_SET are their truth tables. */
INLINE vint logic_operation(GLenum operation, vint source, vint pixel)
{
    return (source & pixel & (operation & 1 ? -1 : 0)) |
           (source & ~pixel & (operation & 2 ? -1 : 0)) |
           (~source & pixel & (operation & 4 ? -1 : 0)) |
           (~source & ~pixel & (operation & 8 ? -1 : 0));
}

/* One channel of a blending factor, from 0 to 255. */
INLINE vint blend_factor(GLenum factor, const struct color_buffer *state, vint source, vint pixel,
                         unsigned c)
{
    switch (factor) {
    case GL_ZERO:
        return splat_int(0);
    case GL_SRC_COLOR:
    case GL_ONE_MINUS_SRC_COLOR:
        return byte_of(factor == GL_SRC_COLOR ? source : ~source, c);
    case GL_DST_COLOR:
    case GL_ONE_MINUS_DST_COLOR:
        return byte_of(factor == GL_DST_COLOR ? pixel : ~pixel, c);
    case GL_SRC_ALPHA:
    case GL_ONE_MINUS_SRC_ALPHA:
        return byte_of(factor == GL_SRC_ALPHA ? source : ~source, 3);
    case GL_DST_ALPHA:
    case GL_ONE_MINUS_DST_ALPHA:
        return byte_of(factor == GL_DST_ALPHA ? pixel : ~pixel, 3);
    case GL_CONSTANT_COLOR:
    case GL_CONSTANT_ALPHA:
        return to_byte(splat(state->blend_color[factor == GL_CONSTANT_COLOR ? c : 3]));
    case GL_ONE_MINUS_CONSTANT_COLOR:
    case GL_ONE_MINUS_CONSTANT_ALPHA:
        return 255 -
               to_byte(splat(state->blend_color[factor == GL_ONE_MINUS_CONSTANT_COLOR ? c : 3]));
    case GL_SRC_ALPHA_SATURATE: {
        vint room = byte_of(~pixel, 3);
        vint alpha = byte_of(source, 3);
        return c == 3 ? splat_int(255) : pick_int(alpha < room, alpha, room);
    }
    default:
        return splat_int(255);
    }
}

/* The product of two bytes that stand for 0 to 1, as the nearest such byte. */
INLINE vint scale_byte(vint value, vint factor)
{
    return nearest(to_float(value) * to_float(factor) * (1.0F / 255));
}

/* It rounds where an 8-bit blender does, so that many faint layers add up as they do in Mesa. */
INLINE vint blend_channel(const struct color_buffer *state, vint source, vint pixel, unsigned c)
{
    GLenum equation = c < 3 ? state->equation_rgb : state->equation_alpha;
    vint ours = byte_of(source, c);
    vint theirs = byte_of(pixel, c);
    if (equation == GL_MIN || equation == GL_MAX)
        return pick_int(equation == GL_MIN ? ours < theirs : ours > theirs, ours, theirs);
    GLenum our_factor = c < 3 ? state->source_rgb : state->source_alpha;
    GLenum their_factor = c < 3 ? state->destination_rgb : state->destination_alpha;
    ours = scale_byte(ours, blend_factor(our_factor, state, source, pixel, c));
    theirs = scale_byte(theirs, blend_factor(their_factor, state, source, pixel, c));
    if (equation == GL_FUNC_ADD)
        return ours + theirs;
    return equation == GL_FUNC_SUBTRACT ? ours - theirs : theirs - ours;
}

/* What a fragment's colour and a pixel make together, before the write mask. */
INLINE vint combine(const struct gl_state *state, vint source, vint pixel)
{
    if (state->enabled[CAP_COLOR_LOGIC_OP])
        return logic_operation(state->color.logic_op, source, pixel);
    if (!state->enabled[CAP_BLEND])
        return source;
    vint bytes[4];
#pragma GCC unroll 4
    for (unsigned c = 0; c < 4; c++)
        bytes[c] = blend_channel(&state->color, source, pixel, c);
    return pack_bytes(bytes);
}
