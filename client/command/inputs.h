/* The files that a render is given, with the folders among them opened up. */
#pragma once

#include "proto/base/bytes.h"

struct input {
    char *path;     /* Owned. */
    char *name;     /* Owned. It names the input's pictures, and no other input has it. */
    bool contested; /* Which input gets the name depends on their order. */
};

struct inputs {
    struct input *items; /* Owned. */
    size_t count;
    bool batch;  /* Several were given, or a folder. */
    bool flawed; /* A folder gave nothing, which was said. */
};

/* `operands` ends with NULL. False after a complaint. The inputs are to be destroyed either way. */
bool inputs_init(struct inputs *inputs, char *const *operands, bool recursive);
void inputs_destroy(struct inputs *inputs);
