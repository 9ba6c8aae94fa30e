#include "server/native/storage/storage.h"

#include <stdlib.h>
#include <string.h>

#include "server/native/storage/texels.h"

static void destroy(void *object)
{
    struct image *image = object;
    if (image->copy.from)
        image->copy.from->copied_to = NULL;
    counted_release(image->copy.from);
    free(image->copy.done);
    for (size_t i = 0; i < tile_count(image); i++) {
        free(image->tiles[i].main.words);
        free(image->tiles[i].stencil.words);
    }
    free(image->texels);
    free(image->decoded);
}

struct image *storage_new(const struct image_info *info, const struct kernels *kernels)
{
    struct box tiles = tiles_under((struct box){0, 0, (int32_t)info->width, (int32_t)info->height});
    size_t count = (size_t)box_area(tiles) * info->depth;
    struct image *image = counted_new(sizeof *image + count * sizeof *image->tiles, destroy);
    if (!image)
        return NULL;
    image->info = *info;
    image->kernels = kernels;
    image->columns = (uint32_t)tiles.right;
    image->rows = (uint32_t)tiles.top;
    image->uniform = true;
    for (size_t i = 0; absent_alpha(info) && i < count; i++)
        image->tiles[i].main.value = ALPHA_BITS;
    return image;
}

/* Gives a buffer words, and leaves them unset. */
static uint32_t *allocate(struct tile_buffer *buffer, unsigned samples)
{
    if (!buffer->words)
        buffer->words =
            aligned_alloc(CACHE_LINE, ((TILE_PIXELS + MAX_LANES) * samples) * sizeof(uint32_t));
    buffer->varied = buffer->words != NULL;
    return buffer->words;
}

uint32_t *tile_buffer_open(struct tile_buffer *buffer, unsigned samples,
                           const struct kernels *kernels)
{
    if (!buffer->varied && allocate(buffer, samples))
        kernels->fill_words(buffer->words, (TILE_PIXELS + MAX_LANES) * samples, buffer->value);
    return buffer->words;
}

/* For a buffer whose pixels are all about to be replaced. */
static struct tile_buffer *take_over(struct image_tile *tile, enum buffer buffer)
{
    if (buffer == BUFFER_STENCIL)
        return &tile->stencil;
    tile->in_texels = tile->only_texels = false;
    return &tile->main;
}

/* Gives every sample of a pixel its texel. */
static void spread_row(uint32_t *restrict words, const uint32_t *texels, size_t count,
                       size_t samples)
{
    if (samples == 1)
        memcpy(words, texels, count * sizeof *words);
    else
        for (size_t i = 0; i < count * SAMPLES; i++)
            words[i] = texels[i / SAMPLES];
}

struct tile_buffer *storage_edit(struct image *image, size_t number, enum buffer buffer)
{
    struct image_tile *tile = &image->tiles[number];
    if (buffer != BUFFER_STENCIL && tile->only_texels) {
        const unsigned samples = image->info.samples;
        if (!tile_buffer_open(&tile->main, samples, image->kernels))
            return NULL;
        struct box box = tile_box(image, number);
        for (int32_t y = box.bottom; y < box.top; y++)
            spread_row(tile->main.words + place_in_tile(0, y) * samples,
                       image->texels + texel_place(image, tile_layer(image, number), box.left, y),
                       (size_t)(box.right - box.left), samples);
    }
    return take_over(tile, buffer);
}

bool storage_clear_tile(struct image *image, size_t tile, enum buffer which, struct box box,
                        uint32_t value, uint32_t mask)
{
    struct box area = tile_box(image, tile);
    bool is_whole = box_holds(box, area);
    struct tile_buffer *buffer = is_whole && mask == UINT32_MAX
                                     ? take_over(&image->tiles[tile], which)
                                     : storage_edit(image, tile, which);
    if (!buffer)
        return false;
    uint32_t changed = (buffer->value & ~mask) | (value & mask);
    if (buffer->varied ? is_whole && mask == UINT32_MAX : is_whole || changed == buffer->value) {
        *buffer = (struct tile_buffer){buffer->words, changed, false};
        return true;
    }
    size_t samples = image->info.samples;
    uint32_t *words = tile_buffer_open(buffer, samples, image->kernels);
    box = box_meet(box, area);
    for (int32_t y = box.bottom; words && y < box.top; y++) {
        uint32_t *row = words + place_in_tile(box.left, y) * samples;
        for (size_t i = 0, count = (size_t)(box.right - box.left) * samples; i < count; i++)
            row[i] = (row[i] & ~mask) | (value & mask);
    }
    return words;
}

bool storage_clear(struct image *image, unsigned layer, enum buffer buffer, struct box box,
                   uint32_t value, uint32_t mask)
{
    if (buffer != BUFFER_STENCIL) {
        if (image->uniform && !((image->tiles[0].main.value ^ value) & mask))
            return true;
        storage_will_change(image);
        image->uniform =
            mask == UINT32_MAX && image->info.depth == 1 && box_holds(box, image_box(image));
    }
    bool done = true;
    FOR_EACH_TILE (column, row, box)
        done &= storage_clear_tile(image, tile_number(image, layer, column, row), buffer, box,
                                   value, mask);
    return done;
}

bool storage_copy_tile(struct image *to, struct image *from, unsigned column, unsigned row,
                       struct box box, enum buffer which)
{
    size_t number = tile_number(to, 0, column, row);
    const struct image_tile *tile = &from->tiles[tile_number(from, 0, column, row)];
    const struct tile_buffer *source = which == BUFFER_STENCIL ? &tile->stencil : &tile->main;
    if (!source->varied && (which == BUFFER_STENCIL || !tile->only_texels))
        return storage_clear_tile(to, number, which, box, source->value, UINT32_MAX);

    struct box area = tile_box(to, number);
    bool is_whole = box_holds(box, area);
    struct tile_buffer *buffer =
        is_whole ? take_over(&to->tiles[number], which) : storage_edit(to, number, which);
    if (!buffer || !(is_whole && buffer->words ? allocate(buffer, 1)
                                               : tile_buffer_open(buffer, 1, to->kernels)))
        return false;
    box = box_meet(box, area);
    for (int32_t y = box.bottom; y < box.top; y++)
        texels_read_row(from, tile, which, 0, box.left, y, (size_t)(box.right - box.left), RESOLVED,
                        buffer->words + place_in_tile(box.left, y));
    return true;
}
