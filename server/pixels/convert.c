#include "server/pixels/convert.h"

#include <string.h>

#include "server/pixels/transfer.h"

/* So many pixels are wide at a time. A row of bits can be cut there. */
#define SPAN 256

#define INLINE static inline __attribute__((always_inline))

static const struct swizzle unchanged = {{0, 1, 2, 3}};

static struct swizzle swizzle_then(struct swizzle first, struct swizzle second)
{
    for (unsigned c = 0; c < 4; c++)
        if (second.from[c] < SWIZZLE_ZERO)
            second.from[c] = first.from[second.from[c]];
    return second;
}

/* An image holds its channels as a texture unit sees them, and gives luminance back in R alone. */
static struct swizzle reading_swizzle(GLenum base)
{
    if (base != GL_LUMINANCE && base != GL_LUMINANCE_ALPHA && base != GL_INTENSITY)
        return unchanged;
    return (struct swizzle){
        {0, SWIZZLE_ZERO, SWIZZLE_ZERO, base == GL_LUMINANCE_ALPHA ? 3 : SWIZZLE_ONE}};
}

static struct swizzle storing_swizzle(GLenum base)
{
    struct components components = components_of(base);
    return components.count ? swizzle_then(components.packing, components.unpacking) : unchanged;
}

static bool transfers(const struct conversion *how)
{
    bool is_color = components_of(how->to.format).count;
    return how->transfer && transfer_changes(how->transfer, how->from.format) &&
           (is_color || transfer_changes(how->transfer, how->to.format));
}

static bool sums(const struct conversion *how)
{
    return how->sums_luminance &&
           (how->to.format == GL_LUMINANCE || how->to.format == GL_LUMINANCE_ALPHA);
}

static bool is_bytes(struct coding coding)
{
    return components_of(coding.format).count &&
           (coding.type == GL_UNSIGNED_BYTE || coding.type == GL_UNSIGNED_INT_8_8_8_8_REV);
}

/* For each component that comes out, the one that goes in. Those past the last are unchanged. */
static struct swizzle whole_swizzle(const struct conversion *how)
{
    struct components to = components_of(how->to.format);
    struct swizzle swizzle = components_of(how->from.format).unpacking;
    swizzle = swizzle_then(swizzle, reading_swizzle(how->read_base));
    swizzle = swizzle_then(swizzle_then(swizzle, storing_swizzle(how->stored_base)), to.packing);
    for (unsigned c = to.count; c < 4; c++)
        swizzle.from[c] = (uint8_t)c;
    return swizzle;
}

bool conversion_is_copy(const struct conversion *how)
{
    if (transfers(how) || sums(how))
        return false;
    if (!components_of(how->from.format).count)
        return how->from.format == how->to.format && how->from.type == GL_UNSIGNED_INT_24_8 &&
               how->to.type == GL_UNSIGNED_INT_24_8;
    bool alike = is_bytes(how->from) ? is_bytes(how->to)
                                     : how->from.type == how->to.type && how->keeps_range;
    struct swizzle swizzle = whole_swizzle(how);
    return alike && components_of(how->from.format).count == components_of(how->to.format).count &&
           memcmp(&swizzle, &unchanged, sizeof swizzle) == 0;
}

/* Each byte is shifted into its place, which the compiler can do for a vector of pixels at once. */
INLINE void move_bytes(struct swizzle swizzle, size_t count, uint8_t *restrict out, size_t out_size,
                       const uint8_t *restrict in, size_t in_size)
{
    uint32_t ones = 0;
    uint32_t masks[4];
    for (unsigned c = 0; c < 4; c++) {
        ones |= swizzle.from[c] == SWIZZLE_ONE ? 0xffU << 8 * c : 0;
        masks[c] = swizzle.from[c] < SWIZZLE_ZERO ? 0xff : 0;
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t word = 0;
        if (in_size == 3 && i + 1 < count)
            memcpy(&word, in + i * in_size, 4);
        else
            memcpy(&word, in + i * in_size, in_size);
        uint32_t moved = ones;
#pragma GCC unroll 4
        for (unsigned c = 0; c < out_size; c++)
            moved |= (word >> 8 * (swizzle.from[c] % 4) & masks[c]) << 8 * c;
        memcpy(out + i * out_size, &moved, out_size);
    }
}

static void convert_bytes(struct swizzle swizzle, size_t count, uint8_t *out, size_t out_size,
                          const uint8_t *in, size_t in_size)
{
    if (in_size == 4 && out_size == 4)
        move_bytes(swizzle, count, out, 4, in, 4);
    else if (in_size == 3 && out_size == 4)
        move_bytes(swizzle, count, out, 4, in, 3);
    else if (in_size == 1 && out_size == 4)
        move_bytes(swizzle, count, out, 4, in, 1);
    else if (in_size == 4 && out_size == 3)
        move_bytes(swizzle, count, out, 3, in, 4);
    else
        move_bytes(swizzle, count, out, out_size, in, in_size);
}

static void swizzle_pixels(struct swizzle swizzle, union wide_pixel *pixels, size_t count)
{
    for (size_t i = 0; memcmp(&swizzle, &unchanged, sizeof swizzle) != 0 && i < count; i++) {
        float values[SWIZZLE_ONE + 1] = {[SWIZZLE_ONE] = 1};
        memcpy(values, pixels[i].color, sizeof pixels[i].color);
        for (unsigned c = 0; c < 4; c++)
            pixels[i].color[c] = values[swizzle.from[c]];
    }
}

static void convert_span(const struct conversion *how, size_t count, void *out, const void *in)
{
    union wide_pixel pixels[SPAN];
    bool is_color = components_of(how->to.format).count;
    coding_unpack(how->from, pixels, in, count, is_bytes(how->to) && !transfers(how));
    swizzle_pixels(reading_swizzle(how->read_base), pixels, count);
    if (transfers(how))
        transfer_pixels(how->transfer, how->from.format, pixels, count);
    swizzle_pixels(storing_swizzle(how->stored_base), pixels, count);
    for (size_t i = 0; sums(how) && i < count; i++)
        pixels[i].color[0] += pixels[i].color[1] + pixels[i].color[2];
    for (size_t i = 0; is_color && !how->keeps_range && i < count; i++)
        for (unsigned c = 0; c < 4; c++)
            pixels[i].color[c] = clamp_fraction(pixels[i].color[c]);
    for (size_t i = 0; !is_color && how->from.format != GL_STENCIL_INDEX && i < count; i++)
        pixels[i].depth = clamp_fraction(pixels[i].depth);
    coding_pack(how->to, out, pixels, count);
}

void convert_rows(const struct conversion *how, size_t width, size_t height, void *out,
                  size_t out_stride, const void *in, size_t in_stride)
{
    const bool copies = conversion_is_copy(how);
    const bool bytes = is_bytes(how->from) && is_bytes(how->to) && !transfers(how) && !sums(how);
    const struct swizzle swizzle = whole_swizzle(how);
    const size_t out_span = coding_size(how->to, SPAN);
    const size_t in_span = coding_size(how->from, SPAN);
    for (size_t y = 0; y < height; y++) {
        uint8_t *to = (uint8_t *)out + y * out_stride;
        const uint8_t *from = (const uint8_t *)in + y * in_stride;
        if (copies)
            memcpy(to, from, in_span / SPAN * width);
        else if (bytes)
            convert_bytes(swizzle, width, to, out_span / SPAN, from, in_span / SPAN);
        else
            for (size_t x = 0; x < width; x += SPAN, to += out_span, from += in_span)
                convert_span(how, MIN(width - x, SPAN), to, from);
    }
}
