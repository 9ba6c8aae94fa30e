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
