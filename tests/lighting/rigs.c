#include "tests/lighting/rigs.h"

#include <string.h>

static bool visits(struct dice *dice, unsigned corners, enum corner corner)
{
    return corners & corner && chance(dice, 0.3);
}

static void random_color(float color[4], struct dice *dice, unsigned corners, double brightest)
{
    bool wild = visits(dice, corners, WILD_COLORS);
    struct roll values = roll(dice, wild ? -2 * brightest : 0, (wild ? 3 : 1) * brightest);
    memcpy(color, values.v, sizeof values.v);
}

/* A turn and a shift, often with unequal scales, a mirror or a shear. */
static void random_matrix(float matrix[16], struct dice *dice)
{
    struct roll axis = roll_direction(dice), scale = roll(dice, 0.7, 1.5);
    bool rigid = chance(dice, 0.3), uniform = chance(dice, 0.3);
    float mirror = chance(dice, 0.7) ? -1 : 1, shear = chance(dice, 0.3) && !rigid ? 0.3F : 0;
    for (unsigned column = 0; column < 3; column++) {
        /* A reflection in the plane across `axis`, which a mirror makes a turn. */
        float size = (rigid ? 1 : scale.v[uniform ? 0 : column]) * (column ? 1 : mirror);
        for (unsigned row = 0; row < 3; row++)
            matrix[4 * column + row] =
                size * ((float)(row == column) - 2 * axis.v[row] * axis.v[column]);
        matrix[4 * column + 3] = 0;
        matrix[12 + column] = between(dice, -2, 2);
    }
    for (unsigned row = 0; row < 3; row++)
        matrix[row] += shear * matrix[4 + row];
    matrix[15] = 1;
}

static float random_w(struct dice *dice)
{
    float size = between(dice, 0.2, 4);
    return chance(dice, 0.3) ? -size : size;
}

static void random_light(struct rig_light *light, struct dice *dice, unsigned corners)
{
    light->enabled = chance(dice, 0.6);
    random_matrix(light->modelview, dice);
    random_color(light->ambient, dice, corners, 0.15);
    random_color(light->diffuse, dice, corners, 0.7);
    random_color(light->specular, dice, corners, 0.7);

    bool directional = chance(dice, 0.3);
    float w = visits(dice, corners, LIGHT_W) ? random_w(dice) : 1;
    for (unsigned i = 0; i < 3; i++) {
        float place = between(dice, -5, 5);
        light->position[i] = place * w;
        light->direction[i] = between(dice, -1.5, 1.5) - place;
    }
    light->position[3] = directional ? 0 : w;
    light->cutoff = 180;
    if (chance(dice, 0.6) && (!directional || corners & DIRECTIONAL_SPOTS))
        light->cutoff = chance(dice, 0.15) ? 90 : between(dice, 5, 90);
    light->exponent = chance(dice, 0.3) ? 0 : between(dice, 0, 12);
    if (visits(dice, corners, HIGHEST_EXPONENTS))
        light->exponent = 128;
    light->attenuation[0] = chance(dice, 0.1) ? 0 : between(dice, 0.5, 1.5);
    light->attenuation[1] = between(dice, 0.02, 0.2);
    light->attenuation[2] = between(dice, 0, 0.05);
    if (chance(dice, 0.3))
        memcpy(light->attenuation, (float[]){1, 0, 0}, sizeof light->attenuation);
}

static void random_material(struct rig_material *material, struct dice *dice, unsigned corners)
{
    random_color(material->ambient, dice, corners, 1);
    random_color(material->diffuse, dice, corners, 1);
    random_color(material->specular, dice, corners, 1);
    random_color(material->emission, dice, corners, 0.15);
    material->shininess = powf(2, between(dice, -2, 7));
    if (visits(dice, corners, HIGHEST_EXPONENTS))
        material->shininess = 128;
    if (visits(dice, corners, ZERO_SHININESS))
        material->shininess = 0;
}

