/* How runs of vertices make points, lines and triangles. */
#pragma once

#include "proto/state/draw.h"

/* The points, lines or triangles that a run makes. */
static inline uint32_t run_primitives(const struct run *run)
{
    uint32_t count = run->count;
    switch (run->mode) {
    case GL_POINTS:
        return count;
    case GL_LINES:
        return count / 2;
    case GL_LINE_LOOP:
        return count < 2 ? 0 : count;
    case GL_LINE_STRIP:
        return count < 2 ? 0 : count - 1;
    case GL_TRIANGLES:
        return count / 3;
    case GL_QUADS:
        return count / 4 * 2;
    case GL_QUAD_STRIP:
        return count < 4 ? 0 : count / 2 * 2 - 2;
    default:
        return count < 3 ? 0 : count - 2;
    }
}

/* The vertices in each of a run's primitives. */
static inline unsigned run_arity(const struct run *run)
{
    return run->mode == GL_POINTS ? 1 : run->mode <= GL_LINE_STRIP ? 2 : 3;
}

/* Strips and fans ignore edge flags. */
static inline bool run_has_edge_flags(const struct run *run)
{
    return run->mode == GL_TRIANGLES || run->mode == GL_QUADS || run->mode == GL_POLYGON;
}

/* The edges of a triangle with corners a, b and c. */
enum {
    EDGE_AB = 1,
    EDGE_BC = 2,
    EDGE_CA = 4,
    ALL_EDGES = EDGE_AB | EDGE_BC | EDGE_CA,
};

/* The corners of one primitive as places in its run, and which of them start an edge of the
 * polygon that it came from. */
struct places {
    uint32_t at[3];
    uint8_t edges;
};

/* Polygons are cut so that the vertex that colours a flat one is last in each triangle. */
static inline struct places places_of(const struct run *run, uint32_t i)
{
    uint32_t odd = i & 1;
    switch (run->mode) {
    case GL_POINTS:
        return (struct places){{i}, 0};
    case GL_LINES:
        return (struct places){{2 * i, 2 * i + 1}, 0};
    case GL_LINE_LOOP:
    case GL_LINE_STRIP:
        return (struct places){{i, i + 1 < run->count ? i + 1 : 0}, 0};
    case GL_TRIANGLES:
        return (struct places){{3 * i, 3 * i + 1, 3 * i + 2}, ALL_EDGES};
    case GL_TRIANGLE_STRIP:
        return (struct places){{i + odd, i + 1 - odd, i + 2}, ALL_EDGES};
    case GL_TRIANGLE_FAN:
        return (struct places){{0, i + 1, i + 2}, ALL_EDGES};
    case GL_QUADS:
        return odd ? (struct places){{2 * i - 1, 2 * i, 2 * i + 1}, EDGE_AB | EDGE_BC}
                   : (struct places){{2 * i, 2 * i + 1, 2 * i + 3}, EDGE_AB | EDGE_CA};
    case GL_QUAD_STRIP:
        return odd ? (struct places){{i - 1, i, i + 2}, EDGE_AB | EDGE_BC}
                   : (struct places){{i + 2, i, i + 3}, EDGE_AB | EDGE_CA};
    default:
        return (struct places){{i + 1, i + 2, 0},
                               EDGE_AB | (i + 3 == run->count ? EDGE_BC : 0) |
                                   (i == 0 ? EDGE_CA : 0)};
    }
}

/* The vertex at a place in a draw, whose indices may have no data. */
static inline uint32_t index_at(const struct array *indices, size_t place)
{
    if (!indices->data)
        return (uint32_t)place;
    if (indices->type == TYPE_UINT)
        return ((const uint32_t *)indices->data)[place];
    if (indices->type == TYPE_USHORT)
        return ((const uint16_t *)indices->data)[place];
    return indices->data[place];
}
