#include "client/command/output/png.h"

#include <endian.h>
#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <string.h>

enum {
    COLOR_TYPE_GREY = 0,
    COLOR_TYPE_RGB = 2,
    COLOR_TYPE_RGBA = 6,
    FILTER_UP = 2,
    CHUNK_HEAD = 8, /* A length and a type. */
    CHUNK_TAIL = 4, /* A checksum. */
};

/* Rows are filtered and deflated in bands that stay in the cache. */
#define BAND_SIZE (256 * KIB)
#define CHUNK_SIZE (256 * KIB)

static const uint8_t signature[] = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};
static const uint8_t ending[] = {0, 0, 0, 0, 'I', 'E', 'N', 'D', 0xae, 0x42, 0x60, 0x82};

static void put_number(uint8_t *bytes, uint32_t number)
{
    number = htobe32(number);
    memcpy(bytes, &number, sizeof number);
}

/* Where the next chunk's data go, or NULL if memory ran out. */
static uint8_t *chunk_start(struct bytes *file, size_t capacity)
{
    return bytes_reserve(file, CHUNK_HEAD + capacity + CHUNK_TAIL)
               ? file->data + file->size + CHUNK_HEAD
               : NULL;
}

static void chunk_finish(struct bytes *file, const char type[4], size_t size)
{
    uint8_t *chunk = file->data + file->size;
    put_number(chunk, (uint32_t)size);
    memcpy(chunk + 4, type, 4);
    put_number(chunk + CHUNK_HEAD + size, crc32_gzip_refl(0, chunk + 4, 4 + size));
    file->size += CHUNK_HEAD + size + CHUNK_TAIL;
}

/* The bytes of a pixel in the file. */
static size_t pixel_size_of(const struct picture *picture)
{
    if (picture->layer == LAYER_MASK)
        return picture->objects > UINT8_MAX ? 2 : 1;
    return picture->alpha ? 4 : 3;
}

static bool add_header(struct bytes *file, const struct picture *picture)
{
    static const uint8_t types[] = {
        [1] = COLOR_TYPE_GREY, COLOR_TYPE_GREY, COLOR_TYPE_RGB, COLOR_TYPE_RGBA};
    size_t size = pixel_size_of(picture);
    uint8_t header[13] = {[8] = size == 2 ? 16 : 8, types[size]};
    put_number(header, (uint32_t)picture->width);
    put_number(header + 4, (uint32_t)picture->height);
    uint8_t *data =
        bytes_append(file, signature, sizeof signature) ? chunk_start(file, sizeof header) : NULL;
    if (!data)
        return false;
    memcpy(data, header, sizeof header);
    chunk_finish(file, "IHDR", sizeof header);
    return true;
}

static bool add_deflated(struct bytes *file, struct isal_zstream *stream)
{
    do {
        stream->next_out = chunk_start(file, CHUNK_SIZE);
        stream->avail_out = CHUNK_SIZE;
        if (!stream->next_out || isal_deflate(stream) != COMP_OK)
            return false;
        if (stream->avail_out < CHUNK_SIZE)
            chunk_finish(file, "IDAT", CHUNK_SIZE - stream->avail_out);
    } while (stream->avail_in ||
             (stream->end_of_stream && stream->internal_state.state != ZSTATE_END));
    return true;
}

/* At a stream's first byte, the fast path of ISA-L 2.30 hashes the stream's address, so that equal
 * pictures would differ from run to run. This sends that byte alone, by the slow path. */
static bool add_first_byte(struct bytes *file, struct isal_zstream *stream)
{
    uint32_t rest = stream->avail_in - 1;
    stream->avail_in = 1;
    stream->flush = SYNC_FLUSH;
    bool added = add_deflated(file, stream);
    stream->avail_in = rest;
    stream->flush = NO_FLUSH;
    stream->internal_state.has_hist = IGZIP_HIST;
    return added;
}

/* Writes a row less the one above, with `channels` bytes a pixel, over zeros. It may write zeros
 * past the row. Most of a rendered row is background, where there is nothing to write. */
static void filter_row(uint8_t *out, const uint8_t *row, const uint8_t *above, size_t width,
                       size_t channels)
{
    typedef uint8_t pixel __attribute__((vector_size(4), aligned(1), may_alias));
    enum {
        RUN = 8
    };
    const pixel kept = {0xff, channels > 1 ? 0xff : 0, channels > 2 ? 0xff : 0,
                        channels > 3 ? 0xff : 0};
    const pixel *now = (const pixel *)row, *before = (const pixel *)above;
    for (size_t start = 0; start < width; start += RUN) {
        if (start + RUN <= width && !memcmp(row + 4 * start, above + 4 * start, 4 * RUN))
            continue;
        for (size_t x = start; x < MIN(start + RUN, width); x++)
            *(pixel *)(out + x * channels) = (now[x] - before[x]) & kept;
    }
}

bool png_encode(struct png_encoder *encoder, const struct picture *picture)
{
    size_t width = (size_t)picture->width, height = (size_t)picture->height;
    size_t channels = pixel_size_of(picture), row_size = 1 + width * channels;
    size_t band_rows = BAND_SIZE / row_size + 1;
    encoder->file.size = 0;
    if (!bytes_reserve(&encoder->rows, 4 * width + band_rows * row_size + 3) ||
        !bytes_reserve(&encoder->tables, ISAL_DEF_LVL1_DEFAULT) ||
        !add_header(&encoder->file, picture))
        return false;

    struct isal_zstream stream;
    isal_deflate_init(&stream);
    stream.gzip_flag = IGZIP_ZLIB;
    stream.level = 1;
    stream.level_buf = encoder->tables.data;
    stream.level_buf_size = ISAL_DEF_LVL1_DEFAULT;

    const uint8_t *above = memset(encoder->rows.data, 0, 4 * width), *row = picture->pixels;
    uint8_t *band = encoder->rows.data + 4 * width;
    for (size_t top = 0; top < height; top += band_rows) {
        size_t rows = MIN(band_rows, height - top);
        memset(band, 0, rows * row_size);
        for (size_t y = 0; y < rows; y++, above = row, row += 4 * width) {
            band[y * row_size] = FILTER_UP;
            filter_row(band + y * row_size + 1, row, above, width, channels);
        }
        stream.next_in = band;
        stream.avail_in = (uint32_t)(rows * row_size);
        if (top == 0 && !add_first_byte(&encoder->file, &stream))
            return false;
        stream.end_of_stream = top + rows == height;
        if (!add_deflated(&encoder->file, &stream))
            return false;
    }
    return bytes_append(&encoder->file, ending, sizeof ending);
}

void png_encoder_destroy(struct png_encoder *encoder)
{
    bytes_destroy(&encoder->file);
    bytes_destroy(&encoder->rows);
    bytes_destroy(&encoder->tables);
}
