/* The arrays of numbers in a glTF file. */
#pragma once

#include "client/command/import/gltf_file.h"

struct accessor {
    const uint8_t *data;
    size_t stride;
    size_t count;
    size_t components;
    unsigned type; /* As GL names them. */
    bool normalized;
};

/* What an accessor says of its count, components, type and normalizing. */
struct accessor gltf_describe_accessor(const json_t *accessor);

/* NULL if the object has no such key. */
const struct accessor *gltf_accessor(struct gltf *gltf, const json_t *object, const char *key);

/* Replaces as many numbers as an item has, up to `most`. It gives up if there is no such item. */
void accessor_get(const struct accessor *accessor, size_t item, double *numbers, size_t most);
