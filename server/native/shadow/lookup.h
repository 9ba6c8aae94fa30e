/* Comparisons with a shadow map that is kept as its casters. */
#pragma once

#include "server/native/shadow/casters.h"
#include "server/native/simd/tier.h"

/* As `compare(func, reference, the map's depths)` in the live lanes, for texels inside the map and
 * one of the four functions that order depths. */
vint TIERED(compare_with_casters)(struct casters *casters, GLenum func, vint live, vint x, vint y,
                                  vint reference);

/* The slab of a coordinate inside a cluster's box. It never falls as the coordinate rises. */
INLINE vint slab_of(const struct cluster *cluster, unsigned axis, vint at)
{
    vint way = (vint)((vuint)at - (uint32_t)cluster->low[axis]);
    return __builtin_convertvector(clamp(to_float(way) * cluster->scale[axis], 0, SLABS - 1), vint);
}
