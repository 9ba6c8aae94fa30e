/* The benchmark's geometry. Every mesh is centred, and fits a sphere of radius 1. */
#pragma once

#include "proto/base/common.h"

struct vertex {
    float position[3];
    float normal[3];
};

struct mesh {
    struct vertex *vertices; /* Owned. */
    uint32_t *indices;       /* Owned: three for each triangle. */
    size_t vertex_count;
    size_t triangle_count;
};

/* A torus of 2 * around * across triangles, whose tube swells and narrows by `ripple`. */
bool mesh_init_torus(struct mesh *mesh, unsigned around, unsigned across, double ripple);

/* The positions and faces of an OBJ file, in the file's order, with smooth normals. */
bool mesh_init_obj(struct mesh *mesh, const char *path);

/* Puts the triangles in a random order, which is the same on every run. */
void mesh_shuffle(struct mesh *mesh);

void mesh_destroy(struct mesh *mesh);
