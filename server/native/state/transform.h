/* A draw's matrices and clip planes, in the forms that its vertices need. */
#pragma once

#include "server/native/elements.h"
#include "server/native/state/render_state.h"

/* Each axis has its upper plane and then its lower one. The program's own planes follow. */
enum {
    NEAR_PLANE = 5,
    FRUSTUM_PLANES = 6,
    ALL_PLANES = FRUSTUM_PLANES + CLIP_PLANE_COUNT,
};

struct transform {
    _Alignas(float4) float to_clip[16];
    float normal[3][3];                    /* By rows, with GL_RESCALE_NORMAL's factor. */
    float clip_plane[CLIP_PLANE_COUNT][4]; /* In object space. */
};

void transform_init(struct transform *transform, const struct render_state *render,
                    const float modelview[16]);

static inline float plane_distance(const float plane[4], float4 point)
{
    return point[0] * plane[0] + point[1] * plane[1] + point[2] * plane[2] + point[3] * plane[3];
}
