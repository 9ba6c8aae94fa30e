/* Reduces the materials of a glTF file to what fixed-function lighting shows. */
#pragma once

#include "client/command/import/gltf_file.h"

/* How an image lies on a mesh. */
struct mapping {
    size_t set; /* Of texture coordinates. */
    double rows[2][3];
};

struct gltf_material {
    struct material material;
    struct mapping mapping;
    float tint[3]; /* As amounts of light. Vertex colours are multiplied by it, */
    float share;   /* and by this once they are as a screen shows them. */
};

/* `source` is NULL for a primitive that has none. */
const struct gltf_material *gltf_material(struct gltf *gltf, const json_t *source);
