/* The JSON of a glTF or GLB file, and the bytes that it refers to. What is missing or lies out of
 * range ends the import. */
#pragma once

#include <jansson.h>

#include "client/command/import/builder.h"

/* Bytes that belong to something else. */
struct span {
    const uint8_t *data;
    size_t size;
};

struct gltf {
    struct builder *builder;
    const char *path;
    json_t *tree;
    struct bytes contents; /* Of a GLB file. */
    struct span chunk;     /* Its buffer. */
    struct map known;      /* What has been made of the tree's objects, by their addresses. */
};

/* False if it is of glTF 1.0. */
bool gltf_open(struct gltf *gltf, const char *path);

/* The place in `known` for an object: `size` bytes, which are zero if it is `fresh`. */
void *gltf_memo(struct gltf *gltf, const json_t *object, size_t size, bool *fresh);

/* The item of one of the file's arrays that a number refers to, or NULL if there is no number. */
json_t *gltf_item(const struct gltf *gltf, const char *array, const json_t *number);

/* The same for the number that an object has under a key. */
json_t *gltf_follow(const struct gltf *gltf, const json_t *object, const char *key,
                    const char *array);

json_t *gltf_extension(const json_t *object, const char *name);
double gltf_number(const json_t *object, const char *key, double otherwise);

/* A count or an offset, which is 0 by default. */
size_t gltf_size(const json_t *object, const char *key);

/* Replaces as many numbers as an array has, up to `most`. */
void gltf_numbers(const json_t *object, const char *key, double *numbers, size_t most);

bool gltf_says(const json_t *object, const char *key, const char *text);

/* Reads a file, or the data in the URI itself. False if that is missing. */
bool gltf_load_uri(const struct gltf *gltf, const char *uri, struct bytes *contents);

/* The bytes of a buffer view, which are decoded if meshopt has compressed them. */
struct span gltf_view(struct gltf *gltf, const json_t *view);
