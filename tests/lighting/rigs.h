/* Random lighting states for the oracle, and the GL calls that set them. */
#pragma once

#include "tests/lighting/oracle.h"
#include "tests/support/dice.h"

/* The corners of the equation that a rig may visit. */
enum corner {
    ZERO_SHININESS = 1 << 0,
    HIGHEST_EXPONENTS = 1 << 1,
    LIGHT_W = 1 << 2,  /* Neither 0 nor 1. */
    VERTEX_W = 1 << 3, /* Not 1. */
    WILD_COLORS = 1 << 4,
    DIRECTIONAL_SPOTS = 1 << 5,
    ALL_CORNERS = (1 << 6) - 1,
};

void rig_randomize(struct rig *rig, struct dice *dice, unsigned corners);
void rig_apply(const struct rig *rig);

/* Gives a vertex a random normal and colour, and the position that the rig's modelview carries to
 * `eye`. */
void rig_place_vertex(const struct rig *rig, struct rig_vertex *vertex, struct dice *dice,
                      unsigned corners, const double eye[3]);
