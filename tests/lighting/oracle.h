/* The lighting equation of OpenGL 2.1, section 2.14.1, in double precision. It is written from the
 * specification, and shares no code or data with the product. Matrices are column-major. */
#pragma once

#include <farlight_gl.h>
#include <stdbool.h>

/* Values as the program passes them. */
struct rig_light {
    bool enabled;
    float modelview[16]; /* At the time of its glLight calls. */
    float ambient[4];
    float diffuse[4];
    float specular[4];
    float position[4];
    float direction[3];
    float exponent;
    float cutoff;
    float attenuation[3];
};

struct rig_material {
    float ambient[4];
    float diffuse[4];
    float specular[4];
    float emission[4];
    float shininess;
};

/* All the state that lighting depends on. */
struct rig {
    struct rig_light lights[8];
    struct rig_material materials[2]; /* Front and back. */
    float scene_ambient[4];
    float modelview[16];
    bool local_viewer;
    bool two_side;
    bool separate_specular;
    bool normalize;
    bool rescale;
    bool color_material;
    GLenum tracked_face;
    GLenum tracked_property;
};

struct rig_vertex {
    float position[4];
    float normal[3];
    float color[4];
};

struct shade {
    double color[4];
    /* Single precision may fairly give another colour: the vertex is within a hair of a step in
     * the equation, or great terms cancel. */
    bool delicate;
    bool zero_to_the_zero; /* A highlight took 0 to the power 0. */
};

struct shade oracle_shade(const struct rig *rig, const struct rig_vertex *vertex, bool back_facing);

/* The inverse of a matrix's upper-left 3x3, as rows. */
void oracle_invert(double inverse[3][3], const float matrix[16]);
