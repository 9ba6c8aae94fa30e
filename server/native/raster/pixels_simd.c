/* Pixel rectangles and bitmaps: sections 3.6.4 and 3.7 of the OpenGL 2.1 specification. */
#include "server/native/raster/fill.h"

/* The values of one row's fragments, from the left of a box. */
struct row {
    int32_t live[TILE_SIDE + LANES];
    uint32_t color[TILE_SIDE + LANES];
    float depth[TILE_SIDE + LANES];
    uint32_t stencil[TILE_SIDE + LANES];
};

/* The column or row of the source that covers the centre of a pixel. */
static uint32_t source_of(int32_t pixel, float origin, float zoom, uint32_t count)
{
    return (uint32_t)CLAMP(floor((pixel + 0.5 - origin) / zoom), 0, count - 1);
}

/* Sets only what the kind of source has values for. */
static void read_row(const struct zoomed_pixels *pixels, int32_t y, const uint32_t *columns,
                     size_t count, struct row *row)
{
    const struct pixel_rectangle *source = pixels->source;
    const size_t at = source_of(y, source->y, pixels->zoom[1], source->height);
    const uint32_t *words = (const uint32_t *)source->data;
    if (source->kind == PIXELS_BITMAP) {
        const uint8_t *bits = source->data + at * (((size_t)source->width + 7) / 8);
        for (size_t i = 0; i < count; i++)
            row->live[i] = -(bits[columns[i] / 8] >> (7 - columns[i] % 8) & 1);
    } else if (source->kind == PIXELS_COLOR) {
        for (size_t i = 0; i < count; i++)
            row->color[i] = words[at * source->width + columns[i]];
    } else {
        for (size_t i = 0; i < count; i++) {
            const uint32_t *pair = words + 2 * (at * source->width + columns[i]);
            memcpy(&row->depth[i], pair, sizeof(float));
            row->stencil[i] = pair[1];
        }
    }
}

/* Takes a vector of a row through texturing, fog and the tests of alpha, and returns its colours.
 */
static vint shade(const struct primitive *primitive, const struct interpolants *inputs,
                  unsigned sample, vint color, struct bundle *bundle)
{
    const struct render_state *render = primitive->render;
    struct fragments *fragments = bundle->fragments;
    bundle->count = 1;
    bundle->inputs[0] = inputs;
    fragments->weights[0] = fragments->weights[1] = splat(0);
    for (unsigned c = 0; c < 4; c++)
        fragments->color[c] = primitive->pixels.source->kind == PIXELS_COLOR
                                  ? to_float(byte_of(color, c)) * (1.0F / 255)
                                  : inputs->varyings[VARYING_COLOR][0][c];
    TIERED(shade_bundle)(render, PRIMITIVE_PIXELS, bundle);
    if (render->alpha_to_coverage)
        fragments->live &= fragments->color[3] > (float)sample / SAMPLES;
    return pack_color(fragments->color);
}

void TIERED(fill_pixels)(const struct primitive *primitive, const struct tile_target *target,
                         struct box box)
{
    const struct render_state *render = primitive->render;
    const struct pixel_rectangle *source = primitive->pixels.source;
    const size_t width = (size_t)(box.right - box.left);
    const bool plain = render->plain && !render->alpha_to_coverage;
    struct interpolants inputs;
    spread(&inputs, primitive, render->varying_count);
    const uint32_t raster_color = pixel_of((const float *)primitive->varyings[VARYING_COLOR]);

    uint32_t columns[TILE_SIDE];
    struct row row;
    for (size_t i = 0; i < width; i++)
        columns[i] =
            source_of(box.left + (int32_t)i, source->x, primitive->pixels.zoom[0], source->width);
    for (size_t i = 0; i < width; i += LANES) {
        store_int(row.live + i, lane_numbers() < (int32_t)(width - i));
        store_int(row.color + i, splat_int((int32_t)raster_color));
        store(row.depth + i, splat(primitive->gradients.first_depth));
        store_int(row.stencil + i, splat_int(0));
    }

    struct bundle bundle;
    bundle.surveys = NULL;
    struct fragments *fragments = bundle.fragments;
    for (int32_t y = box.bottom; y < box.top; y++) {
        read_row(&primitive->pixels, y, columns, width, &row);
        for (size_t i = 0; i < width; i += LANES) {
            struct pixels pixels = pixels_at(target, false, place_in_tile(box.left, y) + i);
            vint color = load_int(row.color + i);
            fragments->x = lane_numbers() + (box.left + (int32_t)i);
            fragments->y = splat_int(y);
            fragments->live = load_int(row.live + i);
            if (!any(fragments->live))
                continue;
            if (!plain)
                color = shade(primitive, &inputs, target->sample, color, &bundle);
            if (pixels_have_stencil(source) && pixels.stencil) {
                vint mask = fragments->live &
                            (int32_t)(render->gl.stencil.side[FRONT].write_mask & STENCIL_MASK);
                store_int(pixels.stencil,
                          pick_int(mask, load_int(row.stencil + i), load_int(pixels.stencil)));
                pixels.stencil = NULL;
            }
            merge_in_order(primitive, pixels, fragments->live,
                           depth_word(load(row.depth + i), render->float_depth),
                           color | (render->alpha_to_one ? (int32_t)ALPHA_BITS : 0));
        }
    }
}
