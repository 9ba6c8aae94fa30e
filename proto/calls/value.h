/* GL's number types, and its conversions between them. */
#pragma once

#include <farlight_gl.h>

#include "proto/base/common.h"

enum value_type {
    TYPE_BYTE,
    TYPE_UBYTE,
    TYPE_SHORT,
    TYPE_USHORT,
    TYPE_INT,
    TYPE_UINT,
    TYPE_FLOAT,
    TYPE_DOUBLE,
    TYPE_BOOLEAN,
    TYPE_CHAR,
    TYPE_LONG, /* 64 bits, only as the output of a query. */
    TYPE_NONE,
};

/* The type that GL_BYTE to GL_FLOAT or GL_DOUBLE names, or TYPE_NONE. */
static inline enum value_type value_type_of(GLenum name)
{
    if (name >= GL_BYTE && name <= GL_FLOAT)
        return (enum value_type)(name - GL_BYTE);
    return name == GL_DOUBLE ? TYPE_DOUBLE : TYPE_NONE;
}

static inline GLenum value_type_name(enum value_type type)
{
    return type == TYPE_DOUBLE ? GL_DOUBLE : GL_BYTE + (GLenum)type;
}

static inline size_t value_size(enum value_type type)
{
    static const uint8_t sizes[TYPE_NONE + 1] = {1, 1, 2, 2, 4, 4, 4, 8, 1, 1, 8, 0};
    return sizes[type];
}

/* Maps a whole number's range onto [0, 1], or onto [-1, 1] if it is signed. */
static inline float value_normalize(enum value_type type, double value)
{
    if (type > TYPE_UINT)
        return (float)value;
    double range = (double)(BIT(8 * value_size(type)) - 1);
    bool is_signed = type == TYPE_BYTE || type == TYPE_SHORT || type == TYPE_INT;
    return (float)((is_signed ? 2 * value + 1 : value) / range);
}

/* Reads element `index` of an array, which need not be aligned. */
double value_load(enum value_type type, const void *array, size_t index);

/* The nearest int, saturating. NaN gives 0. */
GLint value_round(double value);

/* Writes a query's answer as a boolean, int, float or double. A `color` that goes to an int has
 * [-1, 1] mapped onto the whole range. */
void value_store(enum value_type type, void *array, size_t index, double value, bool color);
