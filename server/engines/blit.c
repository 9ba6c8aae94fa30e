#include "server/engines/blit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/engines/mesa_side.h"
#include "server/engines/rows.h"
#include "server/engines/texture.h"
#include "server/mesa/functions.h"
#include "server/pixels/resample.h"

/* How the pixels of the result lie in the source, along one axis. */
struct axis {
    double from, to; /* Two places that correspond. */
    double scale;
    int32_t first, end;               /* The pixels of the result that have a source... */
    int32_t source_first, source_end; /* ...and those of the source that they need. */
};

static double place_in_source(const struct axis *axis, int32_t pixel)
{
    return axis->from + (pixel + 0.5 - axis->to) * axis->scale;
}

/* Narrows the pixels from `first` to `end` to those that have a source, of which there are `side`.
 */
static struct axis axis_of(const GLint *from, const GLint *to, int32_t first, int32_t end,
                           int32_t side)
{
    struct axis axis = {from[0], to[0], .first = MAX(first, MIN(to[0], to[2])),
                        .end = from[0] == from[2] ? first : MIN(end, MAX(to[0], to[2]))};
    if (axis.first >= axis.end)
        return axis;
    axis.scale = ((double)from[2] - from[0]) / ((double)to[2] - to[0]);
#define IS_OUTSIDE(pixel)                                                                          \
    (place_in_source(&axis, pixel) < 0 || place_in_source(&axis, pixel) >= side)
    while (axis.first < axis.end && IS_OUTSIDE(axis.first))
        axis.first++;
    while (axis.first < axis.end && IS_OUTSIDE(axis.end - 1))
        axis.end--;
#undef IS_OUTSIDE
    double ends[2] = {place_in_source(&axis, axis.first), place_in_source(&axis, axis.end - 1)};
    axis.source_first = (int32_t)CLAMP(floor(fmin(ends[0], ends[1])) - 1, 0, side);
    axis.source_end = (int32_t)CLAMP(floor(fmax(ends[0], ends[1])) + 2, 0, side);
    return axis;
}

static struct tap tap_of(const struct axis *axis, int32_t pixel, bool linear)
{
    return tap_at(place_in_source(axis, pixel) - axis->source_first,
                  (uint32_t)(axis->source_end - axis->source_first), linear);
}

/* Packed rows, as the source's image holds them, from malloc. NULL if memory ran out. */
static uint8_t *stretch(struct slice from, const struct axis axes[2], enum blend blend)
{
    const struct box source = {axes[0].source_first, axes[1].source_first, axes[0].source_end,
                               axes[1].source_end};
    const size_t size = image_pixel_size(from.resource->info->format);
    const size_t width = (size_t)(axes[0].end - axes[0].first);
    struct tap *columns = malloc(width * sizeof *columns);
    uint8_t *out = malloc(width * size * (size_t)(axes[1].end - axes[1].first));
    uint8_t *in = engines_afford(from.resource->engines, columns && out, "pixels")
                      ? rows_fetch(from, source)
                      : NULL;
    for (size_t x = 0; in && x < width; x++)
        columns[x] = tap_of(&axes[0], axes[0].first + (int32_t)x, blend != BLEND_NONE);
    const struct resampling how = {blend, size, columns, width};
    for (int32_t y = axes[1].first; in && y < axes[1].end; y++) {
        struct tap tap = tap_of(&axes[1], y, blend != BLEND_NONE);
        resample_row(&how, out + (size_t)(y - axes[1].first) * width * size,
                     in + tap.at[0] * box_width(source) * size,
                     in + tap.at[1] * box_width(source) * size, tap.share);
    }
    free(columns);
    if (!in)
        free(out);
    free(in);
    return in ? out : NULL;
}

static enum blend blend_of(const struct resource *resource)
{
    enum image_format format = resource->info->format;
    return format == IMAGE_RGBA8     ? BLEND_BYTES
           : format == IMAGE_RGBA32F ? BLEND_FLOATS
                                     : BLEND_NONE;
}

