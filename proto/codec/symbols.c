#include "proto/codec/symbols.h"

#include <string.h>

enum {
    REACH = 2,
    BASE = 2 * REACH + 1,
    ESCAPE = 255,
    COLORS = 3,
};

/* The first escape from `at` on, or `count`. In a texture nearly every symbol is one. */
static size_t next_escape(const uint8_t *symbols, size_t at, size_t count)
{
    if (at == count || symbols[at] == ESCAPE)
        return at;
    const uint8_t *found = memchr(symbols + at, ESCAPE, count - at);
    return found ? (size_t)(found - symbols) : count;
}

size_t symbols_pack(uint8_t *restrict out, const uint8_t *restrict planes, size_t count,
                    unsigned channels)
{
    for (size_t i = 0; i < count; i++) {
        uint8_t red = planes[i] + REACH;
        uint8_t green = planes[count + i] + REACH;
        uint8_t blue = planes[2 * count + i] + REACH;
        bool small = (red < BASE) & (green < BASE) & (blue < BASE);
        out[i] = small ? (uint8_t)((red * BASE + green) * BASE + blue) : ESCAPE;
    }
    uint8_t *end = mempcpy(out + count, planes + COLORS * count, (channels - COLORS) * count);
    for (size_t i = 0; (i = next_escape(out, i, count)) < count; i++)
        for (size_t color = 0; color < COLORS; color++)
            *end++ = planes[color * count + i];
    return (size_t)(end - out);
}

bool symbols_unpack(uint8_t *restrict planes, size_t count, unsigned channels,
                    const uint8_t *restrict in, size_t size)
{
    size_t used = (1 + channels - COLORS) * count;
    if (size < used)
        return false;
    for (size_t i = 0; i < count; i++) {
        uint8_t red = in[i] / (BASE * BASE);
        uint8_t red_and_green = in[i] / BASE;
        planes[i] = red - REACH;
        planes[count + i] = red_and_green - red * BASE - REACH;
        planes[2 * count + i] = in[i] - red_and_green * BASE - REACH;
    }
    memcpy(planes + COLORS * count, in + count, used - count);
    for (size_t i = 0; (i = next_escape(in, i, count)) < count; i++) {
        if (size - used < COLORS)
            return false;
        for (size_t color = 0; color < COLORS; color++)
            planes[color * count + i] = in[used++];
    }
    return used == size;
}
