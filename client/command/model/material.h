/* How a surface looks, in the terms of fixed-function lighting. Colours are what a screen shows. */
#pragma once

#include "proto/base/common.h"

/* The colour of what a file gives none. */
#define CLAY 0.90F, 0.82F, 0.73F

enum {
    NO_IMAGE = -1
};

enum coloring {
    UNCOLORED, /* The file says nothing of it. */
    ONE_COLOR,
    VERTEX_COLORS,
};

enum alpha_mode {
    ALPHA_OPAQUE,
    ALPHA_MASK,
    ALPHA_BLEND,
};

enum sides {
    SIDES_UNSAID, /* Both show, but for the inside of a solid. */
    SIDES_FRONT,
    SIDES_BOTH,
};

struct material {
    enum coloring coloring;
    float color[4]; /* With VERTEX_COLORS, those have it in them already. */
    int32_t image;
    float emission[4];
    int32_t emission_image;
    enum alpha_mode alpha_mode;
    float alpha_cutoff;
    enum sides sides;
    bool unlit;
    bool metal;      /* Its image colours its highlights too. */
    bool has_finish; /* The file says how it shines, in these: */
    float specular[4];
    float shininess;
};

#define PLAIN_MATERIAL                                                                             \
    ((struct material){.color = {1, 1, 1, 1},                                                      \
                       .image = NO_IMAGE,                                                          \
                       .emission_image = NO_IMAGE,                                                 \
                       .alpha_cutoff = 0.5F})

/* Packed texels with the top row first, and behind them each smaller level that it has. */
struct image {
    size_t offset;
    int width;
    int height;
    int channels;     /* 3, or 4 with alpha. */
    int levels;       /* If 1, the server is to make the mipmaps. */
    uint32_t wrap[2]; /* As GL names the modes. */
    bool blocky;      /* It is magnified without smoothing. */
    enum alpha_mode alpha_mode;
};
