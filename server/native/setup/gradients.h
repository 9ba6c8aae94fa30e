/* Sampling a triangle. Fragment lists and primitives both use these formulas, so a triangle has the
 * same depths whichever way its render state sends it, as drawing in several passes needs. */
#pragma once

#include "server/native/setup/primitive.h"
#include "server/native/simd/color.h"

/* struct gradients, for each lane. */
struct vgradients {
    union {
        struct {
            vfloat origin[2];
            vfloat depth[2];
            vfloat first_depth;
            vfloat weight[2][2];
            vfloat inverse_w[2];
            vfloat first_inverse_w;
        };
        vfloat all[sizeof(struct gradients) / sizeof(float)];
    };
};

/* The least offset that is sure to separate two depths, each rounded its own way. */
#define OFFSET_UNIT (2.0F / MAX_DEPTH)

/* A multisampled fragment is shaded at its centre, which may lie just where 1/w is 0. Adding this
 * keeps w finite there, and changes it nowhere else. */
#define NEARLY_NOTHING 0x1p-100F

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

INLINE struct vgradients spread_gradients(const struct gradients *gradients)
{
    struct vgradients spread;
    float all[COUNT_OF(spread.all)];
    memcpy(all, gradients, sizeof all);
#pragma GCC unroll 16
    for (size_t i = 0; i < COUNT_OF(all); i++)
        spread.all[i] = splat(all[i]);
    return spread;
}

INLINE struct vgradients gradients_of(vfloat window[3][4])
{
    vfloat a[4];
    vfloat b[4];
    for (unsigned i = 0; i < 4; i++) {
        a[i] = window[1][i] - window[0][i];
        b[i] = window[2][i] - window[0][i];
    }
    vfloat area = a[0] * b[1] - b[0] * a[1];
    vfloat scale = pick(area != 0, 1 / area, splat(0));
    const vfloat flat[2][2] = {{b[1] * scale, -b[0] * scale}, {-a[1] * scale, a[0] * scale}};
    struct vgradients gradients;
    gradients.first_depth = window[0][2];
    gradients.first_inverse_w = window[0][3];
    gradients.depth[0] = (a[2] * b[1] - b[2] * a[1]) * scale;
    gradients.depth[1] = (b[2] * a[0] - a[2] * b[0]) * scale;
    for (unsigned axis = 0; axis < 2; axis++) {
        gradients.origin[axis] = window[0][axis] - 0.5F;
        gradients.weight[0][axis] = flat[0][axis] * window[1][3];
        gradients.weight[1][axis] = flat[1][axis] * window[2][3];
        gradients.inverse_w[axis] = flat[0][axis] * a[3] + flat[1][axis] * b[3];
    }
    return gradients;
}

/* How much glPolygonOffset adds to a triangle's depth. A float's unit is that of the last place of
 * the greatest depth. */
INLINE vfloat offset_of(const struct render_state *render, vfloat window[3][4],
                        const struct vgradients *gradients)
{
    vfloat steepest = greatest(magnitude(gradients->depth[0]), magnitude(gradients->depth[1]));
    vfloat unit = splat(OFFSET_UNIT);
    if (render->float_depth) {
        vfloat deepest = greatest(greatest(magnitude(window[0][2]), magnitude(window[1][2])),
                                  magnitude(window[2][2]));
        unit = (vfloat)((vint)deepest & (vint)splat(INFINITY)) * 0x1p-23F;
    }
    return render->gl.polygon.offset_factor * steepest + render->gl.polygon.offset_units * unit;
}

INLINE vfloat rise_at(const struct vgradients *gradients, const vfloat steps[2], vfloat x, vfloat y)
{
    return steps[0] * (x - gradients->origin[0]) + steps[1] * (y - gradients->origin[1]);
}

INLINE vint depth_at(const struct vgradients *gradients, vfloat x, vfloat y, bool floating)
{
    return depth_word(gradients->first_depth + rise_at(gradients, gradients->depth, x, y),
                      floating);
}

/* The weights of the second and the third vertex, corrected for perspective. */
INLINE void weights_at(const struct vgradients *gradients, vfloat x, vfloat y, vfloat weights[2])
{
    vfloat w = 1 / (gradients->first_inverse_w + rise_at(gradients, gradients->inverse_w, x, y) +
                    NEARLY_NOTHING);
    for (unsigned i = 0; i < 2; i++)
        weights[i] = rise_at(gradients, gradients->weight[i], x, y) * w;
}