void rig_randomize(struct rig *rig, struct dice *dice, unsigned corners)
{
    for (size_t i = 0; i < COUNT_OF(rig->lights); i++)
        random_light(&rig->lights[i], dice, corners);
    for (size_t i = 0; i < COUNT_OF(rig->materials); i++)
        random_material(&rig->materials[i], dice, corners);
    random_color(rig->scene_ambient, dice, corners, 0.3);
    random_matrix(rig->modelview, dice);
    rig->local_viewer = chance(dice, 0.5);
    rig->two_side = chance(dice, 0.5);
    rig->separate_specular = chance(dice, 0.3);
    rig->normalize = chance(dice, 0.6);
    rig->rescale = chance(dice, 0.4);
    rig->color_material = chance(dice, 0.4);
    rig->tracked_face = ONE_OF(dice, GL_FRONT, GL_BACK, GL_FRONT_AND_BACK);
    rig->tracked_property =
        ONE_OF(dice, GL_AMBIENT, GL_DIFFUSE, GL_AMBIENT_AND_DIFFUSE, GL_SPECULAR, GL_EMISSION);
}

static void set_enabled(GLenum capability, bool enabled)
{
    (enabled ? flEnable : flDisable)(capability);
}

static void apply_light(GLenum name, const struct rig_light *light)
{
    set_enabled(name, light->enabled);
    flLoadMatrixf(light->modelview);
    flLightfv(name, GL_AMBIENT, light->ambient);
    flLightfv(name, GL_DIFFUSE, light->diffuse);
    flLightfv(name, GL_SPECULAR, light->specular);
    flLightfv(name, GL_POSITION, light->position);
    flLightfv(name, GL_SPOT_DIRECTION, light->direction);
    flLightf(name, GL_SPOT_EXPONENT, light->exponent);
    flLightf(name, GL_SPOT_CUTOFF, light->cutoff);
    for (GLenum i = 0; i < 3; i++)
        flLightf(name, GL_CONSTANT_ATTENUATION + i, light->attenuation[i]);
}

void rig_apply(const struct rig *rig)
{
    flEnable(GL_LIGHTING);
    flDisable(GL_COLOR_MATERIAL);
    for (GLenum i = 0; i < COUNT_OF(rig->lights); i++)
        apply_light(GL_LIGHT0 + i, &rig->lights[i]);
    for (GLenum i = 0; i < COUNT_OF(rig->materials); i++) {
        const struct rig_material *material = &rig->materials[i];
        flMaterialfv(GL_FRONT + i, GL_AMBIENT, material->ambient);
        flMaterialfv(GL_FRONT + i, GL_DIFFUSE, material->diffuse);
        flMaterialfv(GL_FRONT + i, GL_SPECULAR, material->specular);
        flMaterialfv(GL_FRONT + i, GL_EMISSION, material->emission);
        flMaterialf(GL_FRONT + i, GL_SHININESS, material->shininess);
    }
    flLoadMatrixf(rig->modelview);
    flLightModelfv(GL_LIGHT_MODEL_AMBIENT, rig->scene_ambient);
    flLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, rig->local_viewer);
    flLightModeli(GL_LIGHT_MODEL_TWO_SIDE, rig->two_side);
    flLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL,
                  rig->separate_specular ? GL_SEPARATE_SPECULAR_COLOR : GL_SINGLE_COLOR);
    flColorMaterial(rig->tracked_face, rig->tracked_property);
    set_enabled(GL_COLOR_MATERIAL, rig->color_material);
    set_enabled(GL_NORMALIZE, rig->normalize);
    set_enabled(GL_RESCALE_NORMAL, rig->rescale);
}

void rig_place_vertex(const struct rig *rig, struct rig_vertex *vertex, struct dice *dice,
                      unsigned corners, const double eye[3])
{
    double inverse[3][3];
    oracle_invert(inverse, rig->modelview);
    struct roll normal = roll_direction(dice);
    float size = rig->normalize ? between(dice, 0.05, 20) : 1;
    float w = visits(dice, corners, VERTEX_W) ? between(dice, 0.2, 4) : 1;
    for (unsigned row = 0; row < 3; row++) {
        double sum = 0;
        for (unsigned i = 0; i < 3; i++)
            sum += inverse[row][i] * (eye[i] - rig->modelview[12 + i]);
        vertex->position[row] = (float)(sum * w);
        vertex->normal[row] = normal.v[row] * size;
    }
    vertex->position[3] = w;
    random_color(vertex->color, dice, corners, 1);
}
