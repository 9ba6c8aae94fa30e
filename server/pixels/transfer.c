#include "server/pixels/transfer.h"

#include <math.h>

/* The size of a map of indices is a power of two. */
static float look_up_index(const struct machine *machine, GLenum name, uint32_t index)
{
    const struct pixel_map *map = machine_pixel_map(machine, name);
    return map->values[index & (map->size - 1)];
}

static uint32_t shift_index(const float *settings, uint32_t index)
{
    GLint shift = CLAMP(value_round(settings[TRANSFER_INDEX_SHIFT]), -32, 32);
    uint64_t shifted = shift < 0 ? (uint64_t)index >> -shift : (uint64_t)index << shift;
    return (uint32_t)shifted + (uint32_t)value_round(settings[TRANSFER_INDEX_OFFSET]);
}

static void transfer_color(const struct machine *machine, float color[4])
{
    const float *settings = machine->state.pixel_transfer;
    for (unsigned c = 0; c < 4; c++) {
        color[c] =
            color[c] * settings[TRANSFER_COLOR_SCALE + c] + settings[TRANSFER_COLOR_BIAS + c];
        if (settings[TRANSFER_MAP_COLOR]) {
            const struct pixel_map *map = machine_pixel_map(machine, GL_PIXEL_MAP_R_TO_R + c);
            color[c] = map->values[lrintf(clamp_fraction(color[c]) * (float)(map->size - 1))];
        }
    }
}

static void look_up_color(const struct machine *machine, union wide_pixel *pixel)
{
    uint32_t index = shift_index(machine->state.pixel_transfer, pixel->index);
    for (unsigned c = 0; c < 4; c++)
        pixel->color[c] = look_up_index(machine, GL_PIXEL_MAP_I_TO_R + c, index);
}

static void transfer_depth_stencil(const struct machine *machine, union wide_pixel *pixel)
{
    const float *settings = machine->state.pixel_transfer;
    pixel->depth = clamp_fraction(pixel->depth * settings[TRANSFER_DEPTH_SCALE] +
                                  settings[TRANSFER_DEPTH_BIAS]);
    pixel->index = shift_index(settings, pixel->index);
    if (settings[TRANSFER_MAP_STENCIL])
        pixel->index =
            (uint32_t)value_round(look_up_index(machine, GL_PIXEL_MAP_S_TO_S, pixel->index));
}

bool transfer_changes(const struct machine *machine, GLenum format)
{
    const float *settings = machine->state.pixel_transfer;
    if (format_has_depth(format) || format_has_stencil(format))
        return (format_has_depth(format) &&
                (settings[TRANSFER_DEPTH_SCALE] != 1 || settings[TRANSFER_DEPTH_BIAS])) ||
               (format_has_stencil(format) &&
                (settings[TRANSFER_INDEX_SHIFT] || settings[TRANSFER_INDEX_OFFSET] ||
                 settings[TRANSFER_MAP_STENCIL]));
    bool changes = format == GL_COLOR_INDEX || settings[TRANSFER_MAP_COLOR];
    for (unsigned c = 0; c < 4; c++)
        changes |= settings[TRANSFER_COLOR_SCALE + c] != 1 || settings[TRANSFER_COLOR_BIAS + c];
    return changes;
}

void transfer_pixels(const struct machine *machine, GLenum format, union wide_pixel *pixels,
                     size_t count)
{
    for (union wide_pixel *pixel = pixels; pixel < pixels + count; pixel++) {
        if (format == GL_COLOR_INDEX)
            look_up_color(machine, pixel);
        else if (format_has_depth(format) || format_has_stencil(format))
            transfer_depth_stencil(machine, pixel);
        else
            transfer_color(machine, pixel->color);
    }
}
