/* Shades the pixels of tiny triangles with one pixel in each lane, whichever triangle it is from.
 * Filling them one triangle at a time would leave nearly all lanes empty. */
#include "server/native/kernels/slopes.h"
#include "server/native/kernels/tier.h"

#if LANES < 16
typedef uint32_t uint4 __attribute__((vector_size(16)));

/* The positions of the set bits in each number below 16. */
static const uint4 set_bits[16] = {
    {0}, {0},    {1},    {0, 1},    {2},    {0, 2},    {1, 2},    {0, 1, 2},
    {3}, {0, 3}, {1, 3}, {0, 1, 3}, {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3},
};
static const uint8_t set_bit_count[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
#endif

/* Appends `base` with the number of each bit of `pixels` in its upper half, without a branch. */
INLINE uint32_t append_pixels(uint32_t *list, uint32_t count, uint32_t base, uint32_t pixels)
{
#if LANES == 16
    __m512i all = (__m512i)(lane_numbers() << SURVIVOR_SPECKS_SHIFT | (int32_t)base);
    store_int(list + count, (vint)_mm512_mask_compress_epi32(all, (__mmask16)pixels, all));
    return count + (uint32_t)__builtin_popcount(pixels);
#else
    for (uint32_t bit = 0; bit < SPECK_BITS; bit += 4) {
        uint32_t row = pixels >> bit & 15;
        uint4 four = (set_bits[row] + bit) << SURVIVOR_SPECKS_SHIFT | base;
        memcpy(list + count, &four, sizeof four);
        count += set_bit_count[row];
    }
    return count;
#endif
}

void TIERED(list_specks)(struct batch *batch, const uint32_t *survivors, uint32_t count)
{
    struct spray *spray = &batch->spray;
    uint32_t listed = 0;
    for (size_t i = 0; i < count; i++) {
        spray->before[i] = listed;
        listed = append_pixels(spray->source, listed, (uint16_t)survivors[i],
                               survivors[i] >> SURVIVOR_SPECKS_SHIFT);
    }
    store_int(spray->source + listed, splat_int((int32_t)spray->source[0]));
    spray->count = listed;
}

/* Reads the window positions and the colours of each lane's triangle. */
INLINE void load_corners(const struct batch *batch, const uint32_t source[LANES], unsigned sides,
                         vfloat window[3][4], vfloat color[3][4])
{
#pragma GCC unroll 3
    for (unsigned k = 0; k < 3; k++) {
        const void *windows[LANES];
        const void *colors[LANES];
        FOR_EACH_LANE (lane) {
            size_t vertex = batch->corner[3 * (size_t)(source[lane] & SURVIVOR_NUMBER) + k];
            size_t side = sides == 2 && source[lane] & SURVIVOR_BACK;
            windows[lane] = &batch->window[vertex];
            colors[lane] = &batch->varyings[vertex * sides + side];
        }
        load_fours(windows, window[k]);
        load_fours(colors, color[k]);
    }
}

INLINE void shade(struct batch *restrict batch, uint32_t tile_columns, struct speck *specks,
                  unsigned sides)
{
    const struct style *style = batch->command->style;
    const uint32_t ties = style->state.depth.func == GL_LESS ? STENCIL_MASK : 0;
    const uint32_t forced_alpha = style->forced_alpha;
    const bool flat = style->flat;
    struct spray *spray = &batch->spray;

    for (size_t first = 0; first < spray->count; first += LANES) {
        vfloat window[3][4];
        vfloat corner[3][4];
        load_corners(batch, spray->source + first, sides, window, corner);
        vint pixel = load_int(spray->source + first) >> SURVIVOR_SPECKS_SHIFT;
        vint x = pixel_from(snap(lowest(window, 0))) + (pixel & (SPECK_SIDE - 1));
        vint y = pixel_from(snap(lowest(window, 1))) + (vint)((vuint)pixel / SPECK_SIDE);

        struct vslopes slopes = slopes_of(window);
        vint depth = depth_at(&slopes, to_float(x), to_float(y));
        vfloat weights[2];
        vfloat color[4];
        weights_at(&slopes, to_float(x), to_float(y), weights);
        for (unsigned c = 0; c < 4; c++)
            color[c] = flat ? corner[2][c]
                            : corner[0][c] + weights[0] * (corner[1][c] - corner[0][c]) +
                                  weights[1] * (corner[2][c] - corner[0][c]);

        vint tile = (y >> TILE_BITS) * (int32_t)tile_columns + (x >> TILE_BITS);
        vint place = tile * TILE_PIXELS + (y & (TILE_SIDE - 1)) * TILE_SIDE + (x & (TILE_SIDE - 1));
        store_int(spray->tile + first, tile);
        /* Each speck's fourth word is overwritten by the next speck. */
        vfloat words[4] = {(vfloat)place, (vfloat)((vuint)depth << STENCIL_BITS | ties),
                           (vfloat)((vuint)pack_color(color) | forced_alpha)};
        void *places[LANES];
        FOR_EACH_LANE (lane)
            places[lane] = &specks[first + lane];
        store_fours(places, words);
    }
}

static void find_runs(struct spray *spray)
{
    spray->tile[spray->count] = UINT32_MAX;
    uint32_t runs = 0;
    for (uint32_t first = 0; first < spray->count; first += LANES) {
        vint ends = load_int(spray->tile + first) != load_int(spray->tile + first + 1);
        runs = append_where(spray->run_end, runs, ends, lane_numbers() + (int32_t)first + 1);
    }
}

void TIERED(shade_specks)(struct batch *batch, uint32_t tile_columns, struct speck *specks)
{
    if (batch->command->style->lit_sides == 2)
        shade(batch, tile_columns, specks, 2);
    else
        shade(batch, tile_columns, specks, 1);
    find_runs(&batch->spray);
}
