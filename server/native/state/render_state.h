/* The state that a row of commands shares, with the answers that the stages need from it. */
#pragma once

#include "server/native/box.h"
#include "server/native/lighting/lighting.h"
#include "server/native/native.h"

/* These parts change between most draws, so each draw has its own copy of them instead. */
#define PARTS_OF_A_DRAW (PART_MODELVIEW | PART_MATERIAL | PART_CURRENT)

/* What is interpolated across a primitive comes in fours, called varyings: the colour, a texture
 * coordinate for each layer, perhaps the extras, and on a smooth line or point its coverage. */
enum {
    VARYING_COLOR,
    VARYING_LAYER,
    MAX_VARYINGS = VARYING_LAYER + TEXTURE_UNITS + 2,
};

/* Where the nearest fragment simply replaces a pixel, primitives may be drawn in any order, but
 * for equal depths. To settle those, each has a rank, which is its place in the queue, and a tile
 * notes whose fragment each pixel holds. That frees us to sort and to mix primitives. */
enum order {
    IN_ORDER,
    FIRST_WINS, /* GL_LESS */
    LAST_WINS,  /* GL_LEQUAL */
};

/* A texture unit that is in use. */
struct layer {
    const struct texture *texture;
    const struct texture_unit *unit;
    enum slot slot;
};

struct style {
    struct gl_state state;
    struct lamps lamps;
    struct layer layer[TEXTURE_UNITS];
    unsigned layer_count;
    unsigned varying_count;
    unsigned extras; /* The varying with the secondary colour and the fog distance, or 0. */

    float window_scale[3]; /* From normalised device coordinates to the window. */
    float window_center[3];
    struct box bounds; /* The canvas inside the scissor box. */
    bool in_view;      /* False if no primitive can reach the bounds. */

    unsigned clip_planes;   /* A bit for each that is enabled. */
    unsigned culled_sides;  /* A bit for each enum side. */
    unsigned lit_sides;     /* 2 if back faces have colours of their own, and otherwise 1. */
    uint64_t tracked_slots; /* The materials that follow the colour. */
    bool filled;            /* Every polygon that is not culled is filled. */
    bool flat;
    bool color_sum;

    bool depth_test;
    bool stencil_test;
    bool hides_behind;     /* A fragment that is further than its pixel changes nothing. */
    uint32_t color_mask;   /* The bits of a pixel that may be written. */
    uint32_t forced_alpha; /* The bits of a pixel that are always set. */
    uint32_t blend_color;
    bool blends_alpha_apart; /* With other factors or another equation than the colours. */
    bool plain;              /* A fragment has just its interpolated colour, and no alpha test. */
    enum order order;
};

/* The style points into itself, so it cannot be moved. */
void style_init(struct style *style, const struct native_setup *setup,
                const struct canvas_format *format);

/* Whether the style samples exactly the textures of the setup. */
bool style_has_textures(const struct style *style, const struct native_setup *setup);

/* How many of a varying's components come from the provoking vertex alone. */
static inline unsigned flat_components(const struct style *style, size_t varying)
{
    if (!style->flat)
        return 0;
    return varying == VARYING_COLOR ? 4 : varying == style->extras ? 3 : 0;
}
