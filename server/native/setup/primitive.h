/* What the geometry stage hands to the tiles: primitives to fill, and fragment lists that are ready
 * pixels. */
#pragma once

#include "server/native/constants.h"
#include "server/native/elements.h"
#include "server/native/state/render_state.h"

enum {
    LIST_CAPACITY = 256
};

enum primitive_kind {
    PRIMITIVE_SOLID, /* A filled polygon. */
    PRIMITIVE_SHARP, /* A line or a point that is not smooth. */
    PRIMITIVE_SMOOTH_LINE,
    PRIMITIVE_SMOOTH_POINT,
    PRIMITIVE_PIXELS,
    PRIMITIVE_CLEAR,
};

static inline bool primitive_is_smooth(enum primitive_kind kind)
{
    return kind == PRIMITIVE_SMOOTH_LINE || kind == PRIMITIVE_SMOOTH_POINT;
}

static inline unsigned primitive_varyings(const struct render_state *render,
                                          enum primitive_kind kind)
{
    return render->varying_count + primitive_is_smooth(kind);
}

/* What changes evenly across the window. Each pair is for a step in x and in y. */
struct gradients {
    float origin[2]; /* The first vertex, on a grid with pixel centres at whole numbers. */
    float depth[2];
    float first_depth;
    float weight[2][2]; /* Of the second and the third vertex, over w. */
    float inverse_w[2];
    float first_inverse_w;
};

/* A corner of a primitive, in subpixels from the centre of pixel (0, 0). */
struct corner {
    int32_t x;
    int32_t y;
};

/* For each enum buffer, a new word and which of its bits to replace. */
struct clearing {
    uint32_t value[BUFFER_COUNT];
    uint32_t mask[BUFFER_COUNT];
};

struct zoomed_pixels {
    const struct pixel_rectangle *source;
    float zoom[2];
};

/* The pixels of a box that lie inside a convex outline. One on a left or bottom edge is inside. */
struct primitive {
    const struct render_state *render; /* NULL in a clear. */
    struct box box;
    uint8_t kind;         /* enum primitive_kind */
    uint8_t side;         /* enum side */
    uint8_t corner_count; /* 0 for the whole box. */
    uint8_t order;        /* enum order */
    uint32_t rank;
    union {
        struct corner corner[4]; /* Counter-clockwise. */
        struct zoomed_pixels pixels;
        struct clearing clearing;
    };
    struct gradients gradients;
    /* For each: its value at the first vertex, and what the second and the third add to that. */
    float4 varyings[][3];
};

static inline bool primitive_is_deferred(const struct primitive *primitive)
{
    return primitive->render->defers && primitive->order != IN_ORDER &&
           primitive->kind == PRIMITIVE_SOLID;
}

/* A pixel is inside an edge where `value + step_x * x + step_y * y` is not negative. */
struct edge {
    int64_t value;
    int32_t step_x;
    int32_t step_y;
};

/* The edge that starts at a corner, with x and y counted from the given pixel. */
static inline struct edge primitive_edge(const struct primitive *primitive, unsigned at, int32_t x,
                                         int32_t y)
{
    struct corner from = primitive->corner[at];
    struct corner to = primitive->corner[at + 1 < primitive->corner_count ? at + 1 : 0];
    struct edge edge = {.step_x = from.y - to.y, .step_y = to.x - from.x};
    bool owns_ties = (edge.step_x > 0) | ((edge.step_x == 0) & (edge.step_y > 0));
    int64_t area = (int64_t)edge.step_x * (x * SUBPIXELS - from.x) +
                   (int64_t)edge.step_y * (y * SUBPIXELS - from.y);
    edge.value = (area - !owns_ties) >> SUBPIXEL_BITS;
    return edge;
}

/* Finished pixels of small primitives, all in one tile, which have only to pass its depths. */
struct fragment_list {
    uint32_t color[LIST_CAPACITY];
    uint32_t depth[LIST_CAPACITY];
    uint32_t rank[LIST_CAPACITY];
    uint16_t place[LIST_CAPACITY];
    uint32_t count;
    enum order order;
};
