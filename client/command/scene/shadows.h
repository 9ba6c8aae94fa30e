/* Draws the shadow maps of a scene's lights, and has the server light the frame with them. */
#pragma once

#include "client/command/scene/light_views.h"
#include "client/command/scene/showing.h"

struct shadows {
    size_t light_count;
    struct shadow_map {
        struct light light; /* In eye space. */
        size_t view_count;  /* 0 if it casts no shadow. */
        float to_clip[MAX_LIGHT_VIEWS][16];
    } map[MAX_LIGHTS];
    bool per_pixel;
};

/* Draws the maps for a frame, and leaves the camera's view loaded. */
void shadows_draw(struct shadows *shadows, const struct scene *scene, const struct view *view,
                  const struct showing *showings, size_t frame);

/* Has the draws that follow lit as the scene asks, or else shown as nothing but their shadows. */
void shadows_apply(const struct shadows *shadows, bool only_shadows);

/* A ball in eye space that holds an object. */
struct ball ball_around(const struct showing *showing);
