/* Seeded random scenes. They stay clear of the cases in which Mesa's lighting is wrong. */
#pragma once

#include "tests/engines/stage.h"
#include "tests/support/dice.h"

/* What a kind of scene adds to lit polygons. */
struct effect {
    const char *name;
    void (*apply)(struct dice *dice); /* Runs before each shape. */
    enum shapes {
        POLYGONS,
        LINES,
        POINTS
    } shapes;
};

enum {
    EFFECT_COUNT = 15
};
extern const struct effect effects[EFFECT_COUNT];

/* Draws a scene in a new context, and reads the picture. The background is all zeros. */
void scene_render(struct stage *stage, const struct effect *effect, uint32_t seed);

/* Puts a scene in a display list, and turns it through so many frames. The last is always alike. */
void scene_animate(struct stage *stage, const struct effect *effect, uint32_t seed,
                   unsigned frames);

/* Draws a curved sheet about two units wide, with every attribute, in one of GL's many ways. */
void shape_draw(struct dice *dice, enum shapes shapes);
