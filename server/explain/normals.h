/* Mistakes in the normals: scaled-normals, no-normals and inward-normals. */
#pragma once

#include "server/explain/advice.h"
#include "server/explain/faces.h"

/* What samples of faces showed. Each sample counts for as many faces as it stands for. */
struct normal_tally {
    double normals;
    double scaled;
    float scaled_length; /* One example. */
    double fronts;       /* Under two-sided lighting, back faces count too. */
    double inward;
    double light; /* On the front faces. */
    double light_if_negated;
    /* For front and back faces that are lit alike, whatever their winding: their area on the
     * screen, and that area times their distance. */
    double area[2];
    double distance[2];
};

struct normal_watch {
    bool given;
    vector first_direction; /* Of the frame's first face, in object space. Zero until then. */
    struct normal_tally frame;
    double inward_objects; /* The front faces of the frame's objects that are inward as a whole. */
};

void normals_see_draw(struct normal_watch *watch, struct adviser *adviser,
                      const struct watched_draw *watched);
void normals_see_frame(struct normal_watch *watch, struct adviser *adviser);
