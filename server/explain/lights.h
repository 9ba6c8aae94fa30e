/* Mistakes in the lights: no-light, black-light, integer-color and color-range. */
#pragma once

#include "server/explain/advice.h"
#include "server/explain/faces.h"

/* A light's colour that is many times white. */
struct glare {
    GLenum pname; /* 0 if there is none. */
    float color[3];
    float dimming; /* What attenuation divides it by at the farthest vertex. */
};

struct light_watch {
    bool colored[LIGHT_COUNT]; /* The program has set one of its colours, if only to black. */
    struct {
        bool unlit;   /* A draw had no source of light. */
        bool lit;     /* A draw had a light. */
        bool layered; /* A draw may have been one of several passes. */
        struct glare glare[LIGHT_COUNT];
    } frame;
};

/* Takes a glLight call that succeeded. */
void lights_see_call(struct light_watch *watch, struct adviser *adviser, const struct call *call);
void lights_see_draw(struct light_watch *watch, struct adviser *adviser,
                     const struct watched_draw *watched);
void lights_see_frame(struct light_watch *watch, struct adviser *adviser);
