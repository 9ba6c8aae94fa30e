/* The benchmark's scenes, in plain OpenGL. */
#pragma once

#include "tests/bench/mesh.h"

struct scene_options {
    const char *name; /* A scene's name, or the path of an OBJ file. */
    int width;
    int height;
    bool shuffled;
    bool two_sided; /* With two-sided lighting, and no culling. */
};

struct scene {
    void (*draw)(const struct scene *scene, unsigned frame);
    struct mesh mesh; /* Empty once GL has its own copy. */
    size_t triangle_count;
};

/* Sets up the current context. False if the name is no scene and no readable file. */
bool scene_init(struct scene *scene, const struct scene_options *options);
void scene_destroy(struct scene *scene);

/* Draws one frame, from glClear to glFinish. */
void scene_draw(const struct scene *scene, unsigned frame);
