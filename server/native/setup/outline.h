/* What the setup of triangles, lines and points has in common. Where the specification leaves a
 * choice, pixels are chosen as llvmpipe chooses them, so that a program looks the same on both
 * engines. */
#pragma once

#include "server/native/setup/gradients.h"
#include "server/native/setup/multisample.h"

static inline int32_t to_subpixels(float pixels)
{
    return (int32_t)lrintf(pixels * SUBPIXELS);
}

static inline struct corner corner_at(float4 window)
{
    return (struct corner){to_subpixels(window[0] - 0.5F), to_subpixels(window[1] - 0.5F)};
}

static inline int64_t area_of(const struct corner c[3])
{
    return (int64_t)(c[1].x - c[0].x) * (c[2].y - c[0].y) -
           (int64_t)(c[2].x - c[0].x) * (c[1].y - c[0].y);
}

static inline struct box box_around(const struct corner *corners, unsigned count)
{
    struct box box = {corners->x, corners->y, corners->x, corners->y};
    for (unsigned i = 1; i < count; i++)
        box = (struct box){MIN(box.left, corners[i].x), MIN(box.bottom, corners[i].y),
                           MAX(box.right, corners[i].x), MAX(box.top, corners[i].y)};
    const int32_t up = SUBPIXELS - 1;
    return (struct box){(box.left + up) >> SUBPIXEL_BITS, (box.bottom + up) >> SUBPIXEL_BITS,
                        (box.right + up) >> SUBPIXEL_BITS, (box.top + up) >> SUBPIXEL_BITS};
}

static inline void set_flat_colors(const struct primitive_setup *setup, struct primitive *primitive)
{
    for (unsigned i = 0; i < setup->render->varying_count; i++)
        for (unsigned c = 0; c < flat_components(setup->render, i); c++)
            for (unsigned k = 0; k < 3; k++)
                primitive->varyings[i][k][c] = k == 0 ? setup->provoking[i][c] : 0;
}

/* A primitive with no outline and no gradients yet. NULL if it would have no pixels. */
static inline struct primitive *start_primitive(const struct primitive_setup *setup,
                                                enum primitive_kind kind, struct box box,
                                                const struct vertex vertices[3])
{
    box = box_meet(box, setup->render->bounds);
    if (box_is_empty(box))
        return NULL;
    unsigned count = primitive_varyings(setup->render, kind);
    struct primitive *primitive =
        binner_take(setup->binner, sizeof *primitive + count * sizeof primitive->varyings[0]);
    if (!primitive)
        return NULL;
    primitive->render = setup->render;
    primitive->box = box;
    primitive->kind = kind;
    primitive->side = setup->side;
    primitive->corner_count = 0;
    primitive->order = setup->binner->order;
    primitive->rank = setup->rank;
    for (unsigned i = 0; i < count; i++) {
        primitive->varyings[i][0] = vertices[0].varyings[i];
        primitive->varyings[i][1] = vertices[1].varyings[i] - vertices[0].varyings[i];
        primitive->varyings[i][2] = vertices[2].varyings[i] - vertices[0].varyings[i];
    }
    if (setup->render->flat)
        set_flat_colors(setup, primitive);
    return primitive;
}

static inline void set_outline(struct primitive *primitive, const struct corner *corners,
                               unsigned count)
{
    bool reversed = area_of(corners) < 0;
    primitive->corner_count = count;
    for (unsigned i = 0; i < count; i++)
        primitive->corner[reversed ? count - 1 - i : i] = corners[i];
}

/* A corner of the rectangle around a smooth line or point. */
struct smooth_corner {
    const struct vertex *vertex;
    float4 shift;
    float4 coverage;
};

/* Fills the rectangle, whose corners are in the order of a strip. */
void fill_smooth(const struct primitive_setup *setup, enum primitive_kind kind,
                 const struct smooth_corner corners[4]);
