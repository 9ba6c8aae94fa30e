/* A picture whose shapes are lost in white: washed-out. */
#pragma once

#include "server/explain/advice.h"
#include "server/explain/faces.h"

enum white_cause {
    WHITE_EMISSION,
    WHITE_SCENE_AMBIENT,
    WHITE_LIGHT_AMBIENT,
    WHITE_DIFFUSE,
    WHITE_SPECULAR,
    WHITE_CAUSES
};

/* Sums over a frame's samples of lit faces, each weighted by its area on the screen. */
struct white_watch {
    double area;
    /* The rest is of white faces. */
    double white;
    vector normals;
    double level[WHITE_CAUSES]; /* What each gives to the darkest channel. */
    double shininess;
    double ambient[LIGHT_COUNT]; /* WHITE_LIGHT_AMBIENT, by light. */
};

void whiteness_see_draw(struct white_watch *watch, const struct watched_draw *watched);

/* It comes after the other watches, whose mistakes can be the cause. */
void whiteness_see_frame(struct white_watch *watch, struct adviser *adviser);
