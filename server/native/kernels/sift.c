/* Rejects triangles a vector at a time, before their vertices are lit. Most triangles of a dense
 * mesh end here, and most of the rest leave with their few pixels already known. */
#include "server/native/kernels/slopes.h"
#include "server/native/kernels/tier.h"

/* Twice the area of a triangle that spans fewer subpixels than this fits 32 bits. */
enum {
    EXACT_SPAN = 1 << 15
};

struct triangles {
    vuint x[3];
    vuint y[3];
    vint left;
    vint bottom;
    vint clockwise;
};

/* A bit for each pixel of the square at the triangle's corner that it covers, row by row. It is
 * shape_edge's rule, in numbers that are small because the triangle is. */
INLINE vint coverage(const struct triangles *t)
{
    vuint flip = (vuint)t->clockwise;
    vuint row[3];
    vuint step_x[3];
    vuint step_y[3];
    for (unsigned i = 0; i < 3; i++) {
        unsigned next = (i + 1) % 3;
        step_x[i] = ((t->y[i] - t->y[next]) ^ flip) - flip;
        step_y[i] = ((t->x[next] - t->x[i]) ^ flip) - flip;
        vint owns_ties = ((vint)step_x[i] > 0) | ((step_x[i] == 0) & ((vint)step_y[i] > 0));
        vuint area = step_x[i] * (((vuint)t->left << SUBPIXEL_BITS) - t->x[i]) +
                     step_y[i] * (((vuint)t->bottom << SUBPIXEL_BITS) - t->y[i]);
        row[i] = (vuint)((vint)(area + (vuint)~owns_ties) >> SUBPIXEL_BITS);
    }
    vuint missed = {0};
    for (unsigned y = 0; y < SPECK_SIDE; y++) {
        vuint value[3] = {row[0], row[1], row[2]};
        for (unsigned x = 0; x < SPECK_SIDE; x++) {
            missed = missed >> 1 | ((value[0] | value[1] | value[2]) & OUTSIDE);
            for (unsigned i = 0; i < 3; i++)
                value[i] += step_x[i];
        }
        for (unsigned i = 0; i < 3; i++)
            row[i] += step_y[i];
    }
    return (vint)(~missed >> (32 - SPECK_BITS));
}

INLINE void load_triangles(const struct batch *batch, size_t first, vfloat window[3][4])
{
    const uint16_t *corners = batch->corner + 3 * first;
#pragma GCC unroll 3
    for (unsigned k = 0; k < 3; k++) {
        const void *places[LANES];
        FOR_EACH_LANE (lane)
            places[lane] = &batch->window[corners[3 * lane + k]];
        load_fours(places, window[k]);
    }
}

INLINE vint mask_of(bool condition)
{
    return splat_int(condition ? -1 : 0);
}

void TIERED(sift_triangles)(struct batch *restrict batch)
{
    const struct style *style = batch->command->style;
    const struct box bounds = style->bounds;
    const vint filled = mask_of(style->filled);
    const vint front_is_clockwise = mask_of(style->state.polygon.front_face == GL_CW);
    const vint culls_front = mask_of(style->culled_sides & 1 << FRONT);
    const vint culls_back = mask_of(style->culled_sides & 1 << BACK);
    const vint makes_specks =
        mask_of(style->plain && !style->state.enabled[CAP_POLYGON_OFFSET_FILL]);
    uint32_t count = 0;

    for (uint32_t first = 0; first < batch->count; first += LANES) {
        vfloat window[3][4];
        load_triangles(batch, first, window);
        vint number = lane_numbers() + (int32_t)first;
        vint all_outside = (vint)window[0][3] & (vint)window[1][3] & (vint)window[2][3];
        vint any_outside = (vint)window[0][3] | (vint)window[1][3] | (vint)window[2][3];
        vint alive = (number < (int32_t)batch->count) &
                     ((all_outside >= 0) | ((all_outside & OUTSIDE_PLANES) == 0));

        /* Which way it faces. */
        struct triangles t;
        for (unsigned k = 0; k < 3; k++) {
            t.x[k] = snap(window[k][0]);
            t.y[k] = snap(window[k][1]);
        }
        vuint low[2] = {snap(lowest(window, 0)), snap(lowest(window, 1))};
        vuint high[2] = {snap(highest(window, 0)), snap(highest(window, 1))};
        vint decided =
            filled & (any_outside >= 0) & (((high[0] - low[0]) | (high[1] - low[1])) < EXACT_SPAN);
        vint area =
            (vint)((t.x[1] - t.x[0]) * (t.y[2] - t.y[0]) - (t.x[2] - t.x[0]) * (t.y[1] - t.y[0]));
        t.clockwise = area < 0;
        vint back = t.clockwise ^ front_is_clockwise;

        /* Whether its box holds a pixel. */
        t.left = pixel_from(low[0]);
        t.bottom = pixel_from(low[1]);
        vint width = pixel_from(high[0]) - t.left;
        vint height = pixel_from(high[1]) - t.bottom;
        vint hidden =
            pick_int(back, culls_back, culls_front) | (area == 0) | (width == 0) | (height == 0);
        alive &= ~(decided & hidden);
        if (!any(alive))
            continue;

        /* Which pixels, if it is tiny. */
        vint survivor =
            number | pick_int(decided, back & SURVIVOR_BACK, splat_int(SURVIVOR_UNDECIDED));
        vint tiny = alive & decided & (width <= SPECK_SIDE) & (height <= SPECK_SIDE);
        if (any(tiny)) {
            vint pixels = coverage(&t);
            alive &= ~tiny | (pixels != 0);
            vint within = (t.left >= bounds.left) & (t.left + width <= bounds.right) &
                          (t.bottom >= bounds.bottom) & (t.bottom + height <= bounds.top);
            survivor |=
                (vint)((vuint)(pixels & tiny & within & makes_specks) << SURVIVOR_SPECKS_SHIFT);
        }
        count = append_where(batch->survivor, count, alive, survivor);
    }
    batch->survivor_count = count;
}
