#include "proto/codec/pixels.h"

#include <string.h>
#include <wchar.h>

#ifdef __x86_64__
#include <immintrin.h>
#endif

enum {
    VECTOR_SIZE = 16,
    GROUP = 4,      /* The pixels that one shuffle moves. */
    LINE = 16,      /* The pixels in a cache line, at most. */
    NO_BYTE = 0x80, /* In a shuffle: gives zero. */
};

/* Which of R, G, B and A each byte of a pixel holds. */
static const struct layout {
    uint8_t size;
    uint8_t channels[4];
} layouts[] = {
    [PIXELS_RGBA] = {4, {0, 1, 2, 3}}, [PIXELS_BGRA] = {4, {2, 1, 0, 3}},
    [PIXELS_ARGB] = {4, {3, 0, 1, 2}}, [PIXELS_RGB] = {3, {0, 1, 2}},
    [PIXELS_BGR] = {3, {2, 1, 0}},     [PIXELS_565] = {2, {0}},
};

/* Byte i of a group of pixels is the source's byte picks[i], or else constants[i]. */
struct shuffle {
    size_t from_size;
    size_t to_size;
    ptrdiff_t to_stride;
    uint8_t picks[VECTOR_SIZE];
    uint8_t constants[VECTOR_SIZE];
};

typedef void row_mover(uint8_t *to, const uint8_t *from, size_t count,
                       const struct shuffle *shuffle);

unsigned pixel_size(enum pixel_format format)
{
    return layouts[format].size;
}

static struct shuffle plan_shuffle(const struct pixel_target *target,
                                   const struct pixel_source *source)
{
    const struct layout *layout = &layouts[target->format];
    struct shuffle shuffle = {
        .from_size = source->channels, .to_size = layout->size, .to_stride = target->stride};
    for (unsigned pixel = 0, at = 0; pixel < GROUP; pixel++) {
        for (unsigned byte = 0; byte < layout->size; byte++, at++) {
            unsigned channel = layout->channels[byte];
            bool present = channel < source->channels;
            shuffle.picks[at] = present ? pixel * source->channels + channel : NO_BYTE;
            shuffle.constants[at] = present ? 0 : source->alpha;
        }
    }
    return shuffle;
}

static void copy_row(uint8_t *to, const uint8_t *from, size_t count, const struct shuffle *shuffle)
{
    memcpy(to, from, count * shuffle->to_size);
}

static void shuffle_row(uint8_t *to, const uint8_t *from, size_t count,
                        const struct shuffle *shuffle)
{
    for (; count > 0; count--, from += shuffle->from_size)
        for (size_t i = 0; i < shuffle->to_size; i++)
            *to++ = shuffle->picks[i] == NO_BYTE ? shuffle->constants[i] : from[shuffle->picks[i]];
}

#ifdef __x86_64__
__attribute__((target("ssse3"))) static inline void shuffle_group(uint8_t *to, const uint8_t *from,
                                                                  __m128i picks, __m128i constants)
{
    __m128i group = _mm_loadu_si128((const void *)from);
    _mm_storeu_si128((void *)to, _mm_shuffle_epi8(group, picks) | constants);
}

/* A vector reaches past a group of three-byte pixels, so the row's last group is moved in two
 * pieces, which stay inside it. The CPU cannot foresee the jump to the next row, so it is told. */
