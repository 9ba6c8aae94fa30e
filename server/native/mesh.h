/* The triangles of a draw that comes again and again, in the form that is quickest to draw: cut
 * into meshlets, each of which has its own copy of just the vertices that it needs, once each, and
 * can often be passed over whole. No pixel changes. */
#pragma once

#include "proto/state/draw.h"
#include "server/native/pool.h"

enum {
    MESHLET_TRIANGLES = 1024
};

/* Where a meshlet's triangles lie and which way they face, in object space. */
struct hull {
    float center[3];
    float radius;  /* NaN if nothing is known. */
    float axis[3]; /* Of a cone that holds every triangle's normal. */
    float cosine;  /* Of the cone's half angle. */
    float girth;   /* No triangle has less of twice its area over its perimeter. */
};

struct meshlet {
    struct hull hull;
    uint32_t count;
    uint32_t vertex_count;
    uint32_t size;     /* In bytes, from `numbers` on. */
    uint32_t *numbers; /* Owned, with the next two in it. Each triangle's place in the draw. */
    uint16_t *corners; /* The first of every triangle, and then the second and the third. */
    float *vertices;   /* The attributes of each in order of slot, and then a spare one. */
};

struct mesh {
    unsigned holders;
    size_t size;     /* In bytes. */
    uint32_t stride; /* Of the vertices, in bytes. */
    float reach;     /* No hull that is known goes further from the origin. */
    uint32_t count;
    struct run *runs; /* Owned. One of GL_TRIANGLES for each meshlet. */
    struct meshlet meshlets[];
};

/* Makes a mesh with one holder from a draw of `count` triangles. If `sorted`, each meshlet is a
 * patch of neighbours, and otherwise the triangles keep their order. NULL if it would need more
 * than `room` bytes, or memory ran out. */
struct mesh *mesh_new(struct pool *pool, const struct draw *draw, uint32_t count, bool sorted,
                      size_t room);

void mesh_release(struct mesh *mesh);

/* Adds a value to a hash. */
static inline uint64_t stir(uint64_t hash, uint64_t value)
{
    hash = (hash ^ value) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 32;
}
