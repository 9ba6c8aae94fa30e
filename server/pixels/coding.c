#include "server/pixels/coding.h"

#include <math.h>
#include <string.h>

#include "proto/calls/image.h"

#define DEPTH24_RANGE 16777215.0

enum {
    Z = SWIZZLE_ZERO,
    W = SWIZZLE_ONE,
};

struct components components_of(GLenum format)
{
    static const struct {
        GLenum format;
        struct components components;
    } formats[] = {
        {GL_RGBA, {4, {{0, 1, 2, 3}}, {{0, 1, 2, 3}}}},
        {GL_RGB, {3, {{0, 1, 2, W}}, {{0, 1, 2}}}},
        {GL_BGRA, {4, {{2, 1, 0, 3}}, {{2, 1, 0, 3}}}},
        {GL_BGR, {3, {{2, 1, 0, W}}, {{2, 1, 0}}}},
        {GL_ABGR_EXT, {4, {{3, 2, 1, 0}}, {{3, 2, 1, 0}}}},
        {GL_RG, {2, {{0, 1, Z, W}}, {{0, 1}}}},
        {GL_RED, {1, {{0, Z, Z, W}}, {{0}}}},
        {GL_GREEN, {1, {{Z, 0, Z, W}}, {{1}}}},
        {GL_BLUE, {1, {{Z, Z, 0, W}}, {{2}}}},
        {GL_ALPHA, {1, {{Z, Z, Z, 0}}, {{3}}}},
        {GL_LUMINANCE, {1, {{0, 0, 0, W}}, {{0}}}},
        {GL_LUMINANCE_ALPHA, {2, {{0, 0, 0, 1}}, {{0, 3}}}},
        {GL_INTENSITY, {1, {{0, 0, 0, 0}}, {{0}}}},
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (formats[i].format == format)
            return formats[i].components;
    return (struct components){0};
}

size_t coding_size(struct coding coding, size_t count)
{
    struct image_layout layout;
    image_describe(&layout, (GLint[]){1, 1, 1}, coding.format, coding.type);
    return image_row_size(&layout, count);
}

/* A type that holds a whole colour in one element. */
struct packing {
    GLenum type;
    uint8_t size;
    uint8_t bits[4];  /* Of each component... */
    uint8_t shift[4]; /* ...and below it. */
};

static const struct packing *packing_of(GLenum type)
{
    static const struct packing packings[] = {
        {GL_UNSIGNED_BYTE_3_3_2, 1, {3, 3, 2}, {5, 2, 0}},
        {GL_UNSIGNED_BYTE_2_3_3_REV, 1, {3, 3, 2}, {0, 3, 6}},
        {GL_UNSIGNED_SHORT_5_6_5, 2, {5, 6, 5}, {11, 5, 0}},
        {GL_UNSIGNED_SHORT_5_6_5_REV, 2, {5, 6, 5}, {0, 5, 11}},
        {GL_UNSIGNED_SHORT_4_4_4_4, 2, {4, 4, 4, 4}, {12, 8, 4, 0}},
        {GL_UNSIGNED_SHORT_4_4_4_4_REV, 2, {4, 4, 4, 4}, {0, 4, 8, 12}},
        {GL_UNSIGNED_SHORT_5_5_5_1, 2, {5, 5, 5, 1}, {11, 6, 1, 0}},
        {GL_UNSIGNED_SHORT_1_5_5_5_REV, 2, {5, 5, 5, 1}, {0, 5, 10, 15}},
        {GL_UNSIGNED_INT_8_8_8_8, 4, {8, 8, 8, 8}, {24, 16, 8, 0}},
        {GL_UNSIGNED_INT_8_8_8_8_REV, 4, {8, 8, 8, 8}, {0, 8, 16, 24}},
        {GL_UNSIGNED_INT_10_10_10_2, 4, {10, 10, 10, 2}, {22, 12, 2, 0}},
        {GL_UNSIGNED_INT_2_10_10_10_REV, 4, {10, 10, 10, 2}, {0, 10, 20, 30}},
    };
    for (size_t i = 0; i < COUNT_OF(packings); i++)
        if (packings[i].type == type)
            return &packings[i];
    return NULL;
}

static float float_of_half(uint16_t half)
{
    int exponent = half >> 10 & 31;
    float fraction = (float)(half & 1023);
    float size = exponent == 31 ? (fraction ? NAN : INFINITY)
                 : exponent     ? ldexpf(1024 + fraction, exponent - 25)
                                : ldexpf(fraction, -24);
    return half >> 15 ? -size : size;
}

static uint16_t half_of_float(float value)
{
    float size = fabsf(value);
    uint16_t sign = signbit(value) ? 0x8000 : 0;
    if (!(size < 65520))
        return sign | (isnan(size) ? 0x7e00 : 0x7c00);
    int exponent = size < 0x1p-14F ? -14 : ilogbf(size);
    /* The leading bit of the mantissa, or its carry, adds to the exponent. */
    return sign | (uint16_t)(((exponent + 14) << 10) + lrintf(ldexpf(size, 10 - exponent)));
}

/* The whole number that stands for 1. A signed type has an exact 0, as on llvmpipe. */
static double range_of(enum value_type type)
{
    static const double ranges[TYPE_NONE + 1] = {INT8_MAX,   UINT8_MAX, INT16_MAX,
                                                 UINT16_MAX, INT32_MAX, UINT32_MAX};
    return ranges[type];
}

/* Elements of the program's need not be aligned. Both ends are little-endian. */
static uint32_t load_word(const void *array, size_t size, size_t index)
{
    uint32_t word = 0;
    if (size == 4)
        memcpy(&word, (const uint8_t *)array + 4 * index, 4);
    else if (size == 2)
        memcpy(&word, (const uint8_t *)array + 2 * index, 2);
    else
        word = ((const uint8_t *)array)[index];
    return word;
}

static void store_word(void *array, size_t size, size_t index, uint32_t word)
{
    if (size == 4)
        memcpy((uint8_t *)array + 4 * index, &word, 4);
    else if (size == 2)
        memcpy((uint8_t *)array + 2 * index, &word, 2);
    else
        ((uint8_t *)array)[index] = (uint8_t)word;
}

static inline float load_fraction(GLenum type, const void *array, size_t index)
{
    float value;
    if (type == GL_UNSIGNED_BYTE)
        return (float)load_word(array, 1, index) / UINT8_MAX;
    if (type == GL_FLOAT)
        return *(float *)memcpy(&value, (const uint8_t *)array + 4 * index, 4);
    if (type == GL_HALF_FLOAT_ARB)
        return float_of_half((uint16_t)load_word(array, 2, index));
    enum value_type whole = value_type_of(type);
    return (float)fmax(value_load(whole, array, index) / range_of(whole), -1);
}

static inline void store_fraction(GLenum type, void *array, size_t index, float value)
{
    if (type == GL_UNSIGNED_BYTE) {
        store_word(array, 1, index, (uint32_t)lrintf(clamp_fraction(value) * UINT8_MAX));
    } else if (type == GL_FLOAT) {
        memcpy((uint8_t *)array + 4 * index, &value, 4);
    } else if (type == GL_HALF_FLOAT_ARB) {
        store_word(array, 2, index, half_of_float(value));
    } else {
        enum value_type whole = value_type_of(type);
        bool negative = value < 0 && whole != TYPE_USHORT && whole != TYPE_UINT;
        double fraction = negative ? -clamp_fraction(-value) : clamp_fraction(value);
        store_word(array, value_size(whole), index, (uint32_t)llrint(fraction * range_of(whole)));
    }
}

static uint32_t load_index(GLenum type, const void *array, size_t index)
{
    if (type == GL_BITMAP)
        return load_word(array, 1, index / 8) >> (7 - index % 8) & 1;
    if (type == GL_FLOAT || type == GL_HALF_FLOAT_ARB)
        return (uint32_t)value_round(truncf(load_fraction(type, array, index)));
    return (uint32_t)(int64_t)value_load(value_type_of(type), array, index);
}

static void store_index(GLenum type, void *array, size_t at, uint32_t index)
{
    if (type == GL_BITMAP) {
        uint32_t before = at % 8 ? load_word(array, 1, at / 8) : 0;
        store_word(array, 1, at / 8, before | (index & 1) << (7 - at % 8));
    } else if (type == GL_FLOAT || type == GL_HALF_FLOAT_ARB) {
        store_fraction(type, array, at, (float)index);
    } else {
        enum value_type whole = value_type_of(type);
        store_word(array, value_size(whole), at, index & (uint32_t)range_of(whole));
    }
}

static float field_fraction(uint32_t field, unsigned bits, bool for_bytes)
{
    const uint32_t range = (1U << bits) - 1;
    if (!for_bytes || bits >= 8)
        return (float)(field & range) / (float)range;
    uint32_t repeated = (field & range) << (8 - bits);
    for (; bits < 8; bits *= 2)
        repeated |= repeated >> bits;
    return (float)repeated / UINT8_MAX;
}

static void unpack_colors(struct coding coding, union wide_pixel *out, const void *in, size_t count,
                          bool for_bytes)
{
    const struct components components = components_of(coding.format);
    const struct packing *packing = packing_of(coding.type);
    for (size_t i = 0; i < count; i++) {
        float values[SWIZZLE_ONE + 1] = {[SWIZZLE_ONE] = 1};
        for (unsigned c = 0; packing && c < components.count; c++)
            values[c] = field_fraction(load_word(in, packing->size, i) >> packing->shift[c],
                                       packing->bits[c], for_bytes);
        for (unsigned c = 0; !packing && c < components.count; c++)
            values[c] = load_fraction(coding.type, in, i * components.count + c);
        for (unsigned c = 0; c < 4; c++)
            out[i].color[c] = values[components.unpacking.from[c]];
    }
}

static void pack_colors(struct coding coding, void *out, const union wide_pixel *in, size_t count)
{
    const struct components components = components_of(coding.format);
    const struct packing *packing = packing_of(coding.type);
    for (size_t i = 0; i < count; i++) {
        uint32_t word = 0;
        for (unsigned c = 0; c < components.count; c++) {
            float value = in[i].color[components.packing.from[c]];
            if (packing)
                word |= (uint32_t)lrintf(clamp_fraction(value) * ((1 << packing->bits[c]) - 1))
                        << packing->shift[c];
            else
                store_fraction(coding.type, out, i * components.count + c, value);
        }
        if (packing)
            store_word(out, packing->size, i, word);
    }
}

void coding_unpack(struct coding coding, union wide_pixel *out, const void *in, size_t count,
                   bool for_bytes)
{
    if (components_of(coding.format).count) {
        unpack_colors(coding, out, in, count, for_bytes);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        out[i] = (union wide_pixel){0};
        if (coding.type == GL_UNSIGNED_INT_24_8) {
            out[i].depth = (float)((load_word(in, 4, i) >> 8) / DEPTH24_RANGE);
            out[i].index = load_word(in, 4, i) & UINT8_MAX;
        } else if (coding.format == GL_DEPTH_STENCIL) {
            out[i].depth = load_fraction(GL_FLOAT, in, 2 * i);
            out[i].index = load_word(in, 4, 2 * i + 1) & UINT8_MAX;
        } else if (coding.format == GL_DEPTH_COMPONENT) {
            out[i].depth = load_fraction(coding.type, in, i);
        } else {
            out[i].index = load_index(coding.type, in, i);
        }
    }
}

static uint32_t depth24_of(float depth)
{
    return (uint32_t)(clamp_fraction(depth) * DEPTH24_RANGE + 0.5);
}

void coding_pack(struct coding coding, void *out, const union wide_pixel *in, size_t count)
{
    if (components_of(coding.format).count) {
        pack_colors(coding, out, in, count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        if (coding.type == GL_UNSIGNED_INT_24_8) {
            store_word(out, 4, i, depth24_of(in[i].depth) << 8 | (in[i].index & UINT8_MAX));
        } else if (coding.format == GL_DEPTH_STENCIL) {
            store_fraction(GL_FLOAT, out, 2 * i, in[i].depth);
            store_word(out, 4, 2 * i + 1, in[i].index & UINT8_MAX);
        } else if (coding.format == GL_DEPTH_COMPONENT) {
            store_fraction(coding.type, out, i, in[i].depth);
        } else {
            store_index(coding.type, out, i, in[i].index);
        }
    }
}
