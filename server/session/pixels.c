#include "server/session/pixels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/mesa/forward.h"
#include "server/mesa/functions.h"
#include "server/session/engines.h"
#include "server/session/surface.h"

/* The colour plane that the context reads, or PLANE_COUNT for none. */
static enum plane read_plane(const struct context *context)
{
    unsigned planes = planes_named(&context->read->target.visual,
                                   context->machine.state.framebuffers.read_buffer);
    return planes & BIT(PLANE_FRONT) ? PLANE_FRONT : planes ? PLANE_MAIN : PLANE_COUNT;
}

static bool transfer_is_plain(const struct gl_state *state)
{
    for (unsigned i = 0; i < PIXEL_TRANSFER_COUNT; i++)
        if (state->pixel_transfer[i] != (i < PIXEL_TRANSFER_SCALES ? 1 : 0))
            return false;
    return true;
}

/* Reads the usual formats straight from the surface. False if the call asks for anything else. */
static bool read_directly(struct context *context, const union arg *args)
{
    struct surface *surface = context->read;
    const GLint box[4] = {args[0].i, args[1].i, args[2].i, args[3].i};
    GLenum format = args[4].u;
    if (args[5].u != GL_UNSIGNED_BYTE || (format != GL_RGBA && format != GL_RGB) ||
        !surface_holds(surface, box) || read_plane(context) == PLANE_COUNT ||
        !transfer_is_plain(&context->machine.state))
        return false;
    if (format == GL_RGBA)
        return surface_read(surface, read_plane(context), box, args[6].out);

    size_t count = (size_t)box[2] * (size_t)box[3];
    uint32_t *pixels = malloc(count * sizeof *pixels);
    bool read = pixels && surface_read(surface, read_plane(context), box, pixels);
    for (size_t i = 0; read && i < count; i++)
        memcpy((uint8_t *)args[6].out + 3 * i, &pixels[i], 3);
    free(pixels);
    return read;
}

/* Lets Mesa read what a call needs of the context's read surface. */
static bool show_mesa(struct context *context, const struct call *call)
{
    struct surface *surface = context->read;
    const struct visual *visual = &surface->target.visual;
    GLenum format = call->opcode == OP_ReadPixels ? call->args[4].u : GL_NONE;
    bool is_color = format && format != GL_DEPTH_COMPONENT && format != GL_STENCIL_INDEX &&
                    format != GL_DEPTH_STENCIL;
    unsigned planes =
        read_plane(context) == PLANE_COUNT || (format && !is_color) ? 0 : BIT(read_plane(context));
    if (!is_color && (visual->depth || visual->stencil))
        planes |= BIT(PLANE_DEPTH_STENCIL);
    /* These calls have the rectangle as four arguments in a row. */
    const union arg *at = call->opcode == OP_ReadPixels          ? call->args
                          : call->opcode == OP_CopyTexImage2D    ? call->args + 3
                          : call->opcode == OP_CopyTexSubImage2D ? call->args + 4
                                                                 : NULL;
    return surface_show_mesa(surface, context->mesa->group, planes,
                             at ? (GLint[]){at[0].i, at[1].i, at[2].i, at[3].i} : NULL);
}

static GLenum read_or_copy(struct context *context, const struct call *call)
{
    const struct framebuffers *bound = &context->machine.state.framebuffers;
    struct surface *surface = bound->read ? NULL : context->read;
    if (!bound->read && !surface)
        return GL_INVALID_FRAMEBUFFER_OPERATION;
    bool to_client = call->opcode == OP_ReadPixels;
    bool draws = call_info(call)->flags & CALL_DRAWS;
    GLenum error = GL_NO_ERROR;

    if (surface && !to_client) {
        surface->captured = true;
        surface->leans_on_past |= !surface->restarted || read_plane(context) == PLANE_FRONT;
    }
    /* If the call draws on the picture that it reads, Mesa must have drawn that picture. */
    if (draws && !engines_enter_mesa(context, call_info(call)->name, 0))
        return GL_NO_ERROR;
    if (!surface || !to_client || !read_directly(context, call->args)) {
        if (surface &&
            !(show_mesa(context, call) &&
              session_afford(context->session,
                             mesa_attach_read(context->mesa, &surface->target, bound->read_buffer),
                             "a frame in Mesa")))
            return GL_OUT_OF_MEMORY;
        error = draws ? engines_forward_drawing(context, call) : context_forward(context, call);
    }
    if (to_client)
        session_picture_done(context->session, surface ? surface->fallback : NULL);
    return error;
}

/* Whether a glReadPixels takes just what the native pipeline draws on a surface, and all of it. */
static bool reads_whole_canvas(const struct context *context, const union arg *args)
{
    const struct surface *surface = context->read;
    return surface && !surface->fallback && !context->machine.state.framebuffers.read &&
           read_plane(context) == PLANE_MAIN && transfer_is_plain(&context->machine.state) &&
           !args[0].i && !args[1].i && args[2].i == surface->target.width &&
           args[3].i == surface->target.height;
}

