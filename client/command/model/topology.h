/* How a model's triangles hang together. A corner is a place in its indices. A site is a position
 * in space, which any number of vertices may share. It goes by the number of the first. */
#pragma once

#include "client/command/model/model.h"
#include "proto/base/common.h"
#include "proto/base/vector.h"

/* Lists the site of each vertex, as uint32_t. False if memory ran out. */
bool find_sites(struct bytes *sites, const struct model *model);

/* Whether each connected piece is closed, and wound counter-clockwise from outside. */
bool is_solid(const struct model *model, const uint32_t *sites);

/* The corner that follows in the same triangle. */
static inline uint32_t next_corner(uint32_t corner)
{
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static inline struct vertex *corner_vertex(const struct model *model, uint32_t corner)
{
    return ITEMS(struct vertex, model->vertices) + ITEMS(uint32_t, model->indices)[corner];
}

static inline vector corner_position(const struct model *model, uint32_t corner)
{
    return vector_of(corner_vertex(model, corner)->position);
}

typedef int32_t lane_mask __attribute__((vector_size(16)));

/* Picks lane by lane, by the outcome of a comparison of vectors. */
static inline vector choose(lane_mask mask, vector yes, vector no)
{
    return (vector)(((lane_mask)yes & mask) | ((lane_mask)no & ~mask));
}

/* A hash whose every bit depends on all of the input's. */
static inline uint64_t scramble(uint64_t bits)
{
    for (int round = 0; round < 2; round++)
        bits = (bits ^ bits >> 32) * GOLDEN_MULTIPLIER;
    return bits ^ bits >> 32;
}
