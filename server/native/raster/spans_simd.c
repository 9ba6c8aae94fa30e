/* Finds the pixels of a tile that a primitive covers, as one span for each row. */
#include <stdlib.h>

#include "server/native/raster/spans.h"
#include "server/native/setup/gradients.h"
#include "server/native/simd/tier.h"

/* An edge's value changes by less than this across a tile, so a greater one can be cut down. */
#define FAR_FROM_EDGE ((int64_t)1 << 30)

enum {
    FEWEST_TO_HIDE = 512 /* A box with fewer pixels is not worth testing as a whole. */
};

/* The floor of value / divisor, exact between -TILE_SIDE and TILE_SIDE and beyond them otherwise.
 * A float's quotient is close enough to need at most one correction. */
INLINE vfloat divide_down(vint value, int32_t divisor)
{
    vfloat estimate = to_float(value) * (1 / (float)divisor);
    vint quotient = nearest(clamp(estimate, -TILE_SIDE - 1, TILE_SIDE + 1));
    return to_float(quotient + (quotient * divisor > value));
}

/* Each lane takes a row. A level edge is the top or bottom of the box, which has dealt with it. */
static void trace_outline(const struct primitive *primitive, struct box box, int32_t offset,
                          struct spans *spans)
{
    const vfloat width = splat((float)(box.right - box.left));
    vint pixels = splat_int(0);
    for (int32_t row = 0; row < spans->row_count; row += LANES) {
        vfloat left = splat(0);
        vfloat right = width;
        for (unsigned i = 0; i < primitive->corner_count; i++) {
            struct edge edge = primitive_edge(primitive, i, box.left, box.bottom + row);
            int32_t first = (int32_t)CLAMP(edge.value, -FAR_FROM_EDGE, FAR_FROM_EDGE);
            vfloat margin = divide_down(first + lane_numbers() * edge.step_y,
                                        abs(edge.step_x) + (edge.step_x == 0));
            vint step = splat_int(edge.step_x);
            left = pick(step > 0, greatest(left, -margin), left);
            right = pick(step < 0, least(right, margin + 1), right);
        }
        store_int(spans->left + row, nearest(left) + offset);
        store_int(spans->right + row, nearest(right) + offset);
        pixels +=
            nearest(right - left) & (right > left) & (lane_numbers() + row < spans->row_count);
    }
    spans->pixel_count = 0;
    for (unsigned lane = 0; lane < LANES; lane++)
        spans->pixel_count += pixels[lane];
}

/* Whether every pixel of the box is nearer than the primitive can be there. Rounding keeps the
 * order of numbers, so a primitive is nearest at a corner. */
static bool is_hidden(const struct primitive *primitive, const struct tile_target *target,
                      struct box box)
{
    const struct vgradients gradients = spread_gradients(&primitive->gradients);
    const int32_t flip = primitive->render->depth_flip;
    int32_t x = (primitive->gradients.depth[0] > 0) != (flip != 0) ? box.left : box.right - 1;
    int32_t y = (primitive->gradients.depth[1] > 0) != (flip != 0) ? box.bottom : box.top - 1;
    vint nearest_depth =
        depth_at(&gradients, splat((float)x), splat((float)y), primitive->render->float_depth) ^
        flip;
    for (y = box.bottom; y < box.top; y++) {
        const uint32_t *row = target->depth + (size_t)(y - target->box.bottom) * TILE_SIDE;
        vint nearer = splat_int(-1);
        for (x = box.left - target->box.left; x < box.right - target->box.left; x += LANES)
            nearer &= (load_int(row + x) ^ flip) - nearest_depth;
        if (signs(nearer) != ALL_LANES)
            return false;
    }
    return true;
}

void TIERED(fill_primitive)(const struct primitive *primitive, const struct tile_target *target)
{
    struct box box = box_meet(primitive->box, target->box);
    if (primitive->kind == PRIMITIVE_PIXELS) {
        TIERED(fill_pixels)(primitive, target, box);
        return;
    }
    if (primitive->render->hides_behind && primitive->render->samples == 1 &&
        box_area(box) >= FEWEST_TO_HIDE && is_hidden(primitive, target, box))
        return;
    struct spans spans;
    spans.first_row = box.bottom - target->box.bottom;
    spans.row_count = box.top - box.bottom;
    trace_outline(primitive, box, box.left - target->box.left, &spans);
    TIERED(fill_spans)(primitive, target, &spans);
}