static GLenum send_readback(struct context *context, const struct call *call)
{
    if (reads_whole_canvas(context, call->args)) {
        readback_send_canvas(context->read);
        return GL_NO_ERROR;
    }
    uint32_t width = call->args[2].u;
    uint32_t height = call->args[3].u;
    uint32_t *pixels = call->args[6].out =
        calloc(1, (size_t)width * height * sizeof *pixels + OUTPUT_SLACK);
    GLenum error = pixels ? read_or_copy(context, call) : GL_OUT_OF_MEMORY;
    if (!error && !context->session->failed)
        readback_send_rows(context->session, pixels, width, height);
    free(pixels);
    call->args[6].out = NULL;
    return error;
}

GLenum pixels_read(struct context *context, const struct call *call)
{
    return (context->session->readback ? send_readback : read_or_copy)(context, call);
}

/* The part of the surface that the accumulation buffer's operations reach. False if none. */
static bool accum_box(struct context *context, GLint box[4])
{
    struct surface *surface = context->draw;
    const struct gl_state *state = &context->machine.state;
    if (!surface || !surface->target.visual.accum || context->mesa->render_mode != GL_RENDER)
        return false;
    const GLint sides[2] = {surface->target.width, surface->target.height};
    const GLint *scissor = state->viewport.scissor;
    for (unsigned axis = 0; axis < 2; axis++) {
        bool cut = state->enabled[CAP_SCISSOR_TEST];
        box[axis] = cut ? CLAMP(scissor[axis], 0, sides[axis]) : 0;
        int64_t end = cut ? (int64_t)scissor[axis] + scissor[2 + axis] : sides[axis];
        box[2 + axis] = (GLint)CLAMP(end, box[axis], sides[axis]) - box[axis];
    }
    if (!surface->accum)
        surface->accum = calloc(surface_area(surface), sizeof(int16_t[4]));
    return session_afford(context->session, surface->accum, "an accumulation buffer") && box[2] &&
           box[3];
}

static int16_t *accum_row(const struct surface *surface, const GLint box[4], GLint row)
{
    return surface->accum +
           4 * ((size_t)(box[1] + row) * (size_t)surface->target.width + (size_t)box[0]);
}

/* Rounds into [low, high]. NaN gives `low`. */
static long limit(float value, float low, float high)
{
    return lrintf(value > low ? MIN(value, high) : low);
}

void pixels_clear_accum(struct context *context)
{
    GLint box[4];
    if (!accum_box(context, box))
        return;
    int16_t value[4];
    for (unsigned i = 0; i < 4; i++)
        value[i] = (int16_t)lrintf(context->machine.state.accum_clear[i] * INT16_MAX);
    for (GLint row = 0; row < box[3]; row++)
        for (size_t x = 0; x < (size_t)box[2]; x++)
            memcpy(accum_row(context->draw, box, row) + 4 * x, value, sizeof value);
}

/* Only the scissor box and the colour mask act on what GL_RETURN writes. */
static void write_colors(struct context *context, const GLint box[4], const uint8_t *colors)
{
    if (!engines_enter_mesa(context, "glAccum", 0))
        return;
    struct mesa_context *servant = &context->mesa->group->servant;
    const struct gl_state *state = &context->machine.state;
    if (!session_afford(
            context->session,
            mesa_attach_draw(servant, &context->draw->target, state->framebuffers.draw_buffer),
            "a frame in Mesa"))
        return;
    struct gl_state plain;
    state_init(&plain);
    memcpy(plain.color.mask, state->color.mask, sizeof plain.color.mask);
    mesa_sync(servant, &plain, PART_ALL);
    gl.WindowPos2i(box[0], box[1]);
    gl.DrawPixels(box[2], box[3], GL_RGBA, GL_UNSIGNED_BYTE, colors);
}

void pixels_accumulate(struct context *context, GLenum op, float value)
{
    GLint box[4];
    struct surface *surface = context->draw;
    bool reads = op == GL_ACCUM || op == GL_LOAD;
    if (!accum_box(context, box) ||
        (reads && (context->read != surface || read_plane(context) == PLANE_COUNT)))
        return;
    surface->captured = surface->leans_on_past = true;
    size_t row_size = 4 * (size_t)box[2];
    uint32_t *pixels = calloc((size_t)box[3], row_size);
    if (!session_afford(context->session, pixels, "glAccum") ||
        (reads && !surface_read(surface, read_plane(context), box, pixels))) {
        free(pixels);
        return;
    }

    /* Every operation but GL_RETURN is: old * keep + colour * take + add. */
    float keep = op == GL_LOAD ? 0 : op == GL_MULT ? value : 1;
    float take = reads ? value * INT16_MAX / 255 : 0;
    float add = op == GL_ADD ? value * INT16_MAX : 0;
    for (GLint row = 0; row < box[3]; row++) {
        int16_t *sums = accum_row(surface, box, row);
        uint8_t *colors = (uint8_t *)pixels + (size_t)row * row_size;
        for (size_t i = 0; i < row_size; i++) {
            if (op == GL_RETURN)
                colors[i] = (uint8_t)limit((float)sums[i] * value * 255 / INT16_MAX, 0, 255);
            else
                sums[i] = (int16_t)limit((float)sums[i] * keep + (float)colors[i] * take + add,
                                         -INT16_MAX, INT16_MAX);
        }
    }
    if (op == GL_RETURN)
        write_colors(context, box, (const uint8_t *)pixels);
    free(pixels);
}