static void write_stretched(struct slice to, const struct axis axes[2], GLbitfield buffers,
                            const struct resource *from, const uint8_t *rows)
{
    const struct box box = {axes[0].first, axes[1].first, axes[0].end, axes[1].end};
    if (rows)
        rows_write_buffers(to, box, buffers,
                           (struct conversion){.from = coding_of(from->info->format)}, rows,
                           box_width(box) * image_pixel_size(from->info->format));
}

static void blit_slice(const struct blit *blit, struct box limit, struct slice to,
                       struct slice from, GLbitfield buffers)
{
    const GLint(*corners)[4] = blit->corners;
    const struct axis axes[2] = {
        axis_of(corners[0], corners[1], limit.left, limit.right, blit->from->box.right),
        axis_of(corners[0] + 1, corners[1] + 1, limit.bottom, limit.top, blit->from->box.top),
    };
    if (axes[0].first >= axes[0].end || axes[1].first >= axes[1].end)
        return;
    if (axes[0].scale == 1 && axes[1].scale == 1) {
        int32_t x = (int32_t)place_in_source(&axes[0], axes[0].first);
        int32_t y = (int32_t)place_in_source(&axes[1], axes[1].first);
        struct box box = {x, y, x + axes[0].end - axes[0].first, y + axes[1].end - axes[1].first};
        rows_copy(to, axes[0].first, axes[1].first, from, box, buffers, NULL);
        return;
    }
    bool linear =
        blit->filter == GL_LINEAR && (fabs(axes[0].scale) != 1 || fabs(axes[1].scale) != 1);
    uint8_t *rows = stretch(from, axes, linear ? blend_of(from.resource) : BLEND_NONE);
    write_stretched(to, axes, buffers, from.resource, rows);
    free(rows);
}

static void blit_in_mesa(struct engines *engines, const struct blit *blit,
                         const struct gl_state *state, GLbitfield buffers, struct resource *source)
{
    const GLint *from = blit->corners[0];
    const GLint *to = blit->corners[1];
    const struct box box = box_meet(
        scissored(state, blit->to->box),
        (struct box){MIN(to[0], to[2]), MIN(to[1], to[3]), MAX(to[0], to[2]), MAX(to[1], to[3])});
    if (box_is_empty(box) || !mesa_may_draw(engines, source->fallback))
        return;
    const struct effect effect = {box, box, buffers, buffers};
    resource_push(source);
    hand_to_mesa(blit->to, &effect, source->fallback);
    attach_in_mesa(engines, GL_READ_FRAMEBUFFER, blit->from);
    attach_in_mesa(engines, GL_DRAW_FRAMEBUFFER, blit->to);
    mesa_sync(&engines->mesa, state, 0);
    gl.BlitFramebuffer(from[0], from[1], from[2], from[3], to[0], to[1], to[2], to[3], buffers,
                       blit->filter);
    engines_check_mesa(engines);
}

/* Mesa would refuse some copies between formats that the state machine has let pass, and would
 * take padding for alpha. */
static bool suits_mesa(const struct resource *source, const struct resource *result)
{
    return source->fallback && source != result &&
           (!source->in_mesa.padded || result->format->base == GL_RGB) &&
           (source->in_mesa.internal == result->in_mesa.internal ||
            (resource_buffers(source) == GL_COLOR_BUFFER_BIT && result->info->samples == 1));
}

