/* Remembers the opaque draws on a multisampled target since its last clear. A program that adds one
 * light at a time draws each again, and outside a spot light the triangles are black. Wherever such
 * a one passes the depth test, it has already left its depth and an alpha of 1. So it can change
 * nothing, and need not reach a tile. */
#pragma once

#include "server/native/vertex/operation.h"

enum {
    REMEMBERED_DRAWS = 4096
};

/* All else that decides a mesh's samples and their depths. It is compared as bytes. */
struct history_view {
    float projection[16];
    struct viewport viewport;
    struct box bounds;
    GLenum depth_func;
    uint32_t multisample;
    uint32_t window;
};

struct remembered_draw {
    uint64_t era;
    uint64_t mesh; /* Its serial number. */
    float modelview[16];
    uint32_t culled_sides;
    GLenum front_face;
};

/* All zeros is an empty one. */
struct history {
    const struct image *color; /* These two are only compared. */
    const struct image *depth;
    struct history_view view;
    int32_t depth_flip;
    uint64_t era;                  /* Only the draws of this one count. */
    struct remembered_draw *draws; /* Owned, or NULL until needed. */
};

/* For an image that is new, or changes in any way but by a draw. It takes NULL. */
void history_forget(struct history *history, const struct image *image);

/* Notes a draw, and sets its operation's `repeats`. */
void history_note(struct history *history, const struct native_setup *setup,
                  const struct draw *draw, struct operation *operation);

/* Leaves an empty one. */
void history_destroy(struct history *history);
