#include "server/session/rectangles.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/engines/effect.h"
#include "server/session/drawing.h"
#include "server/session/targets.h"

/* Pixels on their way to be drawn. */
struct pixel_rows {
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
    struct command command = drawing_command(context, target);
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
                          struct pixel_rows source)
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
    GLenum error = draw_source(context, target,
                               (struct pixel_rows){{.from = coding},
                                                   rows,
                                                   coding_size(coding, box_width(box)),
                                                   {box.left - args[0].i, box.bottom - args[1].i,
                                                    box.right - args[0].i, box.top - args[1].i},
                                                   format_of_copy(args[4].u)});
    free(rows);
    return error;
}

GLenum rectangles_draw(struct context *context, const struct call *call)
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
    const struct pixel_rows source = {{.from = coding},
                                      args[4].in,
                                      coding_size(coding, args[0].u),
                                      {0, 0, args[0].i, args[1].i},
                                      format};
    return source.rows ? draw_source(context, &target, source) : GL_NO_ERROR;
}
