/* Draws the viewer's pictures on one session, which keeps the models. */
#pragma once

#include "client/command/connection.h"
#include "client/command/output/formats.h"
#include "client/command/scene/uploads.h"

struct studio {
    const struct scene *loaded;
    struct reports reports;
    struct connection connection;
    fl_context *context; /* These two are the session's. */
    fl_surface *surface;
    struct uploaded *uploaded; /* Owned. NULL while there is no session. */
    char *answer;              /* Owned. The last probe's. */
    struct bytes pixels;
    struct encoder encoder; /* It has the last picture. */
};

/* What is asked of a picture. */
struct shot {
    size_t frame;
    int preview_width; /* For a quick JPEG file of about this width, or 0 for the exact PNG file. */
    bool advise_anew;  /* Earlier advice may no longer hold. */
};

/* False after a complaint. The studio is to be destroyed either way. `loaded` is read later. */
bool studio_init(struct studio *studio, const struct scene *loaded);
void studio_destroy(struct studio *studio);

/* Gets a session and sends it the models, unless it has one. False after a complaint. */
bool studio_connect(struct studio *studio);

/* Draws a scene that has the loaded one's objects, and may change its size. False after a
 * complaint. */
bool studio_shoot(struct studio *studio, struct scene *scene, const struct shot *shot);

/* Draws it again to learn why a pixel has its colour. Gives JSON that lasts until the next call, or
 * NULL after a complaint. */
const char *studio_probe(struct studio *studio, const struct scene *scene, size_t frame, int x,
                         int y);

/* What --explain has said, by code, for the caller to free. */
json_t *studio_advice(struct studio *studio);
