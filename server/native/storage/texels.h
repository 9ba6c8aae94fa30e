/* An image's pixels as rows: those that are sampled, and those that its user reads and writes. */
#pragma once

#include "server/native/storage/storage.h"

/* In texels from the first. One is a word, or four in an IMAGE_RGBA32F. */
static inline size_t texel_place(const struct image *image, unsigned layer, int32_t x, int32_t y)
{
    return ((size_t)layer * image->info.height + (size_t)y) * (image->info.width + 1) + (size_t)x;
}

/* The words of `count` pixels of a row inside one tile, from wherever they are. */
void texels_read_row(const struct image *image, const struct image_tile *tile, enum buffer which,
                     unsigned layer, int32_t x, int32_t y, size_t count, int sample,
                     uint32_t *words);

/* The rest are false if memory ran out. */

bool texels_allocate(struct image *image);

/* Brings one tile into the texels, which are allocated. */
void texels_update_tile(struct image *image, size_t number);

/* Brings all of them. */
bool texels_update(struct image *image);

/* As image_read and image_write. */
bool texels_read(struct image *image, struct box box, unsigned layer, int sample, void *rows,
                 ptrdiff_t stride);
bool texels_write(struct image *image, struct box box, unsigned layer, GLbitfield buffers,
                  const void *rows, ptrdiff_t stride);
