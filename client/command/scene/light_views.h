/* The views from a light that its shadow map is drawn in. All is in eye space. */
#pragma once

#include "client/command/scene/track.h"
#include "proto/base/vector.h"

enum {
    MAP_SIDE = 720, /* Of a view, in texels. A shadow's edge is eight of them wide. */
    MAX_LIGHT_VIEWS = 8,
};

struct ball {
    vector center;
    float radius;
};

struct light_view {
    float matrix[16]; /* From eye space into the light's own. */
    float projection[16];
};

struct light_views {
    size_t count;
    struct light_view view[MAX_LIGHT_VIEWS];
};

/* Finds views that hold all the casters that a light reaches, the narrowest first. The casters lie
 * in `balls`. The views are finest in `focus`, which is what the camera looks at. */
void light_views_init(struct light_views *views, const struct light *light,
                      const struct ball *balls, size_t count, struct ball focus);

/* Whether some of a ball may be in a view, and whether all of it is beyond the near plane. */
bool light_view_sees(const struct light_view *view, struct ball ball);
bool light_view_is_outside(const struct light_view *view, struct ball ball);
