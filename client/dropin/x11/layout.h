/* How an X server keeps the pixels of one visual. */
#pragma once

#include <xcb/xcb.h>

#include "proto/codec/pixels.h"

struct layout {
    size_t size;    /* The bytes of a pixel. */
    size_t padding; /* A row is a multiple of this many bytes. */
    bool big_endian;
    bool is_bgra;          /* Its bytes are B, G, R, A, as on nearly every server. */
    uint32_t bits[4][256]; /* What each value of R, G, B and A adds to a pixel. */
};

/* `masks` are red, green and blue; what they leave of `depth` is alpha. False if a pixel of that
 * depth is not whole bytes. */
bool layout_init(struct layout *layout, const xcb_setup_t *server, int depth,
                 const uint32_t masks[3]);

size_t layout_stride(const struct layout *layout, int width);

/* Converts an area of a packed RGBA picture into the same area of an image of the same width. */
void layout_convert(const struct layout *layout, uint8_t *image, const uint8_t *rgba, int width,
                    struct rectangle area);
