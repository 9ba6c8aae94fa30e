/* Rejects triangles a vector at a time, before their vertices are lit. Most triangles of a dense
 * mesh end here, and most of the rest leave with their few pixels already known. */
#include "server/native/kernels/coverage.h"

/* Twice the area of a triangle that spans fewer subpixels than this fits 32 bits. */
enum {
    EXACT_EXTENT = 1 << 15
};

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

INLINE vint fits(const struct snapped *t, int32_t side)
{
    return (t->width <= side) & (t->height <= side);
}

INLINE vint is_within(const struct snapped *t, const struct box *box)
{
    return (t->left >= box->left) & (t->left + t->width <= box->right) &
           (t->bottom >= box->bottom) & (t->bottom + t->height <= box->top);
}

void TIERED(sift_triangles)(struct batch *restrict batch)
{
    const struct style *style = batch->command->style;
    const struct box bounds = style->bounds;
    const uint32_t exact_extent = style->filled ? EXACT_EXTENT : 0;
    const int32_t front_is_clockwise = style->state.polygon.front_face == GL_CW ? -1 : 0;
    const vint culls_front = splat_int(style->culled_sides & 1 << FRONT ? -1 : 0);
    const vint culls_back = splat_int(style->culled_sides & 1 << BACK ? -1 : 0);
    const int32_t small =
        style->plain && !style->state.enabled[CAP_POLYGON_OFFSET_FILL] ? SURVIVOR_SMALL : 0;
    uint32_t count = 0;

    for (uint32_t first = 0; first < batch->count; first += LANES) {
        vfloat window[3][4];
        load_triangles(batch, first, window);
        vint number = lane_numbers() + (int32_t)first;
        vint all_outside = (vint)window[0][3] & (vint)window[1][3] & (vint)window[2][3];
        vint any_outside = (vint)window[0][3] | (vint)window[1][3] | (vint)window[2][3];
        vint alive = (number < (int32_t)batch->count) &
                     ((all_outside >= 0) | ((all_outside & OUTSIDE_PLANES) == 0));

        struct snapped t = snap_triangles(window);
        vint decided = (any_outside >= 0) & (t.extent < exact_extent);
        vint back = (t.area >> 31) ^ front_is_clockwise;
        vint is_empty = (t.area == 0) | (t.width == 0) | (t.height == 0);
        alive &= ~(decided & (pick_int(back, culls_back, culls_front) | is_empty));
        if (!any(alive))
            continue;

        vint flags =
            (back & SURVIVOR_BACK) | (fits(&t, SMALL_SIDE) & is_within(&t, &bounds) & small);
        vint survivor = number | pick_int(decided, flags, splat_int(SURVIVOR_UNDECIDED));
        vint tiny = alive & decided & fits(&t, SQUARE_SIDE);
        if (any(tiny)) {
            struct edges edges = edges_of(&t);
            vint pixels = (vint)cover_square(&edges, 0, 0);
            alive &= ~tiny | (pixels != 0);
            survivor |= pixels & tiny;
        }
        count = append_where(batch->survivor, count, alive, survivor);
    }
    store_int(batch->survivor + count, splat_int(0));
    batch->survivor_count = count;
}
