/* Moves rectangles of pixels between layouts. */
#pragma once

#include "proto/base/common.h"

/* Bytes in memory order, but for 565, which is a 16-bit word with red at the top. */
enum pixel_format {
    PIXELS_RGBA,
    PIXELS_BGRA,
    PIXELS_ARGB,
    PIXELS_RGB,
    PIXELS_BGR,
    PIXELS_565,
};

/* Somewhere to write pixels. It needs no alignment. */
struct pixel_target {
    uint8_t *top_row;
    ptrdiff_t stride; /* The bytes from a row to the one below it. It may be negative. */
    enum pixel_format format;
};

/* Rows of R, G, B, A bytes, or of R, G, B bytes and one alpha for all. */
struct pixel_source {
    const uint8_t *top_row;
    ptrdiff_t stride;
    unsigned channels;
    uint8_t alpha;
};

/* The top left pixel of a picture is at 0, 0. */
struct rectangle {
    uint32_t x;
    uint32_t y;
    uint32_t width;
    uint32_t height;
};

/* A colour is the bytes R, G, B and A of a little-endian word. */
#define COLOR_ALPHA 0xff000000U
#define ALPHA_CHANNEL 3

unsigned pixel_size(enum pixel_format format);

/* Writes the source, from its first pixel on, into an area of the target. */
void pixels_copy(const struct pixel_target *target, struct rectangle area,
                 const struct pixel_source *source);

/* The area is not empty. */
void pixels_fill(const struct pixel_target *target, struct rectangle area, uint32_t color);
