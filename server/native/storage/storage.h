/* How an image keeps its pixels. They are drawn in tiles and sampled in rows, and each tile's part
 * is moved from one form to the other only when it is needed there. Nothing here knows of passes.
 */
#pragma once

#include "server/memory/counted.h"
#include "server/native/constants.h"
#include "server/native/image.h"
#include "server/native/simd/kernels.h"

enum buffer {
    BUFFER_COLOR,
    BUFFER_DEPTH,
    BUFFER_STENCIL,
    BUFFER_COUNT
};

/* A word for each sample of a tile, by rows, with a pixel's samples side by side. A depth is 24
 * bits or those of a float from 0 to 1, so both kinds compare as integers. Clearing only notes the
 * value, and memory is taken when something is drawn, so the empty parts of a picture are free. */
struct tile_buffer {
    uint32_t *words; /* Owned. MAX_LANES spare pixels follow. */
    uint32_t value;  /* Of every sample, unless `varied`. */
    bool varied;
};

struct image_tile {
    struct tile_buffer main; /* Colours or depths. */
    struct tile_buffer stencil;
    bool in_texels;   /* The texels have what `main` stands for... */
    bool only_texels; /* ...and `main` is out of date: each sample is its pixel's texel. */
};

/* A copy to the same place in another image, which waits until its pixels are wanted. */
struct image_copy {
    struct image *from; /* Held, or NULL. */
    struct box box;
    GLbitfield buffers;
    bool *done; /* Owned. For each tile. */
};

struct image {
    struct counted counted;
    struct image_info info;
    struct native *native;
    const struct kernels *kernels;
    uint32_t columns, rows; /* Of tiles. */

    /* Owned, or NULL until needed. The resolved colours or depths, by layer and row. Each row ends
     * with its first texel again, so that a repeating filter finds both neighbours side by side. */
    uint32_t *texels;
    uint32_t *decoded; /* Owned. The same in linear light, for an sRGB image. */
    bool sampleable;   /* Every tile is in the texels. */
    bool uniform;      /* Every tile's `main` is one and the same value. */

    struct pass *writer; /* The pass that waits to draw on it, or NULL. */
    uint32_t readers;    /* A bit for each waiting pass that samples it. */
    struct image_copy copy;
    struct image *copied_to; /* The image whose waiting copy is from this one, or NULL. */

    struct image_tile tiles[];
};

/* The functions that return a bool or a pointer fail only if memory ran out. */

struct image *storage_new(const struct image_info *info, const struct kernels *kernels);

/* The buffer's words, filled in if it was one value until now. */
uint32_t *tile_buffer_open(struct tile_buffer *buffer, unsigned samples,
                           const struct kernels *kernels);

/* Makes a tile's buffer the only home of its pixels, so that it can be drawn on. Threads may do so
 * for different tiles at once, after storage_will_change. */
struct tile_buffer *storage_edit(struct image *image, size_t number, enum buffer buffer);

/* Sets the masked bits of each sample of a tile that is in the box. */
bool storage_clear_tile(struct image *image, size_t tile, enum buffer which, struct box box,
                        uint32_t value, uint32_t mask);
bool storage_clear(struct image *image, unsigned layer, enum buffer buffer, struct box box,
                   uint32_t value, uint32_t mask);

/* Copies the part of a box that is in one tile to the same place in another image. */
bool storage_copy_tile(struct image *to, struct image *from, unsigned column, unsigned row,
                       struct box box, enum buffer which);

static inline void storage_will_change(struct image *image)
{
    image->sampleable = image->uniform = false;
}

static inline bool image_has_depth(const struct image *image)
{
    return image->info.format >= IMAGE_DEPTH24_STENCIL8;
}

static inline struct box image_box(const struct image *image)
{
    return (struct box){0, 0, (int32_t)image->info.width, (int32_t)image->info.height};
}

static inline size_t tile_number(const struct image *image, unsigned layer, unsigned column,
                                 unsigned row)
{
    return ((size_t)layer * image->rows + row) * image->columns + column;
}

static inline size_t tile_count(const struct image *image)
{
    return tile_number(image, image->info.depth, 0, 0);
}

static inline unsigned tile_layer(const struct image *image, size_t tile)
{
    return (unsigned)(tile / image->columns / image->rows);
}

/* The tile's part of the image. */
static inline struct box tile_box(const struct image *image, size_t tile)
{
    return box_within(image_box(image), (int64_t)(tile % image->columns) * TILE_SIDE,
                      (int64_t)(tile / image->columns % image->rows) * TILE_SIDE, TILE_SIDE,
                      TILE_SIDE);
}

/* The columns and rows of the tiles that a box touches. */
static inline struct box tiles_under(struct box box)
{
    if (box_is_empty(box))
        return (struct box){0};
    return (struct box){box.left >> TILE_BITS, box.bottom >> TILE_BITS,
                        ((box.right - 1) >> TILE_BITS) + 1, ((box.top - 1) >> TILE_BITS) + 1};
}

/* Runs the next statement for the column and row of each. */
#define FOR_EACH_TILE(column, row, box)                                                            \
    for (int32_t row = tiles_under(box).bottom; (row) < tiles_under(box).top; (row)++)             \
        for (int32_t column = tiles_under(box).left; (column) < tiles_under(box).right; (column)++)

/* Where a pixel is in its tile. */
static inline size_t place_in_tile(int32_t x, int32_t y)
{
    return (size_t)y % TILE_SIDE * TILE_SIDE + (size_t)x % TILE_SIDE;
}

static inline enum buffer main_buffer(const struct image *image)
{
    return image_has_depth(image) ? BUFFER_DEPTH : BUFFER_COLOR;
}

static inline GLbitfield buffer_bit(enum buffer buffer)
{
    return buffer == BUFFER_COLOR   ? GL_COLOR_BUFFER_BIT
           : buffer == BUFFER_DEPTH ? GL_DEPTH_BUFFER_BIT
                                    : GL_STENCIL_BUFFER_BIT;
}

/* The bits that are set in every pixel of a format that has no alpha. */
static inline uint32_t absent_alpha(const struct image_info *info)
{
    GLenum base = info->base;
    return base == GL_RGB || base == GL_RG || base == GL_RED || base == GL_LUMINANCE ? ALPHA_BITS
                                                                                     : 0;
}
