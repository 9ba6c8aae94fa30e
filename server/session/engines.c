#include "server/session/engines.h"

#include <math.h>
#include <string.h>

#include "server/mesa/functions.h"
#include "server/mesa/textures.h"
#include "server/session/pixels.h"
#include "server/session/surface.h"

static GLbitfield buffers_written(const struct gl_state *state)
{
    return GL_COLOR_BUFFER_BIT |
           (state->enabled[CAP_DEPTH_TEST] && state->depth.mask ? GL_DEPTH_BUFFER_BIT : 0) |
           (state->enabled[CAP_STENCIL_TEST] ? GL_STENCIL_BUFFER_BIT : 0);
}

/* Why the context's drawing does not go to a surface, or NULL if it does. */
static const char *offscreen_reason(const struct context *context)
{
    if (context->mesa->render_mode != GL_RENDER)
        return "glRenderMode";
    return context->machine.state.framebuffers.draw ? "glBindFramebuffer" : NULL;
}

static bool draws_on_main_plane(const struct context *context)
{
    return planes_named(&context->draw->target.visual,
                        context->machine.state.framebuffers.draw_buffer) == BIT(PLANE_MAIN);
}

/* Readies Mesa for a command that is known to be for it, and whose writes have been noted. */
static bool enter(struct context *context, const char *reason)
{
    struct session *session = context->session;
    const char *offscreen = offscreen_reason(context);
    GLenum buffer = context->machine.state.framebuffers.draw_buffer;
    if (offscreen) {
        if (!surface_may_use_mesa(session, offscreen))
            return false;
        session->offscreen = offscreen;
        session->drawn |= context->mesa->render_mode == GL_RENDER;
        context->mesa->group->offscreen_draws++;
    } else if (!context->draw || session->skipping ||
               !surface_draw_in_mesa(context->draw, context, buffer, reason)) {
        return false;
    }
    return context_use_mesa(context);
}

bool engines_enter_mesa(struct context *context, const char *reason, GLbitfield direct)
{
    if (context->draw && !offscreen_reason(context))
        surface_note_writes(context->draw, buffers_written(&context->machine.state) | direct);
    return enter(context, reason);
}

/* What keeps a command off the native pipeline, or NULL. It finds the command's textures. */
static const char *find_obstacle(struct context *context, struct command *command,
                                 const struct draw *draw)
{
    if (offscreen_reason(context) || !context->draw)
        return "no surface";
    if (context->draw->fallback)
        return context->draw->fallback;
    if (context->session->engine == WIRE__ENGINE__ENGINE_OSMESA)
        return "engine osmesa";
    if (!draws_on_main_plane(context))
        return "glDrawBuffer";
    if (command->kind == COMMAND_CLEAR)
        return NULL;
    if (context->mesa->has_program)
        return "glUseProgram";
    if (context->mesa->in_query)
        return "glBeginQuery";
    const char *obstacle = mesa_textures_find(context->mesa, &context->machine, command->textures);
    if (obstacle)
        return obstacle;
    struct native_setup setup =
        command_setup(context->session->native, command, &context->machine.state, PART_ALL);
    return native_obstacle(&setup, draw, NULL);
}

/* Journals a command for the native pipeline, or returns what stands in the way. */
static const char *try_native(struct context *context, struct command *command,
                              const struct draw *draw)
{
    const char *obstacle =
        context->session->skipping ? "skipping" : find_obstacle(context, command, draw);
    if (obstacle)
        return obstacle;
    context_collect_changes(context);
    obstacle =
        surface_journal(context->draw, command, &context->machine.state, context->unjournaled);
    if (!obstacle)
        context->unjournaled = 0;
    return obstacle;
}

GLenum engines_draw(struct context *context, struct geometry *geometry)
{
    const struct gl_state *state = &context->machine.state;
    if (!geometry->draw.vertex_count)
        return GL_NO_ERROR;
    if (context->session->explainer && !context->mesa->has_program)
        explain_draw(context->session->explainer, state, &geometry->draw);

    struct command command = {.kind = COMMAND_DRAW, .geometry = geometry};
    const char *obstacle = try_native(context, &command, &geometry->draw);
    if (!obstacle)
        surface_note_writes(context->draw, buffers_written(state));
    else if (engines_enter_mesa(context, obstacle, 0))
        return mesa_draw(context->mesa, &geometry->draw);
    return GL_NO_ERROR;
}

static bool covers(const GLint box[4], const struct mesa_target *target)
{
    return box[0] <= 0 && box[1] <= 0 && (int64_t)box[0] + box[2] >= target->width &&
           (int64_t)box[1] + box[3] >= target->height;
}

