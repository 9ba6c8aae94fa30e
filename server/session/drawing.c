#include "server/session/drawing.h"

#include "server/engines/blit.h"
#include "server/engines/mesa_side.h"
#include "server/mesa/functions.h"
#include "server/session/accum.h"
#include "server/session/surface.h"
#include "server/session/targets.h"

struct command drawing_command(struct context *context, const struct target *target)
{
    context_collect_changes(context);
    return (struct command){.machine = &context->machine,
                            .target = target,
                            .program = context->programs.in_use,
                            .query = context->queries.active};
}

GLbitfield buffers_written(const struct gl_state *state)
{
    return GL_COLOR_BUFFER_BIT |
           (state->enabled[CAP_DEPTH_TEST] && state->depth.mask ? GL_DEPTH_BUFFER_BIT : 0) |
           (state->enabled[CAP_STENCIL_TEST] ? GL_STENCIL_BUFFER_BIT : 0);
}

bool drawing_sync_mesa(struct context *context, const char *reason)
{
    struct mesa *mesa = &context->session->engines.mesa;
    if (!context_use_mesa(context, reason))
        return false;
    const struct target target = draw_target(context);
    context_collect_changes(context);
    attach_in_mesa(&context->session->engines, GL_DRAW_FRAMEBUFFER, &target);
    mesa_sync(mesa, &context->machine.state, 0);
    return true;
}

/* Programs time their frames by glFinish, so it must do the work. */
void drawing_finish(struct context *context)
{
    struct engines *engines = &context->session->engines;
    const struct target target = draw_target(context);
    FOR_EACH_COLOR (i, &target)
        image_finish(target.color[i]->image);
    if (engines->mesa.handle && engines_use_mesa(engines, "glFinish"))
        gl.Finish();
}

static GLenum record(struct context *context, const struct draw *draw)
{
    struct engines *engines = &context->session->engines;
    GLenum error = GL_NO_ERROR;
    if (!context->programs.in_use) {
        feedback_draw(&context->feedback, &context->machine, draw);
    } else if (drawing_sync_mesa(context, "glRenderMode")) {
        const struct target nowhere = {0};
        const struct command command = drawing_command(context, &nowhere);
        bind_textures_in_mesa(engines, &command);
        if (feedback_enter_mesa(&context->feedback, &context->machine)) {
            error = mesa_draw(&engines->mesa, draw);
            feedback_leave_mesa(&context->feedback, &context->machine);
        }
    }
    return error;
}

GLenum drawing_draw(struct context *context, struct geometry *geometry)
{
    struct session *session = context->session;
    const struct gl_state *state = &context->machine.state;
    if (!geometry->draw.vertex_count)
        return GL_NO_ERROR;
    if (context->machine.render.mode != GL_RENDER)
        return record(context, &geometry->draw);
    if (session->explainer && !context->programs.in_use)
        explain_draw(session->explainer, state, &geometry->draw);
    if (!target_note_writes(context, buffers_written(state)))
        return GL_NO_ERROR;
    const struct target target = draw_target(context);
    struct command command = drawing_command(context, &target);
    command.draw = &geometry->draw;
    command.holder = geometry;
    return engines_draw(&session->engines, &command);
}

/* A clear runs even while drawing is skipped, as a later frame may find a buffer just as it was. */
void drawing_clear(struct context *context, GLbitfield buffers)
{
    if (buffers & GL_ACCUM_BUFFER_BIT)
        accum_clear(context);
    buffers &= ~(GLbitfield)GL_ACCUM_BUFFER_BIT;
    if (!buffers)
        return;
    target_note_writes(context, 0);
    if (context->draw && !context->machine.draw_framebuffer)
        surface_note_clear(context->draw, &context->machine.state, buffers);
    const struct target target = draw_target(context);
    const struct command command = drawing_command(context, &target);
    engines_clear(&context->session->engines, &command, buffers);
    if (context->session->probe)
        probe_see_clear(context->session->probe, &command, buffers);
}

void drawing_blit(struct context *context, const union arg *args)
{
    const struct target from = read_target(context);
    const struct target to = draw_target(context);
    struct blit blit = {&from, &to, .buffers = args[8].u, .filter = args[9].u};
    for (unsigned i = 0; i < 8; i++)
        blit.corners[i / 4][i % 4] = args[i].i;
    target_note_capture(context, from.color[0]);
    context_collect_changes(context);
    if (target_note_writes(context, blit.buffers))
        engines_blit(&context->session->engines, &blit, &context->machine.state);
    if (context->session->probe)
        probe_see_blit(context->session->probe, &blit);
}
