#include "server/native/storage/texels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

size_t image_pixel_size(enum image_format format)
{
    return format == IMAGE_RGBA32F ? 16 : format == IMAGE_DEPTH32F_STENCIL8 ? 8 : 4;
}

static size_t texel_words(const struct image *image)
{
    return image->info.format == IMAGE_RGBA32F ? 4 : 1;
}

static uint8_t linear_of_srgb[256];

static void make_srgb_table(void)
{
    for (unsigned i = 0; i < COUNT_OF(linear_of_srgb); i++) {
        double c = i / 255.0;
        linear_of_srgb[i] =
            (uint8_t)lrint(255 * (c <= 0.04045 ? c / 12.92 : pow((c + 0.055) / 1.055, 2.4)));
    }
}

bool texels_allocate(struct image *image)
{
    if (image->texels)
        return true;
    size_t count = texel_place(image, image->info.depth, 0, 0);
    if (image->info.srgb && !image->decoded) {
        if (!linear_of_srgb[255])
            make_srgb_table();
        image->decoded = calloc(count, sizeof(uint32_t));
        if (!image->decoded)
            return false;
    }
    image->texels = calloc(count * texel_words(image), sizeof(uint32_t));
    if (!image->texels || image->info.format != IMAGE_RGBA32F)
        return image->texels;

    /* Floats never live in tiles. */
    for (size_t i = 0; absent_alpha(&image->info) && i < count; i++)
        memcpy(image->texels + 4 * i + 3, &(float){1}, sizeof(float));
    for (size_t i = 0; i < tile_count(image); i++)
        image->tiles[i].in_texels = image->tiles[i].only_texels = true;
    return true;
}

/* Brings up to date what is derived from the texels of a box. */
static void derive(struct image *image, unsigned layer, struct box box)
{
    size_t words = texel_words(image);
    size_t width = image->info.width;
    for (int32_t y = box.bottom; y < box.top; y++) {
        size_t start = texel_place(image, layer, 0, y);
        uint32_t *row = image->texels + start * words;
        if (!box.left)
            memcpy(row + width * words, row, words * sizeof *row);
        if (!image->decoded)
            continue;
        uint32_t *decoded = image->decoded + start;
        for (int32_t x = box.left; x < box.right; x++)
            decoded[x] = linear_of_srgb[row[x] & 0xff] | linear_of_srgb[row[x] >> 8 & 0xff] << 8 |
                         linear_of_srgb[row[x] >> 16 & 0xff] << 16 | (row[x] & ALPHA_BITS);
        if (!box.left)
            decoded[width] = decoded[0];
    }
}

void texels_read_row(const struct image *image, const struct image_tile *tile, enum buffer which,
                     unsigned layer, int32_t x, int32_t y, size_t count, int sample,
                     uint32_t *words)
{
    const struct tile_buffer *buffer = which == BUFFER_STENCIL ? &tile->stencil : &tile->main;
    if (which != BUFFER_STENCIL && tile->only_texels) {
        memcpy(words, image->texels + texel_place(image, layer, x, y) * texel_words(image),
               count * texel_words(image) * sizeof *words);
    } else if (!buffer->varied) {
        for (size_t i = 0, value = buffer->value; i < count; i++)
            words[i] = (uint32_t)value;
    } else if (image->info.samples == 1) {
        memcpy(words, buffer->words + place_in_tile(x, y), count * sizeof *words);
    } else if (which == BUFFER_COLOR && sample == RESOLVED) {
        image->kernels->resolve(buffer->words + place_in_tile(x, y) * SAMPLES, count, words);
    } else {
        const uint32_t *first = buffer->words + place_in_tile(x, y) * SAMPLES + MAX(sample, 0);
        for (size_t i = 0; i < count; i++)
            words[i] = first[i * SAMPLES];
    }
}

void texels_update_tile(struct image *image, size_t number)
{
    struct image_tile *tile = &image->tiles[number];
    if (tile->in_texels)
        return;
    struct box box = tile_box(image, number);
    unsigned layer = tile_layer(image, number);
    for (int32_t y = box.bottom; y < box.top; y++)
        texels_read_row(image, tile, main_buffer(image), layer, box.left, y,
                        (size_t)(box.right - box.left), RESOLVED,
                        image->texels + texel_place(image, layer, box.left, y));
    derive(image, layer, box);
    tile->in_texels = true;
}

bool texels_update(struct image *image)
{
    if (!image->sampleable && texels_allocate(image)) {
        for (size_t i = 0; i < tile_count(image); i++)
            texels_update_tile(image, i);
        image->sampleable = true;
    }
    return image->sampleable;
}