__attribute__((target("ssse3"))) static void
shuffle_row_ssse3(uint8_t *to, const uint8_t *from, size_t count, const struct shuffle *shuffle)
{
    __m128i picks = _mm_loadu_si128((const void *)shuffle->picks);
    __m128i constants = _mm_loadu_si128((const void *)shuffle->constants);
    size_t from_step = GROUP * shuffle->from_size;
    size_t to_step = GROUP * shuffle->to_size;
    ptrdiff_t to_stride = shuffle->to_stride;
    for (; count >= LINE + 2; count -= LINE) {
        __builtin_prefetch(to + to_stride, 1);
        for (int i = 0; i < LINE / GROUP; i++, from += from_step, to += to_step)
            shuffle_group(to, from, picks, constants);
    }
    for (; count >= GROUP + 2; count -= GROUP, from += from_step, to += to_step)
        shuffle_group(to, from, picks, constants);
    if (count >= GROUP) {
        __m128i start = _mm_loadl_epi64((const void *)from);
        __m128i end = from_step == VECTOR_SIZE ? _mm_loadl_epi64((const void *)(from + 8))
                                               : _mm_loadu_si32(from + 8);
        __m128i group = _mm_shuffle_epi8(_mm_unpacklo_epi64(start, end), picks) | constants;
        _mm_storel_epi64((void *)to, group);
        if (to_step == VECTOR_SIZE)
            _mm_storel_epi64((void *)(to + 8), _mm_srli_si128(group, 8));
        else
            _mm_storeu_si32(to + 8, _mm_srli_si128(group, 8));
        count -= GROUP;
        from += from_step;
        to += to_step;
    }
    shuffle_row(to, from, count, shuffle);
}
#endif

static unsigned narrow(unsigned value, unsigned most)
{
    return (value * most + 127) / 255;
}

static void pack_565_row(uint8_t *to, const uint8_t *from, size_t count,
                         const struct shuffle *shuffle)
{
    for (; count > 0; count--, from += shuffle->from_size, to += sizeof(uint16_t)) {
        uint16_t word = narrow(from[0], 31) << 11 | narrow(from[1], 63) << 5 | narrow(from[2], 31);
        memcpy(to, &word, sizeof word);
    }
}

static row_mover *choose_mover(enum pixel_format format, unsigned channels)
{
    if (format == (channels == 4 ? PIXELS_RGBA : PIXELS_RGB))
        return copy_row;
    if (format == PIXELS_565)
        return pack_565_row;
#ifdef __x86_64__
    if (__builtin_cpu_supports("ssse3"))
        return shuffle_row_ssse3;
#endif
    return shuffle_row;
}

static uint8_t *row_start(const struct pixel_target *target, struct rectangle area, uint32_t row)
{
    return target->top_row + (ptrdiff_t)(area.y + row) * target->stride +
           (size_t)area.x * pixel_size(target->format);
}

void pixels_copy(const struct pixel_target *target, struct rectangle area,
                 const struct pixel_source *source)
{
    struct shuffle shuffle = plan_shuffle(target, source);
    row_mover *move = choose_mover(target->format, source->channels);
    for (uint32_t row = 0; row < area.height; row++)
        move(row_start(target, area, row), source->top_row + (ptrdiff_t)row * source->stride,
             area.width, &shuffle);
}

void pixels_fill(const struct pixel_target *target, struct rectangle area, uint32_t color)
{
    const uint8_t channels[] = {color, color >> 8, color >> 16, color >> 24};
    pixels_copy(target, (struct rectangle){area.x, area.y, 1, 1},
                &(struct pixel_source){.top_row = channels, .channels = 4});
    uint8_t *first = row_start(target, area, 0);
    if (pixel_size(target->format) == sizeof(wchar_t) &&
        ((uintptr_t)first | (uintptr_t)target->stride) % sizeof(wchar_t) == 0) {
        wchar_t pixel;
        memcpy(&pixel, first, sizeof pixel);
        for (uint32_t row = 0; row < area.height; row++)
            wmemset((wchar_t *)row_start(target, area, row), pixel, area.width);
        return;
    }
    size_t size = (size_t)area.width * pixel_size(target->format);
    for (size_t filled = pixel_size(target->format); filled < size; filled *= 2)
        memcpy(first + filled, first, MIN(filled, size - filled));
    for (uint32_t row = 1; row < area.height; row++)
        memcpy(row_start(target, area, row), first, size);
}
