/* The mistakes that can be reported, and the memory of which have been. */
#pragma once

#include "server/explain/explain.h"

enum mistake {
    NO_LIGHT,
    BLACK_LIGHT,
    COLOR_IGNORED,
    MATERIAL_OVERRIDDEN,
    SCALED_NORMALS,
    NO_NORMALS,
    INWARD_NORMALS,
    INTEGER_COLOR,
    COLOR_RANGE,
    SPOT_MISSES_VERTICES,
    WASHED_OUT,
    FAILED_CALL,
};

struct adviser {
    explain_report *report;
    void *user;
    uint64_t reported; /* BIT(mistake) */
};

static inline bool advised(const struct adviser *adviser, enum mistake mistake)
{
    return adviser->reported & BIT(mistake);
}

/* Reports a mistake, unless it has been reported before. */
void advise(struct adviser *adviser, enum mistake mistake, const char *format, ...)
    PRINTF_LIKE(3, 4);

struct enum_name {
    char text[32];
};

/* A lighting constant as a program spells it, or any other in hexadecimal. */
struct enum_name name_of(GLenum value);

/* True in the range of constants that GL keeps for lights, which is far more than eight. */
static inline bool names_a_light(GLenum value)
{
    return value - GL_LIGHT0 < 0x1000;
}
