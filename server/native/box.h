/* Rectangles of pixels. */
#pragma once

#include "proto/base/common.h"

/* The pixels from `left` and `bottom` up to but not including `right` and `top`. */
struct box {
    int32_t left;
    int32_t bottom;
    int32_t right;
    int32_t top;
};

/* Where a box that GL gave as an origin and a size meets `limit`. */
static inline struct box box_within(struct box limit, int64_t x, int64_t y, int64_t width,
                                    int64_t height)
{
    return (struct box){
        (int32_t)CLAMP(x, limit.left, limit.right),
        (int32_t)CLAMP(y, limit.bottom, limit.top),
        (int32_t)CLAMP(x + width, limit.left, limit.right),
        (int32_t)CLAMP(y + height, limit.bottom, limit.top),
    };
}

static inline struct box box_meet(struct box a, struct box b)
{
    return (struct box){MAX(a.left, b.left), MAX(a.bottom, b.bottom), MIN(a.right, b.right),
                        MIN(a.top, b.top)};
}

static inline bool box_is_empty(struct box box)
{
    return box.left >= box.right || box.bottom >= box.top;
}

static inline int32_t box_area(struct box box)
{
    return (box.right - box.left) * (box.top - box.bottom);
}

static inline bool box_holds(struct box outer, struct box inner)
{
    return box_is_empty(inner) || (outer.left <= inner.left && outer.bottom <= inner.bottom &&
                                   outer.right >= inner.right && outer.top >= inner.top);
}

/* The least box that holds both. */
static inline struct box box_join(struct box a, struct box b)
{
    if (box_is_empty(a) || box_is_empty(b))
        return box_is_empty(a) ? b : a;
    return (struct box){MIN(a.left, b.left), MIN(a.bottom, b.bottom), MAX(a.right, b.right),
                        MAX(a.top, b.top)};
}