/* The buffers in which a clear would set every bit. */
static GLbitfield wholly_writable(const struct context *context)
{
    const struct gl_state *state = &context->machine.state;
    const struct mesa_target *target = &context->draw->target;
    const bool *mask = state->color.mask;
    if ((state->enabled[CAP_SCISSOR_TEST] && !covers(state->viewport.scissor, target)) ||
        !draws_on_main_plane(context))
        return 0;
    return (mask[0] && mask[1] && mask[2] && (mask[3] || target->visual.opaque)
                ? GL_COLOR_BUFFER_BIT
                : 0) |
           (state->depth.mask ? GL_DEPTH_BUFFER_BIT : 0) |
           ((state->stencil.side[FRONT].write_mask & 0xff) == 0xff ? GL_STENCIL_BUFFER_BIT : 0);
}

GLenum engines_clear(struct context *context, GLbitfield buffers)
{
    const struct gl_state *state = &context->machine.state;
    if (context->mesa->render_mode != GL_RENDER)
        return GL_NO_ERROR;
    bool on_surface = context->draw && !state->framebuffers.draw;
    if (on_surface && (buffers & GL_ACCUM_BUFFER_BIT))
        pixels_clear_accum(context);
    buffers &= ~(GLbitfield)GL_ACCUM_BUFFER_BIT;
    if (!state->depth.mask)
        buffers &= ~(GLbitfield)GL_DEPTH_BUFFER_BIT;
    if (!buffers)
        return GL_NO_ERROR;

    if (on_surface &&
        surface_note_clear(context->draw, state, buffers, buffers & wholly_writable(context))) {
        if (context->session->engine == WIRE__ENGINE__ENGINE_OSMESA)
            enter(context, "engine osmesa");
        return GL_NO_ERROR;
    }
    struct command command = {.kind = COMMAND_CLEAR, .buffers = buffers};
    const char *obstacle = try_native(context, &command, NULL);
    if (!obstacle || !enter(context, obstacle))
        return GL_NO_ERROR;
    gl.Clear(buffers);
    return gl.GetError();
}

/* The bitmap of a call, placed at Mesa's raster position. NULL if it draws nothing. */
static struct placed_bitmap *place_bitmap(struct context *context, const union arg *args)
{
    GLboolean valid = GL_FALSE;
    GLfloat position[4];
    if (!args[6].in || !args[0].i || !args[1].i || !context_use_mesa(context))
        return NULL;
    gl.GetBooleanv(GL_CURRENT_RASTER_POSITION_VALID, &valid);
    gl.GetFloatv(GL_CURRENT_RASTER_POSITION, position);
    if (!valid)
        return NULL;
    size_t size = ((size_t)args[0].u + 7) / 8 * args[1].u;
    struct placed_bitmap *placed = counted_new(sizeof *placed + size, NULL);
    if (!session_afford(context->session, placed, "a bitmap"))
        return NULL;

    /* A position that rounding has left just short of a pixel's corner counts as on it. */
    const float nudge = 1e-4F;
    placed->bitmap = (struct bitmap){
        .x = value_round(floorf(position[0] + nudge - args[2].f)),
        .y = value_round(floorf(position[1] + nudge - args[3].f)),
        .width = args[0].u,
        .height = args[1].u,
        .depth = position[2],
        .bits = memcpy(placed->bits, args[6].in, size),
    };
    gl.GetFloatv(GL_CURRENT_RASTER_COLOR, placed->bitmap.color);
    return placed;
}

GLenum engines_bitmap(struct context *context, const struct call *call)
{
    const union arg *args = call->args;
    if (args[0].i < 0 || args[1].i < 0)
        return GL_INVALID_VALUE;
    struct command command = {.kind = COMMAND_BITMAP, .bitmap = place_bitmap(context, args)};
    if (command.bitmap || offscreen_reason(context)) {
        const char *obstacle = try_native(context, &command, NULL);
        counted_disown(command.bitmap);
        if (!obstacle)
            surface_note_writes(context->draw, buffers_written(&context->machine.state));
        else if (engines_enter_mesa(context, obstacle, 0))
            return context_forward(context, call);
    }
    /* Mesa keeps the raster position, so it makes the move. */
    union arg move[7] = {[4] = args[4], [5] = args[5]};
    return context_forward(context, &(struct call){OP_Bitmap, move});
}

GLenum engines_forward_drawing(struct context *context, const struct call *call)
{
    const GLbitfield both = GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT;
    const union arg *args = call->args;
    GLenum format = call->opcode == OP_DrawPixels   ? args[2].u
                    : call->opcode == OP_CopyPixels ? args[4].u
                                                    : GL_NONE;
    GLbitfield direct = call->opcode == OP_BlitFramebuffer ? args[8].u & both : 0;
    if (format == GL_STENCIL_INDEX || format == GL_STENCIL || format == GL_DEPTH_STENCIL)
        direct = both;
    return engines_enter_mesa(context, call_info(call)->name, direct)
               ? context_forward(context, call)
               : GL_NO_ERROR;
}

void engines_finish(struct context *context)
{
    if (context->draw && !context->draw->fallback)
        surface_finish(context->draw);
    if (context->mesa->handle && context_use_mesa(context))
        gl.Finish();
}
