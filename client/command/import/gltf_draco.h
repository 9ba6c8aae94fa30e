/* The primitives of a glTF file that Draco has compressed. */
#pragma once

#include "client/command/import/gltf_accessor.h"

enum {
    MAX_DRACO_ATTRIBUTES = 8
};

struct draco_mesh {
    struct accessor indices; /* Of triangles. */
    size_t vertex_count;
    struct accessor attributes[MAX_DRACO_ATTRIBUTES]; /* With no data if the stream lacks it. */
};

/* Decodes the attributes with these names, of which any may be NULL. The counts are the stream's,
 * whatever the accessors say. NULL if the primitive is not compressed. */
const struct draco_mesh *gltf_draco(struct gltf *gltf, const json_t *primitive,
                                    const char *const names[MAX_DRACO_ATTRIBUTES]);