void engines_blit(struct engines *engines, const struct blit *blit, const struct gl_state *state)
{
    const struct target *from = blit->from;
    const struct target *to = blit->to;
    const struct box limit = scissored(state, to->box);
    const GLbitfield others =
        blit->buffers & ((from->depth && to->depth ? GL_DEPTH_BUFFER_BIT : 0) |
                         (from->stencil && to->stencil ? GL_STENCIL_BUFFER_BIT : 0));
    if (others && suits_mesa(from->depth_stencil, to->depth_stencil))
        blit_in_mesa(engines, blit, state, others, from->depth_stencil);
    else if (others)
        blit_slice(blit, limit, (struct slice){to->depth_stencil, 0},
                   (struct slice){from->depth_stencil, 0}, others);

    const struct slice source = {from->color_count ? from->color[0] : NULL, from->layer[0]};
    if (!(blit->buffers & GL_COLOR_BUFFER_BIT) || !source.resource)
        return;
    bool in_mesa = source.resource->fallback != NULL;
    FOR_EACH_COLOR (i, to)
        in_mesa &= suits_mesa(source.resource, to->color[i]);
    if (in_mesa) {
        blit_in_mesa(engines, blit, state, GL_COLOR_BUFFER_BIT, source.resource);
        return;
    }
    FOR_EACH_COLOR (i, to)
        blit_slice(blit, limit, (struct slice){to->color[i], to->layer[i]}, source,
                   GL_COLOR_BUFFER_BIT);
}

/* Each texel is what a linear filter finds at its centre in the level below, as on llvmpipe. */
static void make_layer(struct slice to, struct resource *below)
{
    const GLint from_corners[4] = {0, 0, (GLint)below->info->width, (GLint)below->info->height};
    const GLint to_corners[4] = {0, 0, resource_box(to.resource).right,
                                 resource_box(to.resource).top};
    const struct axis axes[2] = {
        axis_of(from_corners, to_corners, 0, INT32_MAX, from_corners[2]),
        axis_of(from_corners + 1, to_corners + 1, 0, INT32_MAX, from_corners[3]),
    };
    const enum blend blend = below->info->srgb ? BLEND_SRGB : blend_of(below);
    const struct tap tap = tap_at((to.layer + 0.5) * below->info->depth / to.resource->info->depth,
                                  below->info->depth, true);
    uint8_t *rows = stretch((struct slice){below, tap.at[0]}, axes, blend);
    uint8_t *next =
        rows && tap.share > 0 ? stretch((struct slice){below, tap.at[1]}, axes, blend) : NULL;
    const size_t size = image_pixel_size(below->info->format);
    const struct resampling mixing = {blend, size, &(struct tap){{0, 0}, 0}, 1};
    for (size_t i = 0; next && i < (size_t)to_corners[2] * (size_t)to_corners[3]; i++) {
        _Alignas(16) uint8_t texel[sizeof(union wide_pixel)];
        resample_row(&mixing, texel, rows + i * size, next + i * size, tap.share);
        memcpy(rows + i * size, texel, size);
    }
    write_stretched(to, axes, resource_buffers(below), below, rows);
    free(next);
    free(rows);
}

/* What Mesa has drawn is most likely for a shader to sample, so it need not come back. */
static void make_mipmaps_in_mesa(struct engines *engines, struct texture *texture,
                                 const char *reason)
{
    if (!mesa_may_draw(engines, reason))
        return;
    texture_define(engines, texture, true);
    mesa_texture_make_mipmaps(&((struct texture_store *)texture->storage)->in_mesa);
    for (unsigned level = (unsigned)texture->sampler.base_level + 1;
         engines_check_mesa(engines) && level <= texture_last_mipmap(texture); level++) {
        struct resource *made = texture->level[0][level].storage;
        resource_note(made, ENGINE_MESA, region_of(resource_box(made), 0, GL_COLOR_BUFFER_BIT));
    }
}

void engines_make_mipmaps(struct engines *engines, struct texture *texture, unsigned face)
{
    const unsigned first = (unsigned)texture->sampler.base_level;
    const unsigned last = texture_last_mipmap(texture);
    const struct resource *base = first < last ? texture->level[face][first].storage : NULL;
    if (base && base->fallback && texture->target == TARGET_2D &&
        resource_buffers(base) == GL_COLOR_BUFFER_BIT) {
        make_mipmaps_in_mesa(engines, texture, base->fallback);
        return;
    }
    for (unsigned level = first; level < last; level++) {
        struct resource *below = texture_resource(engines, texture, face, level);
        struct resource *made = texture_resource(engines, texture, face, level + 1);
        for (uint32_t layer = 0; below && made && layer < made->info->depth; layer++)
            make_layer((struct slice){made, layer}, below);
    }
}
