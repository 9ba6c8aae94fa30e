#include "server/session/drawing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/calls/image.h"
#include "server/engines/blit.h"
#include "server/engines/mesa_side.h"
#include "server/mesa/forward.h"
#include "server/mesa/functions.h"
#include "server/session/accum.h"
#include "server/session/lighting.h"
#include "server/session/surface.h"
#include "server/session/targets.h"

static struct command command_of(struct context *context, const struct target *target)
{
    context_collect_changes(context);
    return (struct command){.machine = &context->machine,
                            .target = target,
                            .program = context->programs.in_use,
                            .query = context->queries.active};
}

/* Recordings rely on this reckoning, in which any draw writes colours. */
static GLbitfield buffers_written(const struct gl_state *state)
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
        const struct command command = command_of(context, &nowhere);
        bind_textures_in_mesa(engines, &command);
        if (feedback_enter_mesa(&context->feedback, &context->machine)) {
            error = mesa_can_run_vertices(false) ? mesa_draw(&engines->mesa, draw)
                                                 : GL_INVALID_OPERATION;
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
    struct command command = command_of(context, &target);
    command.draw = &geometry->draw;
    command.holder = geometry;
    GLenum error = engines_draw(&session->engines, &command);
    lighting_own_up(session);
    return error;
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
    const struct command command = command_of(context, &target);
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

/* Pixels on their way to be drawn. */
struct picture_source {
    struct conversion conversion;
    const void *rows;
    size_t stride;
    struct box box; /* In source pixels from the raster position. */
    GLenum format;  /* Which says what they are drawn as. */
};

static struct pixel_rectangle *rectangle_new(struct context *context, size_t size)
{
    struct pixel_rectangle *pixels = counted_new(sizeof *pixels + size, NULL);
    session_afford(context->session, pixels, "pixels");
    return pixels;
}

/* Takes the rectangle. */
static GLenum draw_rectangle(struct context *context, const struct target *target,
                             struct pixel_rectangle *pixels, const float *fine_colors)
{
    struct command command = command_of(context, target);
    command.pixels = pixels;
    command.fine_colors = fine_colors;
    GLenum error = engines_draw(&context->session->engines, &command);
    counted_disown(pixels);
    return error;
}

static GLenum draw_bitmap(struct context *context, const struct target *target,
                          const union arg *args)
{
    size_t size = ((size_t)args[0].u + 7) / 8 * args[1].u;
    struct pixel_rectangle *pixels = args[6].in && size ? rectangle_new(context, size) : NULL;
    if (!pixels)
        return GL_NO_ERROR;
    /* A position that rounding has left just short of a pixel's corner counts as on it. */
    const float nudge = 1e-4F;
    pixels->kind = PIXELS_BITMAP;
    pixels->x = floorf(context->machine.bitmap_origin[0] + nudge - args[2].f);
    pixels->y = floorf(context->machine.bitmap_origin[1] + nudge - args[3].f);
    pixels->width = args[0].u;
    pixels->height = args[1].u;
    memcpy(pixels->data, args[6].in, size);
    return draw_rectangle(context, target, pixels, NULL);
}

static GLenum draw_source(struct context *context, const struct target *target,
                          struct picture_source source)
{
    const struct gl_state *state = &context->machine.state;
    const bool depth = format_has_depth(source.format);
    const bool stencil = format_has_stencil(source.format);
    const size_t width = box_width(source.box);
    const size_t height = box_height(source.box);
    source.conversion.to = coding_of(depth || stencil ? IMAGE_DEPTH32F_STENCIL8 : IMAGE_RGBA8);
    source.conversion.transfer = &context->machine;
    const size_t stride = coding_size(source.conversion.to, width);
    struct pixel_rectangle *pixels = rectangle_new(context, stride * height);
    if (!pixels)
        return GL_NO_ERROR;
    pixels->kind = depth ? (stencil ? PIXELS_DEPTH_STENCIL : PIXELS_DEPTH)
                         : (stencil ? PIXELS_STENCIL : PIXELS_COLOR);
    /* OpenGL leaves the rounding open, and programs were tuned to Mesa's. */
    pixels->x = roundf(state->raster.window[0]) + (float)source.box.left * state->pixel_zoom[0];
    pixels->y = roundf(state->raster.window[1]) + (float)source.box.bottom * state->pixel_zoom[1];
    pixels->width = (uint32_t)width;
    pixels->height = (uint32_t)height;
    convert_rows(&source.conversion, width, height, pixels->data, stride, source.rows,
                 source.stride);

    float *fine = NULL;
    if (pixels->kind == PIXELS_COLOR && target_obstacle(target)) {
        source.conversion.to = coding_of(IMAGE_RGBA32F);
        source.conversion.keeps_range = true;
        fine = malloc(4 * stride * height);
        if (session_afford(context->session, fine, "pixels"))
            convert_rows(&source.conversion, width, height, fine, 4 * stride, source.rows,
                         source.stride);
    }
    GLenum error = draw_rectangle(context, target, pixels, fine);
    free(fine);
    return error;
}

static GLenum format_of_copy(GLenum type)
{
    return type == GL_COLOR     ? GL_RGBA
           : type == GL_DEPTH   ? GL_DEPTH_COMPONENT
           : type == GL_STENCIL ? GL_STENCIL_INDEX
                                : GL_DEPTH_STENCIL;
}

static GLenum copy_pixels(struct context *context, const struct target *target,
                          const union arg *args)
{
    const struct target source = read_target(context);
    const struct slice from = read_slice(&source, format_of_copy(args[4].u));
    const struct box box = box_within(source.box, args[0].i, args[1].i, args[2].i, args[3].i);
    void *rows = from.resource && !box_is_empty(box) ? rows_fetch(from, box) : NULL;
    if (!rows)
        return GL_NO_ERROR;
    const struct coding coding = coding_of(from.resource->info->format);
    GLenum error =
        draw_source(context, target,
                    (struct picture_source){{.from = coding},
                                            rows,
                                            coding_size(coding, box_width(box)),
                                            {box.left - args[0].i, box.bottom - args[1].i,
                                             box.right - args[0].i, box.top - args[1].i},
                                            format_of_copy(args[4].u)});
    free(rows);
    return error;
}

GLenum drawing_pixels(struct context *context, const struct call *call)
{
    const struct gl_state *state = &context->machine.state;
    const union arg *args = call->args;
    const GLenum format = call->opcode == OP_DrawPixels   ? args[2].u
                          : call->opcode == OP_CopyPixels ? format_of_copy(args[4].u)
                                                          : GL_NONE;
    if (call->opcode == OP_CopyPixels)
        target_note_capture(context, read_target(context).color[0]);
    if (!state->raster.valid || (call->opcode != OP_CopyPixels && (!args[0].i || !args[1].i)) ||
        !target_note_writes(context, buffers_written(state) |
                                         (format_has_stencil(format) ? DEPTH_STENCIL_BITS : 0)))
        return GL_NO_ERROR;
    const struct target target = draw_target(context);
    if (call->opcode != OP_DrawPixels)
        return (call->opcode == OP_Bitmap ? draw_bitmap : copy_pixels)(context, &target, args);
    const struct coding coding = {format, args[3].u};
    const struct picture_source source = {{.from = coding},
                                          args[4].in,
                                          coding_size(coding, args[0].u),
                                          {0, 0, args[0].i, args[1].i},
                                          format};
    return source.rows ? draw_source(context, &target, source) : GL_NO_ERROR;
}
