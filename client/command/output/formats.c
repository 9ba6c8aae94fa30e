#include "client/command/output/formats.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <turbojpeg.h>
#include <unistd.h>

enum {
    NPY_HEADER_SIZE = 128,
    NPY_LEAD_SIZE = 10, /* Its mark, its version, and the size of the text that follows. */
};

#define LITTLE_ENDIAN_MACHINE (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)

const char *format_extension(enum format format)
{
    return (const char *[]){"png", "jpg", "npy", "pfm"}[format];
}

static size_t size_of(const struct picture *picture)
{
    return 4 * (size_t)picture->width * (size_t)picture->height;
}

/* PNG holds colours as they were before alpha weighted them, and numbers with the high byte first.
 */
static int encode_png(struct encoder *encoder, const struct picture *picture)
{
    uint8_t *pixels = (uint8_t *)picture->pixels, *end = pixels + size_of(picture);
    for (uint8_t *pixel = pixels; picture->premultiplied && pixel < end; pixel += 4) {
        unsigned alpha = pixel[3];
        for (int i = 0; i < 3 && alpha != 0 && alpha != 255; i++)
            pixel[i] = (uint8_t)MIN((pixel[i] * 255U + alpha / 2) / alpha, 255);
    }
    for (uint8_t *pixel = pixels; picture->layer == LAYER_MASK && pixel < end; pixel += 4) {
        uint32_t number;
        memcpy(&number, pixel, sizeof number);
        if (number > UINT16_MAX)
            return EOVERFLOW;
        pixel[0] = (uint8_t)(picture->objects > UINT8_MAX ? number >> 8 : number);
        pixel[1] = (uint8_t)number;
    }
    return png_encode(&encoder->png, picture) ? 0 : ENOMEM;
}

static int encode_jpeg(struct encoder *encoder, const struct picture *picture, int quality)
{
    uint8_t *pixels = (uint8_t *)picture->pixels;
    for (size_t i = 0; picture->premultiplied && i < size_of(picture); i++)
        pixels[i] = (uint8_t)MIN(pixels[i] + 255 - pixels[i | 3], 255);
    /* At a high quality, the blur of halved colour would be the worst fault. */
    int sampling = quality >= 90 ? TJSAMP_444 : TJSAMP_420;
    unsigned long size = tjBufSize(picture->width, picture->height, sampling);
    struct bytes *file = &encoder->png.file;
    encoder->jpeg = encoder->jpeg ? encoder->jpeg : tjInitCompress();
    if (!encoder->jpeg || !bytes_reserve(file, size) ||
        tjCompress2(encoder->jpeg, pixels, picture->width, 0, picture->height, TJPF_RGBX,
                    &file->data, &size, sampling, quality, TJFLAG_NOREALLOC | TJFLAG_ACCURATEDCT))
        return ENOMEM;
    file->size = size;
    return 0;
}

static int encode_npy(struct bytes *file, const struct picture *picture)
{
    char header[NPY_HEADER_SIZE] = {
        '\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, NPY_HEADER_SIZE - NPY_LEAD_SIZE};
    int size = NPY_LEAD_SIZE +
               snprintf(header + NPY_LEAD_SIZE, sizeof header - NPY_LEAD_SIZE,
                        "{'descr': '%c%c4', 'fortran_order': False, 'shape': (%d, %d)}",
                        LITTLE_ENDIAN_MACHINE ? '<' : '>',
                        picture->layer == LAYER_DEPTH ? 'f' : 'i', picture->height, picture->width);
    memset(header + size, ' ', sizeof header - (size_t)size);
    header[sizeof header - 1] = '\n';
    return bytes_append(file, header, sizeof header) &&
                   bytes_append(file, picture->pixels, size_of(picture))
               ? 0
               : ENOMEM;
}

/* The sign of its scale tells the byte order, and its bottom row comes first. */
static int encode_pfm(struct bytes *file, const struct picture *picture)
{
    char header[64];
    int size = snprintf(header, sizeof header, "Pf\n%d %d\n%s1.0\n", picture->width,
                        picture->height, LITTLE_ENDIAN_MACHINE ? "-" : "");
    size_t row_size = 4 * (size_t)picture->width;
    bool room = bytes_append(file, header, (size_t)size);
    for (size_t y = (size_t)picture->height; room && y-- > 0;)
        room = bytes_append(file, picture->pixels + y * row_size, row_size);
    return room ? 0 : ENOMEM;
}

int format_encode(struct encoder *encoder, enum format format, const struct picture *picture,
                  int quality)
{
    encoder->png.file.size = 0;
    if (format == FORMAT_PNG)
        return encode_png(encoder, picture);
    if (format == FORMAT_JPEG)
        return encode_jpeg(encoder, picture, quality);
    return (format == FORMAT_NPY ? encode_npy : encode_pfm)(&encoder->png.file, picture);
}

void encoder_destroy(struct encoder *encoder)
{
    png_encoder_destroy(&encoder->png);
    if (encoder->jpeg)
        tjDestroy(encoder->jpeg);
}

/* The size that a header gives a file, or -1. */
static off_t size_due(enum format format, const char *header)
{
    const char *sides =
        format == FORMAT_NPY ? strchr(header + NPY_LEAD_SIZE, '(') : strchr(header, '\n');
    if (!sides)
        return -1;
    char *rest;
    uint16_t one = (uint16_t)strtol(sides + 1, &rest, 10);
    uint16_t other = (uint16_t)strtol(rest + (*rest == ','), &rest, 10);
    const char *end = strchr(rest + (*rest == '\n'), '\n');
    return end ? end + 1 - header + 4 * (off_t)one * other : -1;
}

bool format_is_whole(enum format format, const char *path)
{
    int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return false;
    static const char *const endings[] = {[FORMAT_PNG] = "IEND\xae\x42\x60\x82", "\xff\xd9"};
    char bytes[NPY_HEADER_SIZE + 1] = "";
    off_t size = lseek(file, 0, SEEK_END);
    bool whole;
    if (format < COUNT_OF(endings)) {
        off_t length = (off_t)strlen(endings[format]);
        whole = size > length && pread(file, bytes, (size_t)length, size - length) == length &&
                !strcmp(bytes, endings[format]);
    } else {
        whole = pread(file, bytes, NPY_HEADER_SIZE, 0) > 0 && size == size_due(format, bytes);
    }
    close(file);
    return whole;
}
