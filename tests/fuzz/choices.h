/* The constants that suit each parameter of each call. choices.py writes the table. */
#pragma once

#include "proto/calls/call.h"

struct choices {
    const uint32_t *values;
    size_t count; /* 0 for a parameter that is a plain number. */
};

extern const struct choices choices[OP_COUNT][CALL_MAX_ARGS];
