/* Adds the primitives of a glTF mesh to the model, in their default pose. */
#pragma once

#include "client/command/import/gltf_file.h"
#include "client/command/import/transform.h"

/* One showing of a mesh. */
struct instance {
    const json_t *mesh;
    uint32_t object;
    struct transform transform;
    const json_t *weights;          /* Of its morph targets. */
    const struct transform *joints; /* Its skin's, which take the place of the transform. */
    size_t joint_count;
};

/* Adds what the mesh says that it has to the counts of primitives and of vertices. */
void gltf_count_mesh(const struct gltf *gltf, const json_t *mesh, double times, double counts[2]);

void gltf_add_instance(struct gltf *gltf, const struct instance *instance);
