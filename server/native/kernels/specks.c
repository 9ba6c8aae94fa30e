/* Turns small triangles into finished pixels. Filling them one at a time would leave most lanes
 * empty, so they are set up with a triangle in each lane, and shaded with a pixel in each. */
#include "server/native/kernels/coverage.h"

/* A piece is a square of one triangle's box. Its upper half has the pixels that are covered, and
 * its lower half is the item for its first pixel. An item is a lane, and a place in its box. */
enum {
    ITEM_X = 4,
    ITEM_Y = 8,
    ITEM_FIELD = 15,
    PIECE_OF_SHAPE =
        1 << 15, /* It has no pixels, and marks the turn of a triangle that is a shape. */
    SQUARES = (SMALL_SIDE / SQUARE_SIDE) * (SMALL_SIDE / SQUARE_SIDE),
};
_Static_assert(MAX_LANES == ITEM_FIELD + 1 && SMALL_SIDE == ITEM_FIELD + 1, "the fields fit");

/* A vector of triangles. */
struct group {
    struct vslopes slopes;
    vfloat color[3][3]; /* By channel, as in struct shape. */
    vint corner;        /* Of the box, with y in the upper half. */
    vint alpha;         /* Where a key has it. */
    uint32_t first;     /* Its items. */
    uint32_t end;
};

#define PIXEL_ITEM(n) ((n) % SQUARE_SIDE << ITEM_X | (n) / SQUARE_SIDE << ITEM_Y)

#if LANES == 16
/* Appends an item for each pixel of a piece, without a branch. */
INLINE uint32_t append_pixels(uint32_t *items, uint32_t count, uint32_t piece)
{
    __m512i all = (__m512i)(PIXEL_ITEM((vuint)lane_numbers()) + piece);
    store_int(items + count, (vint)_mm512_mask_compress_epi32(all, (__mmask16)(piece >> 16), all));
    return count + (uint32_t)__builtin_popcount(piece >> 16);
}
#else
typedef uint32_t uint4 __attribute__((vector_size(16)));