static void read_in_tile(const struct image *image, const struct image_tile *tile, unsigned layer,
                         int32_t x, int32_t y, size_t count, int sample, uint8_t *pixels)
{
    uint32_t words[4 * TILE_SIDE];
    uint32_t stencil[TILE_SIDE];
    texels_read_row(image, tile, main_buffer(image), layer, x, y, count, sample, words);
    if (image_has_depth(image))
        texels_read_row(image, tile, BUFFER_STENCIL, layer, x, y, count, sample, stencil);
    if (image->info.format == IMAGE_DEPTH24_STENCIL8)
        for (size_t i = 0; i < count; i++)
            words[i] = words[i] << 8 | stencil[i];
    if (image->info.format == IMAGE_DEPTH32F_STENCIL8)
        for (size_t i = 0; i < count; i++)
            memcpy(pixels + 8 * i, (uint32_t[]){words[i], stencil[i]}, 8);
    else
        memcpy(pixels, words, count * image_pixel_size(image->info.format));
}

bool texels_read(struct image *image, struct box box, unsigned layer, int sample, void *rows,
                 ptrdiff_t stride)
{
    if (image->info.format == IMAGE_RGBA32F && !texels_allocate(image))
        return false;
    size_t size = image_pixel_size(image->info.format);
    FOR_EACH_TILE (column, row, box) {
        size_t number = tile_number(image, layer, column, row);
        struct box part = box_meet(box, tile_box(image, number));
        for (int32_t y = part.bottom; y < part.top; y++)
            read_in_tile(image, &image->tiles[number], layer, part.left, y,
                         (size_t)(part.right - part.left), sample,
                         (uint8_t *)rows + (y - box.bottom) * stride +
                             (part.left - box.left) * size);
    }
    return true;
}

/* One buffer's word of a pixel that is being written. */
static uint32_t word_of(enum image_format format, enum buffer buffer, const uint8_t *pixel)
{
    union {
        uint32_t word;
        float depth;
    } read;
    bool floating = format == IMAGE_DEPTH32F_STENCIL8;
    memcpy(&read, floating && buffer == BUFFER_STENCIL ? pixel + sizeof(float) : pixel,
           sizeof read);
    if (buffer != BUFFER_DEPTH)
        return buffer == BUFFER_STENCIL ? read.word & STENCIL_MASK : read.word;
    if (!floating)
        return read.word >> 8;
    read.depth = read.depth > 0 ? MIN(read.depth, 1) : 0;
    return read.word;
}

/* `pixels` is the corner of `box`, which lies in the tile. A tile of one colour is only noted, so
 * the background of a picture from Mesa costs as little to send as a cleared one. */
static bool write_in_tile(struct image *image, size_t number, enum buffer which, struct box box,
                          const uint8_t *pixels, ptrdiff_t stride)
{
    struct image_tile *tile = &image->tiles[number];
    unsigned layer = tile_layer(image, number);
    size_t size = image_pixel_size(image->info.format);
    size_t count = (size_t)(box.right - box.left);
    bool is_whole = box_holds(box, tile_box(image, number));
    bool to_texels =
        which != BUFFER_STENCIL && (image->info.samples == 1 || is_whole || tile->only_texels);
    size_t samples = to_texels ? 1 : image->info.samples;
    uint32_t *words = NULL;
    if (image->info.format == IMAGE_RGBA8 && is_whole &&
        image->kernels->is_uniform(pixels, stride, count, (size_t)(box.top - box.bottom))) {
        storage_will_change(image);
        return storage_clear_tile(image, number, which, box, word_of(IMAGE_RGBA8, which, pixels),
                                  UINT32_MAX);
    }
    if (to_texels ? !texels_allocate(image)
                  : !(words = tile_buffer_open(storage_edit(image, number, which), samples,
                                               image->kernels)))
        return false;
    if (to_texels && !is_whole)
        texels_update_tile(image, number);

    for (int32_t y = box.bottom; y < box.top; y++) {
        const uint8_t *from = pixels + (y - box.bottom) * stride;
        uint32_t *to =
            to_texels ? image->texels + texel_place(image, layer, box.left, y) * texel_words(image)
                      : words + place_in_tile(box.left, y) * samples;
        if (to_texels && which == BUFFER_COLOR)
            memcpy(to, from, count * size);
        else
            for (size_t i = 0; i < count; i++)
                for (size_t sample = 0; sample < samples; sample++)
                    to[i * samples + sample] = word_of(image->info.format, which, from + i * size);
    }
    if (to_texels) {
        derive(image, layer, box);
        tile->in_texels = tile->only_texels = true;
    }
    return true;
}

bool texels_write(struct image *image, struct box box, unsigned layer, GLbitfield buffers,
                  const void *rows, ptrdiff_t stride)
{
    size_t size = image_pixel_size(image->info.format);
    bool done = true;
    image->uniform = false;
    image->sampleable &= image->info.samples == 1;
    for (enum buffer buffer = 0; buffer < BUFFER_COUNT; buffer++) {
        if (!(buffers & buffer_bit(buffer)) || image_has_depth(image) == (buffer == BUFFER_COLOR))
            continue;
        FOR_EACH_TILE (column, row, box) {
            size_t number = tile_number(image, layer, column, row);
            struct box part = box_meet(box, tile_box(image, number));
            done &= write_in_tile(image, number, buffer, part,
                                  (const uint8_t *)rows + (part.bottom - box.bottom) * stride +
                                      (part.left - box.left) * size,
                                  stride);
        }
    }
    return done;
}
