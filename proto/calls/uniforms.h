/* The types of a program's variables, and what each glUniform call gives. */
#pragma once

#include "proto/calls/call.h"

enum uniform_kind {
    UNIFORM_FLOAT,
    UNIFORM_INT,
    UNIFORM_UINT,
    UNIFORM_BOOL,
    UNIFORM_SAMPLER,
};

struct uniform_type {
    GLenum name;
    uint8_t kind;
    uint8_t columns; /* 1 for all but a matrix. */
    uint8_t rows;
};

/* NULL for a type that no offered version has. */
const struct uniform_type *uniform_type_of(GLenum name);

/* Sets the type of the values that a call gives a uniform. False if it is no glUniform call. */
bool uniform_type_given(const struct call *call, struct uniform_type *type);

/* The length of a variable's name without the "[0]" that ends an array's. */
size_t variable_stem_length(const char *name);
