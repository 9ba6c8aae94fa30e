/* A crumpled sheet of triangles that fills a square picture, in perspective. */
#pragma once

#include "tests/lighting/rigs.h"

enum {
    MOST_CELLS = 32
};

struct sheet {
    unsigned cells; /* Along each side. */
    double width;   /* As a share of the picture's. */
    bool back;      /* It shows its back. */
    struct rig_vertex vertices[MOST_CELLS + 1][MOST_CELLS + 1];
    double distance[MOST_CELLS + 1][MOST_CELLS + 1];
};

/* Its vertices are from `near` to twice that from the eye, and the sheet overlaps the picture's
 * edges if it is `wide`. */
void sheet_randomize(struct sheet *sheet, const struct rig *rig, struct dice *dice,
                     unsigned corners, double near, bool wide);

/* It sets the projection too. */
void sheet_draw(const struct sheet *sheet);

/* The vertex that stands for the surface at a place in the picture, each from 0 to 1, under
 * lighting per pixel. False if the normals nearly cancel there. */
bool sheet_point(const struct sheet *sheet, const struct rig *rig, double x, double y, bool flat,
                 struct rig_vertex *point);
