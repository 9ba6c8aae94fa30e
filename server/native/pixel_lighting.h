/* What a draw needs to be lit at every pixel, and not at its vertices. */
#pragma once

#include "server/native/texture_view.h"

enum {
    MAX_SHADOW_FACES = 8,
    LEAST_SHADOW_SIDE = 16,
    SHADOW_TAPS = 8, /* The filter's width, in texels. */
};

/* One square of a shadow map, and the view from the light that drew it. */
struct shadow_face {
    float to_map[16];   /* From eye space to x, y and depth, each from 0 to 1, times w. */
    float from_map[16]; /* The inverse. */
    float width;        /* In eye space, where w is 1. */
    float depth_rate;   /* How fast depth times w grows along the view... */
    float w_rate;       /* ...and how fast w does. */
};

/* The first face that holds a point, with room for the filter, says what light reaches it. A point
 * that none holds is lit. */
struct shadow {
    struct texture_view *map; /* NULL, or 24-bit depths: the faces from the bottom up. */
    unsigned face_count;
    struct shadow_face faces[MAX_SHADOW_FACES];
};

struct pixel_lighting {
    struct shadow shadow[LIGHT_COUNT];
    /* A surface is black, and its alpha is scaled by the share of its light that shadows take. */
    bool only_shadows;
};

/* `to_clip` takes eye space to the clip space of the face. False if it has no inverse. */
bool shadow_face_init(struct shadow_face *face, const float to_clip[16]);

/* Whether a texture is a map of so many faces. */
bool shadow_map_fits(const struct texture_view *map, unsigned face_count);
