/* The vertex arrays of the Mesa context in use, which it reads in place from the session's memory.
 */
#pragma once

#include "proto/state/objects.h"

/* What one context has of them. All zeros is as it starts. */
struct mesa_arrays {
    uint64_t enabled;
    GLuint divisors[GENERIC_ATTRIBUTES];
    GLuint buffer; /* For positions that have to be copied, or 0. */
};

/* Mesa keeps no more bits. */
#define MESA_MAX_STRIDE INT16_MAX

struct mesa_array {
    const void *data; /* Where element 0 would lie. */
    size_t size;      /* The bytes from there to the end of the last element that is drawn. */
    enum slot slot;
    GLint components;
    GLenum type;
    GLsizei stride;
    GLuint divisor;
    bool normalized;
    bool integer;
};

/* True if mesa_point_at will copy the array, from element 0 on. No shader then sees the numbers of
 * the vertices, so a draw is free to count them from elsewhere. */
bool mesa_copies_array(const struct mesa_array *array);

/* Returns the array's bit for mesa_enable_arrays, or 0 if GL has no such array. If Mesa refuses it,
 * there is a GL error. */
uint64_t mesa_point_at(struct mesa_arrays *arrays, const struct mesa_array *array);

/* Enables these, and disables the rest. */
void mesa_enable_arrays(struct mesa_arrays *arrays, uint64_t bits);
