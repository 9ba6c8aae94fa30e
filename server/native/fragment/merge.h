/* How fragments meet what the buffers hold: chapter 4 of the OpenGL 2.1 specification. */
#pragma once

#include "server/native/setup/gradients.h"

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

INLINE vint passes_stencil(const struct stencil_side *side, vint stencil)
{
    int32_t compared = (int32_t)(side->value_mask & STENCIL_MASK);
    return compare(side->func, splat_int(CLAMP(side->ref, 0, STENCIL_MASK) & compared),
                   stencil & compared);
}

/* Updates the live lanes of `stored`, and returns those that pass. */
INLINE vint test_stencil(const struct stencil_side *side, vint live, vint near_enough, vint *stored)
{
    int32_t reference = CLAMP(side->ref, 0, STENCIL_MASK);
    vint stencil = *stored;
    vint passed = passes_stencil(side, stencil);
    vint next = pick_int(near_enough, stencil_operation(side->depth_pass, stencil, reference),
                         stencil_operation(side->depth_fail, stencil, reference));
    next = pick_int(passed, next, stencil_operation(side->fail, stencil, reference));
    *stored = pick_int(live & (int32_t)(side->write_mask & STENCIL_MASK), next, *stored);
    return live & passed;
}

/* The stencil and depth tests, on a vector of words of each, or NULL where there is no such test.
 * It returns the live lanes that pass both. */
INLINE vint test_depth_stencil(const struct render_state *render, enum side side, vint live,
                               vint depth, uint32_t *depths, uint32_t *stencils)
{
    vint near_enough =
        depths ? compare(render->gl.depth.func, depth, load_int(depths)) : splat_int(-1);
    if (stencils) {
        vint stored = load_int(stencils);
        live = test_stencil(&render->gl.stencil.side[side], live, near_enough, &stored);
        store_int(stencils, stored);
    }
    live &= near_enough;
    if (depths && render->writes_depth)
        store_where(depths, live, depth);
    return live;
}

/* The low bits of GL_CLEAR to GL_SET are their truth tables. */
INLINE vint logic_operation(GLenum operation, vint source, vint pixel)
{
    return (source & pixel & (operation & 1 ? -1 : 0)) |
           (source & ~pixel & (operation & 2 ? -1 : 0)) |
           (~source & pixel & (operation & 4 ? -1 : 0)) |
           (~source & ~pixel & (operation & 8 ? -1 : 0));
}

INLINE vint alpha_in_all(vint pixel)
{
    vuint alpha = (vuint)pixel >> 24;
    alpha |= alpha << 8;
    return (vint)(alpha | alpha << 16);
}

/* A blending factor as a pixel. */
INLINE vint blend_factor(GLenum factor, const struct render_state *render, vint source, vint pixel)
{
    switch (factor) {
    case GL_ZERO:
        return splat_int(0);
    case GL_SRC_COLOR:
    case GL_ONE_MINUS_SRC_COLOR:
        return factor == GL_SRC_COLOR ? source : ~source;
    case GL_DST_COLOR:
    case GL_ONE_MINUS_DST_COLOR:
        return factor == GL_DST_COLOR ? pixel : ~pixel;
    case GL_SRC_ALPHA:
    case GL_ONE_MINUS_SRC_ALPHA:
        return alpha_in_all(factor == GL_SRC_ALPHA ? source : ~source);
    case GL_DST_ALPHA:
    case GL_ONE_MINUS_DST_ALPHA:
        return alpha_in_all(factor == GL_DST_ALPHA ? pixel : ~pixel);
    case GL_CONSTANT_COLOR:
    case GL_ONE_MINUS_CONSTANT_COLOR:
        return splat_int((int32_t)render->blend_color ^ (factor == GL_CONSTANT_COLOR ? 0 : -1));
    case GL_CONSTANT_ALPHA:
    case GL_ONE_MINUS_CONSTANT_ALPHA:
        return alpha_in_all(
            splat_int((int32_t)render->blend_color ^ (factor == GL_CONSTANT_ALPHA ? 0 : -1)));
    case GL_SRC_ALPHA_SATURATE:
        return alpha_in_all(pick_int((vuint)source < (vuint)~pixel, source, ~pixel)) |
               (int32_t)ALPHA_BITS;
    default:
        return splat_int(-1);
    }
}

/* The products of bytes that stand for 0 to 1, as the nearest such bytes. */
INLINE vshort scale_bytes(vushort value, vushort factor)
{
    vushort product = value * factor + 128;
    return (vshort)((product + (product >> 8)) >> 8);
}

/* It rounds where an 8-bit blender does, so that many faint layers add up as they do in Mesa. */
INLINE vint blend(const struct render_state *render, GLenum equation, GLenum source_factor,
                  GLenum pixel_factor, vint source, vint pixel)
{
    bool compares = equation == GL_MIN || equation == GL_MAX;
    vint our_factor = blend_factor(compares ? GL_ONE : source_factor, render, source, pixel);
    vint their_factor = blend_factor(compares ? GL_ONE : pixel_factor, render, source, pixel);
    vushort halves[2];
#pragma GCC unroll 2
    for (unsigned half = 0; half < 2; half++) {
        vshort ours = scale_bytes(half_of(source, half), half_of(our_factor, half));
        vshort theirs = scale_bytes(half_of(pixel, half), half_of(their_factor, half));
        vshort result = ours + theirs;
        if (equation == GL_FUNC_ADD) {
            result = (result | (255 - result) >> 15) & 255;
        } else {
            result = equation == GL_FUNC_REVERSE_SUBTRACT ? theirs - ours : ours - theirs;
            result &= ~(result >> 15);
            if (compares)
                result = equation == GL_MIN ? ours - result : theirs + result;
        }
        halves[half] = (vushort)result;
    }
    return (vint)(halves[0] | halves[1] << 8);
}

INLINE vint scale_pixel(vint pixel, vint factor)
{
    return (vint)((vushort)scale_bytes(half_of(pixel, 0), half_of(factor, 0)) |
                  (vushort)scale_bytes(half_of(pixel, 1), half_of(factor, 1)) << 8);
}

/* The commonest blending, which needs no limits. */
INLINE vint blend_over(vint source, vint pixel)
{
    const vint alpha = alpha_in_all(source);
    return (vint)((vuint)scale_pixel(source, alpha) + (vuint)scale_pixel(pixel, ~alpha));
}

static inline vint blend_alpha(const struct render_state *render, vint source, vint pixel)
{
    const struct color_buffer *with = &render->gl.color;
    return blend(render, with->equation_alpha, with->source_alpha, with->destination_alpha, source,
                 pixel);
}

/* What a fragment's colour and a pixel make together, before the write mask. */
INLINE vint combine(const struct render_state *render, vint source, vint pixel)
{
    const struct color_buffer *with = &render->gl.color;
    if (render->merging == MERGE_REPLACE)
        return source;
    if (render->merging == MERGE_ADD)
        return add_bytes(source, pixel);
    if (render->merging == MERGE_WEIGHED && with->source_rgb == GL_SRC_ALPHA &&
        with->destination_rgb == GL_ONE_MINUS_SRC_ALPHA)
        return blend_over(source, pixel);
    if (render->gl.enabled[CAP_COLOR_LOGIC_OP])
        return logic_operation(with->logic_op, source, pixel);
    vint color =
        blend(render, with->equation_rgb, with->source_rgb, with->destination_rgb, source, pixel);
    if (!render->blends_alpha_apart)
        return color;
    return pick_int(splat_int((int32_t)ALPHA_BITS), blend_alpha(render, source, pixel), color);
}
