/* A spot light that falls between the vertices: spot-misses-vertices. */
#pragma once

#include "server/explain/advice.h"
#include "server/explain/faces.h"

struct spot_watch {
    uint64_t faces_tested; /* In this frame. No sample can show this mistake, so it has a budget. */
};

void spots_see_draw(struct spot_watch *watch, struct adviser *adviser,
                    const struct watched_draw *watched);
void spots_see_frame(struct spot_watch *watch);
