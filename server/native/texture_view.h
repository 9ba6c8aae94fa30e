/* A complete texture as the native pipeline samples it. It never changes once it is in use. */
#pragma once

#include "proto/state/state.h"

enum {
    TEXTURE_MAX_LEVELS = 15
};

struct texture_level {
    /* Packed rows of R, G, B, A bytes. Luminance and intensity are in R, G and B, and intensity
     * in A too. A format with no colour has 0 there, and one with no alpha has 255. */
    const uint32_t *texels;
    uint32_t width;
    uint32_t height;
};

struct texture_view {
    enum texture_target target; /* TARGET_1D or TARGET_2D. */
    GLenum format; /* GL_ALPHA, _LUMINANCE, _LUMINANCE_ALPHA, _INTENSITY, _RGB or _RGBA. */
    GLenum min_filter;
    GLenum mag_filter;
    GLenum wrap[2]; /* GL_REPEAT, _MIRRORED_REPEAT, _CLAMP, _CLAMP_TO_EDGE or _CLAMP_TO_BORDER. */
    float border_color[4];
    float min_lod;
    float max_lod;
    float lod_bias;
    unsigned level_count; /* From the base level to the last that the filter can reach. */
    struct texture_level level[TEXTURE_MAX_LEVELS];
};
