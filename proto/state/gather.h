/* Gathers what comes between glBegin and glEnd into one interleaved array of floats. A vertex holds
 * only the attributes that were set, each as wide as it was ever given. All zeros is an empty one.
 */
#pragma once

#include "proto/base/bytes.h"
#include "proto/state/draw.h"

struct gather {
    uint8_t width[SLOT_BAD_GENERIC + 1]; /* Floats in each slot, or 0. */
    uint8_t offset[SLOT_COUNT]; /* Where each lies in a vertex. The position comes first. */
    uint64_t slots;
    uint32_t stride;              /* In floats. */
    float vertex[SLOT_COUNT * 4]; /* The next vertex, so far. */
    struct bytes vertices;
    uint32_t count;
    uint32_t room;     /* How many more gather_push may add. It is 0 outside a primitive. */
    struct bytes runs; /* A struct run for each finished primitive, or several that could merge. */
    bool open;
    struct run primitive; /* The open one. Its count is not kept. */
};

void gather_destroy(struct gather *gather);

/* Forgets the vertices, the runs and the layout. */
void gather_reset(struct gather *gather);

void gather_begin(struct gather *gather, GLenum mode);

/* These return false if memory ran out. */
bool gather_end(struct gather *gather);

/* Makes a slot at least `width` wide. If the slot is new, the vertices so far get `earlier`. */
bool gather_widen(struct gather *gather, enum slot slot, unsigned width, const float earlier[4]);

/* Makes room for more vertices of the open primitive: up to a number that suits every mode. */
bool gather_make_room(struct gather *gather);

/* Sets an attribute whose slot is wide enough. */
static inline void gather_set(struct gather *gather, enum slot slot, const float value[4])
{
    for (unsigned i = 0; i < gather->width[slot]; i++)
        gather->vertex[gather->offset[slot] + i] = value[i];
}

/* Adds a vertex, for which there is room. `width` is that of the position's slot. */
static inline void gather_push(struct gather *gather, unsigned width, const float position[4])
{
    float *out = (float *)gather->vertices.data + (size_t)gather->count * gather->stride;
    unsigned stride = gather->stride;
    gather->count++;
    gather->room--;
    for (unsigned i = 0; i < width; i++)
        out[i] = position[i];
    /* Single floats, because they were stored singly a moment ago and a wider load would stall. */
    const volatile float *rest = gather->vertex;
    for (unsigned i = width; i < stride; i++)
        out[i] = rest[i];
}

/* The latest value of a slot in the layout. */
void gather_latest(const struct gather *gather, enum slot slot, float value[4]);

/* The vertices and the finished runs as a draw, which points into the gather and at `arrays`. */
struct draw gather_draw(const struct gather *gather, struct array arrays[SLOT_COUNT]);

/* Spells out `count` vertices from place `first` of a draw, one attribute at a time. Each position
 * comes after the rest of its vertex. */
typedef void attribute_sink(void *user, enum slot slot, const float value[4]);
void draw_spell_out(const struct draw *draw, size_t first, size_t count, attribute_sink *sink,
                    void *user);

/* The vertices in each primitive of a mode whose primitives stand alone, and otherwise 0. */
static inline unsigned separate_primitive_size(GLenum mode)
{
    return mode == GL_POINTS      ? 1
           : mode == GL_LINES     ? 2
           : mode == GL_TRIANGLES ? 3
           : mode == GL_QUADS     ? 4
                                  : 0;
}
