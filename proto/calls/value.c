#include "proto/calls/value.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#define LOAD(type)                                                                                 \
    __extension__({                                                                                \
        type loaded;                                                                               \
        memcpy(&loaded, (const char *)array + index * sizeof loaded, sizeof loaded);               \
        (double)loaded;                                                                            \
    })

double value_load(enum value_type type, const void *array, size_t index)
{
    switch (type) {
    case TYPE_BYTE:
        return LOAD(int8_t);
    case TYPE_SHORT:
        return LOAD(int16_t);
    case TYPE_USHORT:
        return LOAD(uint16_t);
    case TYPE_INT:
        return LOAD(int32_t);
    case TYPE_UINT:
        return LOAD(uint32_t);
    case TYPE_FLOAT:
        return LOAD(float);
    case TYPE_DOUBLE:
        return LOAD(double);
    default:
        return LOAD(uint8_t);
    }
}

GLint value_round(double value)
{
    return isnan(value) ? 0 : (GLint)CLAMP(round(value), (double)INT_MIN, (double)INT_MAX);
}

/* The inverse of value_normalize, with the tie at 0 settled in favour of 0. */
static GLint color_to_int(double color)
{
    return value_round(floor(color * 2147483647.5));
}

void value_store(enum value_type type, void *array, size_t index, double value, bool color)
{
    if (type == TYPE_BOOLEAN)
        ((GLboolean *)array)[index] = value != 0;
    else if (type == TYPE_FLOAT)
        ((GLfloat *)array)[index] = (GLfloat)value;
    else if (type == TYPE_DOUBLE)
        ((GLdouble *)array)[index] = value;
    else if (type == TYPE_LONG)
        ((int64_t *)array)[index] = color ? color_to_int(value) : value_round(value);
    else
        ((GLint *)array)[index] = color ? color_to_int(value) : value_round(value);
}
