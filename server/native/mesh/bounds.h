/* Tells from a meshlet's bounds that none of its triangles can be seen. It says so only when every
 * one of them would be dropped by itself, rounding and snapping included. */
#pragma once

#include "server/native/mesh/mesh.h"
#include "server/native/state/transform.h"

/* One that vertices are clipped by, in object space. */
struct plane {
    double equation[4];
    double length; /* Of its normal. */
    double error;  /* How far rounding may move a vertex's value. */
};

/* What a draw can see of a mesh. */
struct view_volume {
    struct plane planes[ALL_PLANES];
    unsigned plane_count;
    struct plane x, y, w; /* Each gives that of a vertex in clip space. */
    /* The eye in homogeneous object space, scaled so that a triangle with the normal n at the
     * point p has twice its area in pixels times the w of its corners in n.(eye - eye[3] * p).
     * That is above 0 for triangles that are culled. All zeros if none is. */
    double eye[4];
    double stretch;      /* The most that a step of 1 moves a point across and up, times its w. */
    double drift;        /* How far rounding in clip space may move a vertex, times its w. */
    double window_error; /* How far the rest of the way to subpixels may move it. */
};

/* `size` is that of the draw's positions. */
struct bounds bounds_around(const struct meshlet *meshlet, unsigned size);

/* The furthest that bounds go from the origin. */
float bounds_reach(const struct bounds *bounds);

/* `reach` is the mesh's. */
void view_volume_init(struct view_volume *view, const struct render_state *render,
                      const struct transform *transform, float reach);

bool view_volume_misses(const struct view_volume *view, const struct bounds *bounds);

/* Finds pixels that hold all that the triangles may cover. False if it cannot tell. */
bool view_volume_box(const struct view_volume *view, const struct render_state *render,
                     const struct bounds *bounds, struct box *box);
