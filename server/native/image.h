/* The pixels of a texture level, a renderbuffer or a window's buffer. Drawing waits until its
 * pixels are wanted, but every function here behaves as if all earlier commands had run. */
#pragma once

#include "proto/state/state.h"
#include "server/native/box.h"
#include "server/native/tile.h"

struct native;
struct image; /* A counted object. All are released before their struct native is freed. */

/* Each says what a pixel is in the rows that are read and written. */
enum image_format {
    /* Luminance is in R, G and B, and intensity in all four. Absent colour is 0, and absent alpha
     * is 255. */
    IMAGE_RGBA8,
    IMAGE_RGBA32F,           /* Four floats, likewise. It can be sampled, but not drawn on. */
    IMAGE_DEPTH24_STENCIL8,  /* As GL_UNSIGNED_INT_24_8. */
    IMAGE_DEPTH32F_STENCIL8, /* A float, and a word with the stencil value in its low byte. */
};

struct image_info {
    enum image_format format;
    GLenum base; /* As in struct internal_format. Drawing leaves absent channels alone. */
    bool srgb;   /* Decoded when sampled. Drawing ignores it. */
    uint32_t width, height, depth; /* At least 1. Only a 3D texture has more layers than one. */
    uint32_t samples;              /* 1 or 4. */
};

enum {
    RESOLVED = -1 /* For a sample: the mean of the colours, or sample 0 of depth and stencil. */
};

size_t image_pixel_size(enum image_format format);

/* All zeros but for absent alpha. It costs little until it is written. NULL if memory ran out. */
struct image *image_new(struct native *native, const struct image_info *info);
const struct image_info *image_info(const struct image *image);

/* Rows go bottom first, `stride` bytes apart. The box lies inside the image. */
void image_read(struct image *image, struct box box, unsigned layer, int sample, void *rows,
                ptrdiff_t stride);

/* Sets all samples. `buffers` is GL_COLOR_BUFFER_BIT, or one or both of GL_DEPTH_BUFFER_BIT and
 * GL_STENCIL_BUFFER_BIT. Float depths are limited to 0..1. */
void image_write(struct image *image, struct box box, unsigned layer, GLbitfield buffers,
                 const void *rows, ptrdiff_t stride);

/* Copies between the first layers of two images of one format and base, and resolves samples. A
 * copy that moves nothing sideways, as a buffer swap, is done with each tile as that is drawn. */
void image_copy(struct image *to, int32_t x, int32_t y, struct image *from, struct box box,
                GLbitfield buffers);

/* Runs geometry, so that only work on single tiles is left in the box. */
void image_prepare(struct image *image, struct box box);

/* Finishes one tile of a prepared IMAGE_RGBA8 and shows its resolved colours, which stay until the
 * next command. Jobs of the pool may call it at once for different tiles, and so use a tile while
 * it is in the cache. */
struct tile image_tile(struct image *image, unsigned column, unsigned row);

/* Runs all that waits to be drawn on the image, and lets go of what that held. */
void image_finish(struct image *image);
