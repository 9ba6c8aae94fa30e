/* Loops over the words of a tile. */
#include "server/native/simd/color.h"
#include "server/native/simd/tier.h"

void TIERED(fill_words)(uint32_t *words, size_t count, uint32_t value)
{
#ifdef __x86_64__
    /* A string store need not first read the lines, which have most likely left the cache. */
    if (LANES > 4 && count > 2 * TILE_PIXELS) {
        __asm__ volatile("rep stosl" : "+D"(words), "+c"(count) : "a"(value) : "memory");
        return;
    }
#endif
    for (size_t i = 0; i < count; i += LANES)
        store_int(words + i, splat_int((int32_t)value));
}

bool TIERED(is_uniform)(const uint8_t *rows, ptrdiff_t stride, size_t width, size_t height)
{
    int32_t first;
    memcpy(&first, rows, sizeof first);
    const size_t size = width * sizeof first;
    for (size_t y = 0; y < height; y++) {
        const uint8_t *row = rows + (ptrdiff_t)y * stride;
        vint unlike = {0};
        if (width == TILE_SIDE) {
#pragma GCC unroll 16
            for (size_t at = 0; at < TILE_SIDE * sizeof first; at += sizeof unlike)
                unlike |= load_int(row + at) ^ first;
        } else if (memcmp(row, &first, sizeof first) != 0 ||
                   memcmp(row, row + sizeof first, size - sizeof first) != 0) {
            return false;
        }
        if (signs(unlike != 0))
            return false;
    }
    return true;
}

static uint32_t mean_color(const uint32_t samples[SAMPLES])
{
    uint32_t color = 0;
    for (unsigned shift = 0; shift < 16; shift += 8) {
        uint32_t sum = 0x00020002;
        for (unsigned i = 0; i < SAMPLES; i++)
            sum += samples[i] >> shift & 0x00ff00ff;
        color |= (sum >> 2 & 0x00ff00ff) << shift;
    }
    return color;
}

void TIERED(resolve)(const uint32_t *samples, size_t count, uint32_t *colors)
{
    size_t at = 0;
    for (; at + LANES <= count; at += LANES) {
        const void *places[LANES];
        vfloat each[SAMPLES];
        FOR_EACH_LANE (lane)
            places[lane] = samples + (at + lane) * SAMPLES;
        load_fours(places, each);
        vushort sums[2];
        for (unsigned half = 0; half < 2; half++)
            sums[half] = (half_of((vint)each[0], half) + half_of((vint)each[1], half) +
                          half_of((vint)each[2], half) + half_of((vint)each[3], half) + 2) >>
                         2;
        store_int(colors + at, (vint)(sums[0] | sums[1] << 8));
    }
    for (; at < count; at++)
        colors[at] = mean_color(samples + at * SAMPLES);
}
