/* Geometry as both engines take it: arrays of attributes, and runs of primitives over them. */
#pragma once

#include "proto/calls/value.h"

enum {
    TEXTURE_UNITS = 8,
    GENERIC_ATTRIBUTES = 16,
};

enum material_property {
    MATERIAL_AMBIENT,
    MATERIAL_DIFFUSE,
    MATERIAL_SPECULAR,
    MATERIAL_EMISSION,
    MATERIAL_SHININESS,
    MATERIAL_PROPERTIES,
};

/* The attributes of a vertex. The numbers are part of the wire protocol. */
enum slot {
    SLOT_POSITION,
    SLOT_NORMAL,
    SLOT_COLOR,
    SLOT_SECONDARY_COLOR,
    SLOT_FOG,
    SLOT_EDGE_FLAG,
    SLOT_INDEX,
    SLOT_TEXCOORD,
    /* Generic attribute i is SLOT_GENERIC + i - 1, because attribute 0 is the position. */
    SLOT_GENERIC = SLOT_TEXCOORD + TEXTURE_UNITS,
    /* glMaterial between vertices: the front's properties and then the back's. */
    SLOT_MATERIAL = SLOT_GENERIC + GENERIC_ATTRIBUTES - 1,
    SLOT_COUNT = SLOT_MATERIAL + 2 * MATERIAL_PROPERTIES,
    /* What slot_at gives for a unit or an attribute that does not exist. */
    SLOT_BAD_UNIT = SLOT_COUNT,
    SLOT_BAD_GENERIC,
};

#define MATERIAL_SLOTS (BIT(SLOT_COUNT) - BIT(SLOT_MATERIAL))

/* The slot of texture unit `which` (GL_TEXTURE0 + i) or of generic attribute `which`. */
static inline enum slot slot_at(enum slot family, GLuint which)
{
    if (family == SLOT_TEXCOORD)
        return which - GL_TEXTURE0 < TEXTURE_UNITS ? family + which - GL_TEXTURE0 : SLOT_BAD_UNIT;
    if (which >= GENERIC_ATTRIBUTES)
        return SLOT_BAD_GENERIC;
    return which ? SLOT_GENERIC + which - 1 : SLOT_POSITION;
}

struct array {
    const uint8_t *data; /* Element 0, aligned for its type, as the stride is. */
    /* Equal for two arrays only if they lie in the same unchanged storage, so that what was
     * worked out from one holds for the other. It is never used again for other contents. */
    uint64_t version;
    uint32_t stride; /* In bytes, and never 0. */
    uint8_t slot;    /* enum slot */
    uint8_t size;    /* Components: 1 to 4. The rest are those of (0, 0, 0, 1). */
    uint8_t type;    /* enum value_type, up to TYPE_DOUBLE. */
    bool normalized;
};

struct run {
    uint32_t mode; /* GL_POINTS to GL_POLYGON. */
    uint32_t first;
    uint32_t count;
};

/* A draw that has been checked: every run and every index lies inside the arrays. An attribute
 * with no array has its current value. */
struct draw {
    const struct run *runs;
    uint32_t run_count;
    uint32_t vertex_count;      /* Every array holds at least this many elements. */
    uint64_t slots;             /* BIT(slot) for each array. It always has the position. */
    const struct array *arrays; /* In order of slot. */
    struct array indices;       /* Packed ubytes, ushorts or uints. No data: not indexed. */
};

static inline bool is_index_type(enum value_type type)
{
    return type == TYPE_UBYTE || type == TYPE_USHORT || type == TYPE_UINT;
}

static inline unsigned draw_array_count(const struct draw *draw)
{
    return (unsigned)__builtin_popcountll(draw->slots);
}

/* The array for a slot, or NULL. */
static inline const struct array *draw_array(const struct draw *draw, enum slot slot)
{
    if (!(draw->slots & BIT(slot)))
        return NULL;
    return &draw->arrays[__builtin_popcountll(draw->slots & (BIT(slot) - 1))];
}

/* The vertex at place `at` of the runs. */
static inline uint32_t draw_vertex(const struct draw *draw, size_t at)
{
    const struct array *indices = &draw->indices;
    return (uint32_t)(indices->data ? (size_t)value_load(indices->type, indices->data, at) : at);
}

/* Reads one element as four floats. */
void array_fetch(const struct array *array, size_t index, float value[4]);

struct index_range {
    uint32_t least;
    uint32_t greatest;
};

/* Remembers the ranges of indices that are drawn again and again. All zeros is an empty one. */
struct range_cache {
    struct range_entry {
        const uint8_t *data;
        uint64_t version;
        uint32_t count;
        uint8_t type;
        struct index_range range;
    } entries[512];
};

/* The range of `count` indices from place `first`, of which there is at least one. Indices of
 * version 0 are read afresh each time, and need not be aligned. */
struct index_range indices_range(struct range_cache *cache, const struct array *indices,
                                 uint32_t first, uint32_t count);
