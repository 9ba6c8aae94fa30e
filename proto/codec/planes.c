#include "proto/codec/planes.h"

#include <string.h>

typedef uint8_t lanes __attribute__((vector_size(16)));

/* Moves each byte `n` lanes up, with zeros coming in. */
#define SHIFTED(bytes, n)                                                                          \
    __builtin_shufflevector((lanes){0}, bytes, 16 - (n), 17 - (n), 18 - (n), 19 - (n), 20 - (n),   \
                            21 - (n), 22 - (n), 23 - (n), 24 - (n), 25 - (n), 26 - (n), 27 - (n),  \
                            28 - (n), 29 - (n), 30 - (n), 31 - (n))

static void subtract_row(uint8_t *restrict row, const uint8_t *restrict other, size_t width)
{
    for (size_t x = 0; x < width; x++)
        row[x] -= other[x];
}

static void add_row(uint8_t *restrict row, const uint8_t *restrict other, size_t width)
{
    for (size_t x = 0; x < width; x++)
        row[x] += other[x];
}

void plane_split(uint8_t *restrict plane, const uint32_t *restrict colors, unsigned channel,
                 size_t width, size_t height)
{
    unsigned shift = 8 * channel;
    for (size_t start = 0; start < width * height; start += width) {
        plane[start] = colors[start] >> shift;
        for (size_t i = start + 1; i < start + width; i++)
            plane[i] = (colors[i] >> shift) - (colors[i - 1] >> shift);
    }
    for (size_t y = height - 1; y > 0; y--)
        subtract_row(plane + y * width, plane + (y - 1) * width, width);
}

/* Makes each byte the sum of itself and all before it. */
static void accumulate_row(uint8_t *row, size_t width)
{
    uint8_t sum = 0;
    size_t x = 0;
    for (lanes bytes; x + sizeof bytes <= width; x += sizeof bytes) {
        memcpy(&bytes, row + x, sizeof bytes);
        bytes += SHIFTED(bytes, 1);
        bytes += SHIFTED(bytes, 2);
        bytes += SHIFTED(bytes, 4);
        bytes += SHIFTED(bytes, 8);
        uint8_t total = bytes[sizeof bytes - 1];
        bytes += sum;
        sum += total;
        memcpy(row + x, &bytes, sizeof bytes);
    }
    for (; x < width; x++)
        row[x] = sum += row[x];
}

void plane_restore(uint8_t *plane, size_t width, size_t height)
{
    for (size_t y = 0; y < height; y++) {
        accumulate_row(plane + y * width, width);
        if (y > 0)
            add_row(plane + y * width, plane + (y - 1) * width, width);
    }
}

void planes_join(uint32_t *restrict colors, const uint8_t *restrict planes, size_t count)
{
    uint8_t *bytes = (uint8_t *)colors;
    for (size_t i = 0; i < count; i++)
        for (size_t channel = 0; channel < 4; channel++)
            bytes[4 * i + channel] = planes[channel * count + i];
}
