/* The program's memory as a drawable. Showing it fills that memory with the surface's pixels. */
#pragma once

#include "client/dropin/common/drawable.h"
#include "proto/base/bytes.h"

/* What OSMesaMakeCurrent was given. */
struct canvas {
    void *pixels;
    GLenum type;
    int width;
    int height;
};

struct buffer {
    struct drawable drawable;
    GLenum format;
    struct canvas canvas;
    int row_length; /* In pixels, or 0 for the width. */
    bool y_up;
    struct bytes staging; /* The frame, if it cannot go straight to the program. */

    int depth_size;     /* The bytes of a depth value: 0, 2 or 4. */
    struct bytes depth; /* Once the program has asked for it, it is filled with each frame. */
};

/* Whether pixels of this format can have components of this type. */
bool buffer_supports(GLenum format, GLenum type);

/* NULL if memory ran out. */
struct buffer *buffer_new(GLenum format, unsigned flags, int depth_size);

/* Fills `depth` from the buffer, which is current: rows from the bottom up, and a 4-byte value in
 * its low 24 bits. False if memory ran out. */
bool buffer_read_depth(struct buffer *buffer);
