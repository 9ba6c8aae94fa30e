/* Mistakes between glColor and glMaterial: color-ignored and material-overridden. */
#pragma once

#include "server/explain/advice.h"
#include "server/explain/faces.h"

struct color_watch {
    bool diffuse_set;
    bool has_leftover;
    vector leftover; /* The colour that unlit drawing left behind, which lit drawing may ignore. */
    bool has_first;
    vector first;  /* The first colour that a lit vertex carried in this frame. */
    uint64_t lost; /* The material slots that glMaterial failed to set since the last lit draw... */
    vector wanted[2 * MATERIAL_PROPERTIES]; /* ...and what it asked for. */
};

/* Takes a glMaterial call that succeeded. */
void colors_see_call(struct color_watch *watch, const struct gl_state *state,
                     const struct call *call);

/* Takes a glColor. A program that gives one after its glMaterial wants the colour to win. */
void colors_see_color(struct color_watch *watch);

/* Takes the last colour of drawing that lighting had no part in. */
void colors_see_unlit(struct color_watch *watch, vector color);
void colors_see_draw(struct color_watch *watch, struct adviser *adviser,
                     const struct watched_draw *watched);
void colors_see_frame(struct color_watch *watch);
