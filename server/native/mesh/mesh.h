/* The triangles of a draw that comes again and again, in the form that is quickest to draw: cut
 * into meshlets, each of which has its own copy of just the vertices that it needs, once each, and
 * can often be passed over whole. No pixel changes. */
#pragma once

#include "server/native/elements.h"
#include "server/native/pool.h"

enum {
    MESHLET_TRIANGLES = 1024,
    MAX_COLUMNS = 32, /* Components of a vertex. */
};

/* Where a meshlet's triangles lie and which way they face, in object space. */
struct bounds {
    float center[3];
    float radius;  /* NaN if nothing is known. */
    float axis[3]; /* Of a cone that holds every triangle's normal. */
    float cosine;  /* Of the cone's half angle. If it is not above 0, there is no cone. */
    float girth;   /* No triangle has less of twice its area over its perimeter. */
};

struct meshlet {
    struct bounds bounds;
    uint32_t count;
    uint32_t vertex_count;
    uint32_t pitch;    /* From one column to the next: whole vectors of any tier. */
    uint32_t size;     /* In bytes, of the next three. */
    float *columns;    /* Owned, with the next two in it. One for each component of a vertex. */
    uint32_t *numbers; /* Each triangle's place in the draw. */
    uint16_t *corners; /* The first of every triangle, and then the second and the third. */
};

struct mesh {
    unsigned holders;
    uint64_t serial; /* No other mesh has ever had it. */
    size_t size;     /* In bytes. */
    uint32_t column_count;
    uint8_t column[SLOT_COUNT]; /* The first of each slot that the draw has. */
    float reach;                /* No bounds that are known go further from the origin. */
    uint32_t count;
    struct run *runs; /* Owned. One of GL_TRIANGLES for each meshlet. */
    struct meshlet meshlets[];
};

/* Makes a mesh with one holder from a draw of `count` triangles. If `sorted`, each meshlet is a
 * cluster of neighbours, and otherwise the triangles keep their order. NULL if it would need more
 * than `room` bytes or MAX_COLUMNS, or memory ran out. */
struct mesh *mesh_new(struct pool *pool, const struct draw *draw, uint32_t count, bool sorted,
                      size_t room);

void mesh_release(struct mesh *mesh);

/* `size` is that of the draw's positions. */
static inline float4 meshlet_position(const struct meshlet *meshlet, unsigned size, size_t vertex)
{
    const float *x = meshlet->columns + vertex;
    size_t pitch = meshlet->pitch;
    return (float4){x[0], size > 1 ? x[pitch] : 0, size > 2 ? x[2 * pitch] : 0,
                    size > 3 ? x[3 * pitch] : 1};
}

/* Adds a value to a hash. */
static inline uint64_t hash_mix(uint64_t hash, uint64_t value)
{
    hash = (hash ^ value) * GOLDEN_MULTIPLIER;
    return hash ^ hash >> 32;
}
