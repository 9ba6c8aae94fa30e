/* The state that a row of commands shares, with the answers that the stages need from it. */
#pragma once

#include "server/native/box.h"
#include "server/native/lighting/lighting.h"
#include "server/native/native.h"
#include "server/native/state/binding.h"

/* These parts change between most draws, so each draw has its own copy of them instead. */
#define PARTS_OF_A_DRAW (PART_MODELVIEW | PART_MATERIAL | PART_CURRENT)

/* What is interpolated across a primitive comes in fours, called varyings: the colour, a texture
 * coordinate for each texture stage, perhaps the extras, and on a smooth line or point its
 * coverage. state/pixel_lights.h tells of more. */
enum {
    VARYING_COLOR,
    VARYING_STAGE,
    MAX_VARYINGS = VARYING_STAGE + TEXTURE_UNITS + 2 + 1 + MATERIAL_PROPERTIES,
};

/* Where the nearest fragment simply replaces a pixel, primitives may be drawn in any order, but
 * for equal depths. To settle those, each has a rank, which is its place in the queue, and a tile
 * notes whose fragment each pixel holds. That frees us to sort and to mix primitives. */
enum order {
    IN_ORDER,
    ORDER_LESS,
    ORDER_LEQUAL,
    ORDER_GREATER,
    ORDER_GEQUAL,
};

static inline bool last_wins_ties(enum order order)
{
    return order == ORDER_LEQUAL || order == ORDER_GEQUAL;
}

/* With these bits flipped, the depth that wins is the less. */
static inline int32_t order_flip(enum order order)
{
    return order >= ORDER_GREATER ? -1 : 0;
}

/* The ways of merging colours that have a short cut. */
enum merging {
    MERGE_REPLACE,
    MERGE_ADD,     /* GL_ONE and GL_ONE. */
    MERGE_WEIGHED, /* A sum with factors that do not depend on the pixel. */
    MERGE_ANY,
};

/* The depth and stencil tests that have a short cut. */
enum testing {
    TEST_DEPTH,                  /* With a function of enum order. */
    TEST_DEPTH_AND_READ_STENCIL, /* Likewise. */
    TEST_MARK_STENCIL,           /* Every sample passes, and gets the reference value. */
    TEST_ANY,
};

/* A texture unit that is in use. */
struct texture_stage {
    const struct texture_binding *texture;
    const struct texture_unit *unit;
    enum slot slot;
    bool seamless; /* A cube map is filtered across its edges. */
    bool window;   /* As in struct render_target. */
};

struct render_state {
    struct gl_state gl;
    struct light_set lights;
    const struct pixel_lights *per_pixel; /* NULL if vertices are lit, or nothing is. */
    bool defers;             /* With it: filled triangles are shaded as raster/deferred.h says. */
    unsigned first_material; /* With it: the first varying of a material. */
    const struct texture_view *views[TEXTURE_UNITS]; /* As in the setup. */
    struct texture_stage stage[TEXTURE_UNITS];
    unsigned stage_count;
    unsigned varying_count;
    unsigned extras; /* The varying with the secondary colour and the fog distance, or 0. */

    float window_scale[3]; /* From normalised device coordinates to the window. */
    float window_center[3];
    struct box bounds; /* The target inside the scissor box. */
    struct box reach;  /* The part of that which a primitive can touch. */
    float near_w; /* The near plane is where z is -w times this: 1, or 0 under GL_ZERO_TO_ONE. */
    bool window;  /* As in struct render_target. */
    unsigned samples;
    bool multisample;     /* Each sample has its own place, and not the pixel's centre. */
    unsigned sample_mask; /* A bit for each that may be written. */
    bool alpha_to_coverage;
    bool alpha_to_one;

    unsigned clip_planes;   /* A bit for each that is enabled. */
    unsigned culled_sides;  /* A bit for each enum side. */
    unsigned lit_sides;     /* 2 if back faces have colours of their own, and otherwise 1. */
    uint64_t tracked_slots; /* The materials that follow the colour. */
    bool filled;            /* Every polygon that is not culled is filled. */
    bool stipples_lines;
    bool attenuates_points;
    bool flat;
    bool color_sum;
    bool combines; /* A stage uses GL_COMBINE. */

    struct sample_counter *counter; /* The pass holds it. */
    bool float_depth;
    bool depth_test;
    bool writes_depth;
    bool writes_stencil;
    bool stencil_test;
    bool hides_behind;     /* A fragment that is further than its pixel changes nothing. */
    int32_t depth_flip;    /* If so, as order_flip. */
    uint32_t color_mask;   /* The bits of a pixel that may be written. */
    uint32_t forced_alpha; /* The bits of a pixel that are always set. */
    enum testing testing;
    enum merging merging;
    bool modulates; /* A fragment is its interpolated colour times its texels, if it has any. */
    bool black_adds_alpha; /* A triangle with black vertices adds to alpha, and to no colour. */
    uint32_t blend_color;
    bool blends_alpha_apart; /* With other factors or another equation than the colours. */
    bool plain;              /* A fragment has just its interpolated colour, and is kept. */
    bool discards;           /* Shading may drop a fragment, so the other tests must wait for it. */
    enum order order;
    enum order opaque_order; /* For a draw whose every alpha is 1. */
    /* The same without what applies only to filled polygons, for a multisampled target. */
    const struct render_state *for_outlines;
};

/* The render state points into itself, so it cannot be moved. `textures` has the bindings of the
 * setup's. */
void render_state_init(struct render_state *render, const struct native_setup *setup,
                       const struct texture_binding *const textures[TEXTURE_UNITS]);

/* Whether the render state has exactly the textures and the counter of the setup. */
bool render_state_has_objects(const struct render_state *render, const struct native_setup *setup);

/* The target inside the scissor box, and the bits of its pixels that the colour mask lets through.
 */
struct box scissored_bounds(const struct native_setup *setup);
uint32_t writable_color(const struct native_setup *setup);

/* How many of a varying's components come from the provoking vertex alone. */
static inline unsigned flat_components(const struct render_state *render, size_t varying)
{
    if (!render->flat)
        return 0;
    if (render->per_pixel && varying >= render->first_material)
        return 4;
    return varying == VARYING_COLOR ? 4 : varying == render->extras ? 3 : 0;
}
