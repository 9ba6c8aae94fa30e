/* What a command does to the buffers of its target. */
#pragma once

#include "server/engines/resource.h"

struct effect {
    struct box box;   /* No pixel outside it changes. */
    struct box reach; /* The same, but for what wide points and lines spill past the viewport. */
    GLbitfield reads;
    GLbitfield writes;
};

/* Of a command that is no clear. */
struct effect effect_of(const struct command *command);

/* As x, y, width and height. */
static inline void box_to_gl(struct box box, GLint numbers[4])
{
    numbers[0] = box.left;
    numbers[1] = box.bottom;
    numbers[2] = MAX(box.right - box.left, 0);
    numbers[3] = MAX(box.top - box.bottom, 0);
}

/* The native pipeline's target, with the colours of one draw buffer. */
static inline struct render_target render_target_of(const struct target *target, unsigned buffer)
{
    const struct resource *color = buffer < target->color_count ? target->color[buffer] : NULL;
    return (struct render_target){
        .color = color ? color->image : NULL,
        .depth_stencil = target->depth_stencil ? target->depth_stencil->image : NULL,
        .color_layer = color ? target->layer[buffer] : 0,
        .width = (uint32_t)target->box.right,
        .height = (uint32_t)target->box.top,
        .depth = target->depth,
        .stencil = target->stencil,
        .window = target->window,
    };
}

/* NULL if the native pipeline can draw on every colour buffer, and otherwise what to blame. */
const char *target_obstacle(const struct target *target);

/* Runs the next statement with `name` at each draw buffer of a target that has a resource. */
/* NOLINTBEGIN(bugprone-macro-parentheses): it declares the name. */
#define FOR_EACH_COLOR(name, target)                                                               \
    for (unsigned name = 0; (name) < (target)->color_count; (name)++)                              \
        if ((target)->color[name])
/* NOLINTEND(bugprone-macro-parentheses) */
