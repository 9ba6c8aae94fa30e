/* Sampling a triangle. Specks and shapes both use these formulas, so a triangle has the same
 * depths whichever way its style sends it, as drawing in several passes needs. */
#pragma once

#include "server/native/kernels/vector.h"

/* struct slopes, for each lane. */
struct vslopes {
    vfloat origin[2];
    vfloat weight[2][2];
    vfloat depth[2];
    vfloat first_depth;
    vfloat inverse_w[3];
};

/* From a window coordinate to subpixels from the centre of the first pixel. */
INLINE vuint snap(vfloat coordinate)
{
    return (vuint)nearest((coordinate - 0.5F) * (float)SUBPIXELS);
}

/* The first pixel whose centre is not below a snapped coordinate. */
INLINE vint pixel_from(vuint snapped)
{
    return (vint)(snapped + (SUBPIXELS - 1)) >> SUBPIXEL_BITS;
}

INLINE struct vslopes slopes_of(vfloat window[3][4])
{
    vfloat a[3];
    vfloat b[3];
    for (unsigned i = 0; i < 3; i++) {
        a[i] = window[1][i] - window[0][i];
        b[i] = window[2][i] - window[0][i];
    }
    vfloat area = a[0] * b[1] - b[0] * a[1];
    vfloat scale = pick(area != 0, 1 / area, splat(0));
    return (struct vslopes){
        .origin = {window[0][0] - 0.5F, window[0][1] - 0.5F},
        .weight = {{b[1] * scale, -b[0] * scale}, {-a[1] * scale, a[0] * scale}},
        .depth = {(a[2] * b[1] - b[2] * a[1]) * scale, (b[2] * a[0] - a[2] * b[0]) * scale},
        .first_depth = window[0][2],
        .inverse_w = {window[0][3], window[1][3], window[2][3]},
    };
}

/* From 0 to MAX_DEPTH. */
INLINE vint depth_at(const struct vslopes *slopes, vfloat x, vfloat y)
{
    vfloat rise =
        slopes->depth[0] * (x - slopes->origin[0]) + slopes->depth[1] * (y - slopes->origin[1]);
    return nearest(saturate(slopes->first_depth + rise) * (float)MAX_DEPTH);
}

/* The weights of the second and the third vertex, corrected for perspective. */
INLINE void weights_at(const struct vslopes *slopes, vfloat x, vfloat y, vfloat weights[2])
{
    const vfloat *w = slopes->inverse_w;
    vfloat flat[2];
    for (unsigned i = 0; i < 2; i++)
        flat[i] = slopes->weight[i][0] * (x - slopes->origin[0]) +
                  slopes->weight[i][1] * (y - slopes->origin[1]);
    vfloat scale = 1 / (w[0] + flat[0] * (w[1] - w[0]) + flat[1] * (w[2] - w[0]));
    for (unsigned i = 0; i < 2; i++)
        weights[i] = flat[i] * w[i + 1] * scale;
}

INLINE vint to_byte(vfloat channel)
{
    return nearest(saturate(channel) * 255);
}

INLINE vint pack_color(const vfloat color[4])
{
    vint channels[4];
    for (unsigned c = 0; c < 4; c++)
        channels[c] = nearest(color[c] * 255);
    return pack_bytes(channels);
}

INLINE vint byte_of(vint pixel, unsigned channel)
{
    return (vint)((vuint)pixel >> 8 * channel & 0xff);
}
