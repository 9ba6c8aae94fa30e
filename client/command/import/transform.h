/* The transforms of a file's nodes. Doubles keep a small model whole far from the origin. */
#pragma once

#include "client/command/import/builder.h"

/* The upper three rows of a matrix. */
struct transform {
    double rows[3][4];
};

#define NO_TRANSFORM ((struct transform){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}})

struct transform transform_combine(const struct transform *outer, const struct transform *inner);

/* Scales, turns by a quaternion of x, y, z and w, and moves. */
struct transform transform_compose(const double translation[3], const double rotation[4],
                                   const double scale[3]);

bool transform_mirrors(const struct transform *transform);

/* Gives a vertex its position, and its normal unless that is NULL. */
void transform_vertex(const struct transform *transform, struct builder *builder,
                      const double position[3], const double normal[3], struct vertex *vertex);

/* Of what looks along the transform's -z. */
struct pose transform_pose(const struct transform *transform, struct builder *builder);
