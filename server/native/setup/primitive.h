/* What the geometry stage hands to the tiles: shapes to fill, and specks that are ready pixels. */
#pragma once

#include "server/native/constants.h"
#include "server/native/elements.h"
#include "server/native/state/render_state.h"

enum {
    SPECKS_CAPACITY = 256
};

enum shape_kind {
    SHAPE_SOLID,
    SHAPE_SMOOTH_LINE,
    SHAPE_SMOOTH_POINT,
    SHAPE_BITMAP,
    SHAPE_CLEAR,
};

static inline bool shape_is_smooth(enum shape_kind kind)
{
    return kind == SHAPE_SMOOTH_LINE || kind == SHAPE_SMOOTH_POINT;
}

static inline unsigned shape_varyings(const struct style *style, enum shape_kind kind)
{
    return style->varying_count + shape_is_smooth(kind);
}

/* What changes evenly across the window. Each pair is for a step in x and in y. */
struct slopes {
    float origin[2]; /* The first vertex, on a grid with pixel centres at whole numbers. */
    float depth[2];
    float first_depth;
    float weight[2][2]; /* Of the second and the third vertex, over w. */
    float inverse_w[2];
    float first_inverse_w;
};

/* A corner of a shape, in subpixels from the centre of pixel (0, 0). */
struct corner {
    int32_t x;
    int32_t y;
};

/* New values for the colour and depth words of a pixel, and which of their bits to replace. */
struct clearing {
    uint32_t color;
    uint32_t color_mask;
    uint32_t depth;
    uint32_t depth_mask;
};

/* The pixels of a box that lie inside a convex outline. One on a left or bottom edge is inside. */
struct shape {
    const struct style *style;
    struct box box;
    uint8_t kind;         /* enum shape_kind */
    uint8_t side;         /* enum side */
    uint8_t corner_count; /* 0 for the whole box. */
    uint8_t order;        /* enum order */
    uint32_t rank;
    union {
        struct corner corner[4]; /* Anticlockwise. */
        const struct bitmap *bitmap;
        struct clearing clearing;
    };
    struct slopes slopes;
    /* For each: its value at the first vertex, and what the second and the third add to that. */
    float4 varyings[][3];
};

/* A pixel is inside an edge where `value + step_x * x + step_y * y` is not negative. */
struct edge {
    int64_t value;
    int32_t step_x;
    int32_t step_y;
};

/* The edge that starts at a corner, with x and y counted from the given pixel. */
static inline struct edge shape_edge(const struct shape *shape, unsigned at, int32_t x, int32_t y)
{
    struct corner from = shape->corner[at];
    struct corner to = shape->corner[at + 1 < shape->corner_count ? at + 1 : 0];
    struct edge edge = {.step_x = from.y - to.y, .step_y = to.x - from.x};
    bool owns_ties = (edge.step_x > 0) | ((edge.step_x == 0) & (edge.step_y > 0));
    int64_t area = (int64_t)edge.step_x * (x * SUBPIXELS - from.x) +
                   (int64_t)edge.step_y * (y * SUBPIXELS - from.y);
    edge.value = (area - !owns_ties) >> SUBPIXEL_BITS;
    return edge;
}

/* Finished pixels of small primitives, all in one tile, which have only to pass its depths. */
struct specks {
    uint32_t color[SPECKS_CAPACITY];
    uint32_t depth[SPECKS_CAPACITY]; /* As in a sheet, with no stencil value. */
    uint32_t rank[SPECKS_CAPACITY];
    uint16_t place[SPECKS_CAPACITY];
    uint32_t count;
    enum order order;
};
