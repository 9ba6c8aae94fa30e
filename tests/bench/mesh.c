#include "tests/bench/mesh.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/bytes.h"

static float length(const float vector[3])
{
    return sqrtf(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
}

static void fit_unit_sphere(struct mesh *mesh)
{
    struct vertex *end = mesh->vertices + mesh->vertex_count;
    for (unsigned axis = 0; axis < 3; axis++) {
        float low = INFINITY, high = -INFINITY;
        for (struct vertex *vertex = mesh->vertices; vertex < end; vertex++) {
            low = MIN(low, vertex->position[axis]);
            high = MAX(high, vertex->position[axis]);
        }
        for (struct vertex *vertex = mesh->vertices; vertex < end; vertex++)
            vertex->position[axis] -= (low + high) / 2;
    }
    float radius = 0;
    for (struct vertex *vertex = mesh->vertices; vertex < end; vertex++)
        radius = fmaxf(radius, length(vertex->position));
    for (struct vertex *vertex = mesh->vertices; vertex < end; vertex++)
        for (unsigned axis = 0; axis < 3; axis++)
            vertex->position[axis] /= radius;
}

static void make_normals(struct mesh *mesh)
{
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        const uint32_t *corners = mesh->indices + 3 * triangle;
        const float *a = mesh->vertices[corners[0]].position;
        const float *b = mesh->vertices[corners[1]].position;
        const float *c = mesh->vertices[corners[2]].position;
        for (unsigned x = 0; x < 3; x++) {
            unsigned y = (x + 1) % 3, z = (x + 2) % 3;
            float area = (b[y] - a[y]) * (c[z] - a[z]) - (b[z] - a[z]) * (c[y] - a[y]);
            for (unsigned corner = 0; corner < 3; corner++)
                mesh->vertices[corners[corner]].normal[x] += area;
        }
    }
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        float *normal = mesh->vertices[i].normal;
        float size = length(normal);
        for (unsigned axis = 0; axis < 3 && size > 0; axis++)
            normal[axis] /= size;
    }
}

/* Completes a mesh that has its positions and indices, or frees it if it is not `whole`. */
static bool finish(struct mesh *mesh, bool whole)
{
    if (!whole) {
        mesh_destroy(mesh);
        return false;
    }
    fit_unit_sphere(mesh);
    make_normals(mesh);
    return true;
}

bool mesh_init_torus(struct mesh *mesh, unsigned around, unsigned across, double ripple)
{
    size_t cells = (size_t)around * across;
    *mesh = (struct mesh){calloc(cells, sizeof(struct vertex)), calloc(cells, sizeof(uint32_t[6])),
                          cells, 2 * cells};
    if (!mesh->vertices || !mesh->indices)
        return finish(mesh, false);
    for (uint32_t cell = 0; cell < cells; cell++) {
        uint32_t i = cell / across, j = cell % across;
        double u = 2 * M_PI * i / around, v = 2 * M_PI * j / across;
        double tube = 0.55 + ripple * sin(9 * u) * cos(4 * v), reach = 1 + tube * cos(v);
        mesh->vertices[cell] = (struct vertex){
            .position = {(float)(reach * cos(u)), (float)(reach * sin(u)), (float)(tube * sin(v))}};

        uint32_t next_ring = (i + 1) % around * across, next = (j + 1) % across;
        uint32_t corners[6] = {cell, next_ring + j,    next_ring + next,
                               cell, next_ring + next, i * across + next};
        memcpy(mesh->indices + (size_t)6 * cell, corners, sizeof corners);
    }
    return finish(mesh, true);
}

static bool read_vertex(char *text, struct bytes *vertices)
{
    struct vertex vertex = {0};
    for (unsigned axis = 0; axis < 3; axis++)
        vertex.position[axis] = strtof(text, &text);
    return bytes_append(vertices, &vertex, sizeof vertex);
}

/* Adds a face as a fan. A negative number counts back from the newest vertex. */
static bool read_face(char *text, long vertex_count, struct bytes *indices)
{
    uint32_t fan[3] = {0};
    unsigned corners = 0;
    for (long number; (number = strtol(text, &text, 10)); text += strcspn(text, " \t")) {
        long index = number > 0 ? number - 1 : vertex_count + number;
        if (index < 0 || index >= vertex_count)
            return false;
        fan[1] = fan[2];
        fan[corners ? 2 : 0] = (uint32_t)index;
        if (++corners >= 3 && !bytes_append(indices, fan, sizeof fan))
            return false;
    }
    return true;
}

bool mesh_init_obj(struct mesh *mesh, const char *path)
{
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    struct bytes vertices = {0}, indices = {0};
    char *line = NULL;
    size_t capacity = 0;
    bool whole = true;
    while (whole && getline(&line, &capacity, file) > 0) {
        if (!strncmp(line, "v ", 2))
            whole = read_vertex(line + 2, &vertices);
        else if (!strncmp(line, "f ", 2))
            whole = read_face(line + 2, (long)(vertices.size / sizeof(struct vertex)), &indices);
    }
    free(line);
    fclose(file);
    *mesh =
        (struct mesh){(struct vertex *)vertices.data, (uint32_t *)indices.data,
                      vertices.size / sizeof(struct vertex), indices.size / sizeof(uint32_t[3])};
    return finish(mesh, whole && mesh->vertex_count && mesh->triangle_count);
}

void mesh_shuffle(struct mesh *mesh)
{
    unsigned short seed[3] = {1, 2, 3};
    for (size_t left = mesh->triangle_count; left > 1; left--) {
        uint32_t *last = mesh->indices + 3 * (left - 1);
        uint32_t *other = mesh->indices + 3 * ((size_t)nrand48(seed) % left);
        for (unsigned corner = 0; corner < 3; corner++) {
            uint32_t index = last[corner];
            last[corner] = other[corner];
            other[corner] = index;
        }
    }
}

void mesh_destroy(struct mesh *mesh)
{
    free(mesh->vertices);
    free(mesh->indices);
    *mesh = (struct mesh){0};
}