INLINE uint32_t append_pixels(uint32_t *items, uint32_t count, uint32_t piece)
{
    enum {
        A = PIXEL_ITEM(0),
        B = PIXEL_ITEM(1),
        C = PIXEL_ITEM(2),
        D = PIXEL_ITEM(3),
    };
    static const uint4 rows[16] = {{0},    {A},       {B},       {A, B},      {C},    {A, C},
                                   {B, C}, {A, B, C}, {D},       {A, D},      {B, D}, {A, B, D},
                                   {C, D}, {A, C, D}, {B, C, D}, {A, B, C, D}};
    static const uint8_t lengths[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    for (uint32_t y = 0; y < SQUARE_SIDE; y++) {
        uint32_t row = piece >> (16 + SQUARE_SIDE * y) & 15;
        uint4 four = rows[row] + piece + (y << ITEM_Y);
        memcpy(items + count, &four, sizeof four);
        count += lengths[row];
    }
    return count;
}
#endif

/* Reads the window positions and the colours of each lane's triangle. */
INLINE void load_corners(const struct batch *batch, const uint32_t survivors[LANES], size_t sides,
                         vfloat window[3][4], vfloat color[3][4])
{
    const void *windows[3][LANES];
    const void *colors[3][LANES];
    FOR_EACH_LANE (lane) {
        const uint16_t *corners = batch->corner + 3 * (size_t)(survivors[lane] & SURVIVOR_NUMBER);
        size_t side = sides == 2 && survivors[lane] & SURVIVOR_BACK;
        for (unsigned k = 0; k < 3; k++) {
            windows[k][lane] = &batch->window[corners[k]];
            colors[k][lane] = &batch->varyings[corners[k] * sides + side];
        }
    }
#pragma GCC unroll 3
    for (unsigned k = 0; k < 3; k++) {
        load_fours(windows[k], window[k]);
        load_fours(colors[k], color[k]);
    }
}

/* Lists the pieces of each lane in turn, and returns their number. */
INLINE uint32_t cut_pieces(const struct snapped *t, vint small, vint known, uint32_t *pieces)
{
    vint first = lane_numbers() | (~small & PIECE_OF_SHAPE);
    if (!any(small & (known == 0))) {
        store_int(pieces, first | (known & small));
        return LANES;
    }
    struct edges edges = edges_of(t);
    uint32_t squares[SQUARES][LANES];
    size_t square_count = 0;
    for (int32_t y = 0; any(small & (t->height > y)); y += SQUARE_SIDE) {
        for (int32_t x = 0; any(small & (t->height > y) & (t->width > x)); x += SQUARE_SIDE) {
            vint pixels = (vint)cover_square(&edges, (uint32_t)x, (uint32_t)y) & small;
            store_int(squares[square_count++], pixels | first | x << ITEM_X | y << ITEM_Y);
            first = lane_numbers();
        }
    }
    uint32_t count = 0;
    for (size_t lane = 0; lane < LANES; lane++) {
        for (size_t i = 0; i < square_count; i++) {
            pieces[count] = squares[i][lane];
            count += squares[i][lane] >= PIECE_OF_SHAPE;
        }
    }
    return count;
}

/* Sets up a vector of survivors from `at`, and lists their pixels. */
INLINE void set_up(struct batch *restrict batch, uint32_t at, size_t sides, struct group *group)
{
    const struct style *style = batch->command->style;
    struct spray *spray = &batch->spray;
    uint32_t *survivors = batch->survivor + spray->first + at;
    vfloat window[3][4];
    vfloat color[3][4];
    load_corners(batch, survivors, sides, window, color);
    for (unsigned c = 0; c < 4 && style->flat; c++)
        color[0][c] = color[1][c] = color[2][c];
    for (unsigned c = 0; c < 3; c++)
        for (unsigned k = 0; k < 3; k++)
            group->color[c][k] = k ? color[k][c] - color[0][c] : color[0][c];
    group->alpha = (to_byte(color[0][3]) | (int32_t)(style->forced_alpha >> 24)) << KEY_ALPHA;
    group->slopes = slopes_of(window);
    struct snapped t = snap_triangles(window);
    group->corner = (vint)((vuint)t.left | (vuint)t.bottom << 16);

    /* A speck has no room for alpha, so a triangle in which that varies is left to be a shape. */
    vint survivor = load_int(survivors);
    if (!style->forced_alpha)
        survivor &= ~SURVIVOR_SMALL | ((color[0][3] == color[1][3]) & (color[0][3] == color[2][3]));
    store_int(survivors, survivor);

    uint32_t pieces[SQUARES * LANES + 1];
    uint32_t piece_count =
        cut_pieces(&t, (survivor & SURVIVOR_SMALL) != 0, survivor & ~0xffff, pieces);
    uint32_t count = group->first = spray->count;
    for (size_t i = 0; i < piece_count; i++) {
        spray->before[at + (pieces[i] & ITEM_FIELD)] = count;
        count = append_pixels(spray->item, count, pieces[i]);
    }
    spray->count = group->end = count;
}

INLINE struct vslopes slopes_from(const struct vslopes *all, vint lane)
{
    struct vslopes slopes = {.first_depth = from_lanes(&all->first_depth, lane)};
    for (unsigned i = 0; i < 2; i++) {
        slopes.origin[i] = from_lanes(&all->origin[i], lane);
        slopes.depth[i] = from_lanes(&all->depth[i], lane);
        for (unsigned axis = 0; axis < 2; axis++)
            slopes.weight[i][axis] = from_lanes(&all->weight[i][axis], lane);
    }
    for (unsigned i = 0; i < 3; i++)
        slopes.inverse_w[i] = from_lanes(&all->inverse_w[i], lane);
    return slopes;
}

/* What it makes past the group's end is overwritten by the next group. */
INLINE void shade(const struct group *group, struct spray *spray, uint32_t tile_columns,
                  struct speck *specks)
{
    for (size_t at = group->first, end = group->end; at < end; at += LANES) {
        vint item = load_int(spray->item + at);
        vint lane = item & (LANES - 1);
        vuint corner = (vuint)from_lanes(&group->corner, lane);
        vuint x = (corner & 0xffff) + (vuint)(item >> ITEM_X & ITEM_FIELD);
        vuint y = (corner >> 16) + (vuint)(item >> ITEM_Y & ITEM_FIELD);
        vuint tile = (y >> TILE_BITS) * tile_columns + (x >> TILE_BITS);
        store_int(spray->key + at, (vint)tile | (vint)from_lanes(&group->alpha, lane));

        struct vslopes slopes = slopes_from(&group->slopes, lane);
        vuint depth = (vuint)depth_at(&slopes, to_float((vint)x), to_float((vint)y));
        vfloat weights[2];
        vfloat color[4] = {0};
        weights_at(&slopes, to_float((vint)x), to_float((vint)y), weights);
        for (unsigned c = 0; c < 3; c++)
            color[c] = from_lanes(&group->color[c][0], lane) +
                       weights[0] * from_lanes(&group->color[c][1], lane) +
                       weights[1] * from_lanes(&group->color[c][2], lane);
        store_pairs(specks + at, pack_color(color) | (vint)((x % TILE_SIDE) << 24),
                    (vint)(depth << STENCIL_BITS | y % TILE_SIDE));
    }
}

static void find_runs(struct spray *spray)
{
    spray->key[spray->count] = UINT32_MAX;
    uint32_t runs = 0;
    for (uint32_t first = 0; first < spray->count; first += LANES) {
        vint ends = load_int(spray->key + first) != load_int(spray->key + first + 1);
        runs = append_where(spray->run_end, runs, ends, lane_numbers() + (int32_t)first + 1);
    }
}

void TIERED(make_specks)(struct batch *batch, uint32_t tile_columns, struct speck *specks)
{
    struct spray *spray = &batch->spray;
    struct group groups[SPRAY_TRIANGLES / LANES];
    size_t group_count = 0;
    uint32_t most = MIN(batch->survivor_count - spray->first, SPRAY_TRIANGLES);
    uint32_t at = 0;
    for (spray->count = 0; at < most && spray->count < SPRAY_FULL; at += LANES) {
        if (!any((load_int(batch->survivor + spray->first + at) & SURVIVOR_SMALL) != 0))
            store_int(spray->before + at, splat_int((int32_t)spray->count));
        else if (batch->command->style->lit_sides == 2)
            set_up(batch, at, 2, &groups[group_count++]);
        else
            set_up(batch, at, 1, &groups[group_count++]);
    }
    spray->end = spray->first + MIN(at, most);
    for (size_t i = 0; i < group_count; i++)
        shade(&groups[i], spray, tile_columns, specks);
    find_runs(spray);
}

void TIERED(draw_specks)(const struct entry *entry, const struct target *target)
{
    uint32_t *colors = target->color;
    uint32_t *depths = target->depth;
    const uint32_t alpha = (uint32_t)entry->alpha << 24;
    const uint32_t ties = entry->wins_ties ? STENCIL_MASK : 0;
    for (const struct speck *next = entry->specks, *end = next + entry->speck_count; next < end;
         next++) {
        struct speck speck = *next;
        size_t at = (speck.depth_and_y & STENCIL_MASK) * TILE_SIDE + (speck.color_and_x >> 24);
        uint32_t stored = depths[at];
        if (speck.depth_and_y < ((stored & ~STENCIL_MASK) | ties)) {
            depths[at] = (speck.depth_and_y & ~STENCIL_MASK) | (stored & STENCIL_MASK);
            colors[at] = (speck.color_and_x & ~ALPHA_BITS) | alpha;
        }
    }
}
