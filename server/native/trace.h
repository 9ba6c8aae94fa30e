/* Follows a draw through the pipeline at one pixel, and changes no image. */
#pragma once

#include "server/native/native.h"

/* What a pixel holds. */
struct traced_pixel {
    uint32_t color;
    uint32_t depth; /* 24 bits, or those of a float. */
    uint32_t stencil;
};

/* A fragment's colour is noted after each of these. */
enum fragment_step {
    STEP_PRIMARY,
    STEP_TEXTURE,
    STEP_COLOR_SUM,
    STEP_FOG,
    STEP_SMOOTHING,
    FRAGMENT_STEPS
};

struct traced_fragment {
    uint32_t primitive; /* Its number in the draw. */
    unsigned arity;
    uint32_t vertex[3]; /* The last gives a flat primitive its colour. */
    float weight[3];
    enum side side;
    float visible[LIGHT_COUNT]; /* The share of each light that shadows let through. */
    float color[FRAGMENT_STEPS][4];
    bool passed; /* All the tests. */
};

struct trace {
    int32_t x, y;
    /* It is called before the first fragment, if there is one, and is to set `pixel`. */
    void (*begin)(struct trace *trace);
    /* `pixel` is by then as the fragment has left it. */
    void (*take)(struct trace *trace, const struct traced_fragment *fragment);
    struct traced_pixel pixel;
};

/* The setup has a colour buffer. A multisampled pixel counts as one sample at its centre. */
void native_trace(struct native *native, const struct native_setup *setup, const struct draw *draw,
                  struct trace *trace);
