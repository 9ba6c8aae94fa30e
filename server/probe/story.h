/* How one pixel came by its colour. Colours run from 0 to 1, with alpha as the fourth lane. */
#pragma once

#include "server/explain/terms.h"
#include "server/native/trace.h"

enum {
    MAX_LAYERS = 16, /* Older ones are forgotten. */
    MAX_STEPS = 10,
};

/* Under lighting by vertex, each number is the blend of those at the corners. */
struct light_share {
    unsigned light;
    struct incidence incidence;
    float visible;
    vector color[LIGHT_TERMS];
    const char *reason; /* Why it gives no diffuse or specular light, or NULL. */
};

struct step {
    const char *name;
    vector result;
};

struct layer {
    const char *cause; /* What set the pixel, or NULL for a draw, which has all the rest. */
    vector result;

    uint32_t draw; /* Counted from 1 since the buffer was cleared. */
    uint32_t primitive;
    unsigned arity;
    enum side side;
    enum {
        UNLIT,
        LIT_BY_VERTEX,
        LIT_BY_PIXEL
    } lighting;
    struct surface_point surface;
    vector emission;
    vector scene_ambient;
    unsigned light_count;
    struct light_share lights[LIGHT_COUNT];
    vector sum; /* Of the terms, or the colour of what is not lit. */
    unsigned step_count;
    struct step steps[MAX_STEPS];
};

struct story {
    uint32_t hidden; /* Fragments that failed a test, or were drawn over. */
    unsigned layer_count;
    struct layer layers[MAX_LAYERS]; /* The last is on top. */
};

/* Fills in a draw's layer from its fragment. `per_pixel` is as in struct native_setup, and
 * `pixel` is what the fragment has left in the buffer. */
void layer_init(struct layer *layer, const struct watched_draw *watched,
                const struct pixel_lighting *per_pixel, const struct traced_fragment *fragment,
                uint32_t pixel);

/* Whether some of what a pixel held shows through a draw. */
bool lets_pixel_through(const struct gl_state *state);

static inline vector color_of_pixel(uint32_t pixel)
{
    return (vector){(float)(pixel & 0xff), (float)(pixel >> 8 & 0xff), (float)(pixel >> 16 & 0xff),
                    (float)(pixel >> 24)} /
           255;
}
