/* The part of a render state that lights every pixel.
 *
 * In the place of the colour, a vertex then has its unit normal, and as the fourth component the
 * normal's length, negated on the back. Further varyings have its place in eye space, and the
 * properties of the material that vary. */
#pragma once

#include "server/native/state/render_state.h"

enum {
    SHADOW_CELL_BITS = 3,
    SHADOW_CELL = 1 << SHADOW_CELL_BITS,
};

/* For a square cell of a shadow map's face, the depths of all texels that a filter which starts in
 * the cell can reach. None is nearer than a plane, or further than `deepest`. */
struct shadow_bounds {
    _Alignas(16) int32_t first;
    int32_t slope[2];
    int32_t deepest;
};

static inline int32_t shadow_cells_along(int32_t side)
{
    return side / SHADOW_CELL;
}

/* By rows. */
static inline struct shadow_bounds *shadow_face_bounds(const struct texture_binding *map,
                                                       unsigned face)
{
    size_t along = (size_t)shadow_cells_along(map->size[0]);
    return map->bounds + face * along * along;
}

struct bound_shadow {
    unsigned source; /* Its place among the render state's lights. */
    const struct texture_binding *map;
    unsigned face_count;
    const struct shadow_face *faces;
};

struct pixel_lights {
    unsigned position;                     /* The varying. */
    unsigned varying[MATERIAL_PROPERTIES]; /* 0 for one that all vertices share. */
    uint64_t varied_slots;                 /* The properties of each side that do not. */
    struct power shininess[2];             /* By side. */
    bool only_shadows;
    unsigned shadow_count;
    struct bound_shadow shadows[LIGHT_COUNT];
    const struct texture_view *maps[LIGHT_COUNT]; /* As in the setup. */
    struct shadow_face faces[];
};

/* The size of the pixel lights of a setup. */
size_t pixel_lights_size(const struct native_setup *setup);

/* Has a render state, whose lighting is on, light every pixel. `maps` has the bindings of the
 * setup's shadow maps. */
void pixel_lights_init(struct pixel_lights *lights, struct render_state *render,
                       const struct native_setup *setup,
                       const struct texture_binding *const maps[LIGHT_COUNT]);

/* Whether a render state lights as a setup asks, which differs from its own at most in the parts
 * of a draw and in its objects. */
bool pixel_lights_suit(const struct render_state *render, const struct native_setup *setup);
