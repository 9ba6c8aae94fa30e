#include "tests/engines/scenes.h"

enum {
    SHAPES_PER_SCENE = 5
};

static void maybe_enable(struct dice *dice, GLenum capability, double probability)
{
    if (chance(dice, probability))
        flEnable(capability);
}

static void set_camera(struct dice *dice, const struct stage *stage)
{
    if (chance(dice, 0.2)) {
        struct roll margin = roll(dice, -20, 20);
        flViewport((GLint)margin.v[0], (GLint)margin.v[1], stage->width + (GLint)margin.v[2],
                   stage->height + (GLint)margin.v[3]);
    }
    /* The near and far planes often cut through the shapes. */
    double near = between(dice, 1, 3.6), far = between(dice, 4.5, 9);
    flMatrixMode(GL_PROJECTION);
    if (chance(dice, 0.75))
        flFrustum(-0.5 * near, 0.5 * near, -0.4 * near, 0.4 * near, near, far);
    else
        flOrtho(-2, 2, -1.6, 1.6, near, far);
    flMatrixMode(GL_MODELVIEW);
    flTranslatef(0, 0, -4);
}

static void set_light(struct dice *dice, GLenum light)
{
    struct roll position = roll(dice, -4, 4);
    position.v[3] = chance(dice, 0.7) ? 1 : 0;
    flEnable(light);
    flLightfv(light, GL_POSITION, position.v);
    flLightfv(light, GL_AMBIENT, roll(dice, 0, 0.1).v);
    flLightfv(light, GL_DIFFUSE, roll(dice, 0, 0.7).v);
    flLightfv(light, GL_SPECULAR, roll(dice, 0, 0.7).v);
    flLightf(light, GL_LINEAR_ATTENUATION, between(dice, 0, 0.1));
    flLightf(light, GL_QUADRATIC_ATTENUATION, between(dice, 0, 0.03));
    if (position.v[3] != 0 && chance(dice, 0.5)) {
        flLightfv(light, GL_SPOT_DIRECTION,
                  (float[]){-position.v[0], -position.v[1], -position.v[2]});
        flLightf(light, GL_SPOT_CUTOFF, between(dice, 10, 90));
        flLightf(light, GL_SPOT_EXPONENT, between(dice, 0, 20));
    }
}

static void set_lighting(struct dice *dice)
{
    maybe_enable(dice, GL_LIGHTING, 0.9);
    for (GLenum light = GL_LIGHT0; light <= GL_LIGHT7; light++)
        if (chance(dice, 0.5))
            set_light(dice, light);
    flLightModelfv(GL_LIGHT_MODEL_AMBIENT, roll(dice, 0.1, 0.4).v);
    flLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, chance(dice, 0.5));
    flLightModeli(GL_LIGHT_MODEL_TWO_SIDE, chance(dice, 0.4));
    if (chance(dice, 0.3))
        flLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, GL_SEPARATE_SPECULAR_COLOR);
    flColorMaterial(ONE_OF(dice, GL_FRONT, GL_FRONT_AND_BACK), GL_AMBIENT_AND_DIFFUSE);
    maybe_enable(dice, GL_COLOR_MATERIAL, 0.4);
    flEnable(ONE_OF(dice, GL_NORMALIZE, GL_NORMALIZE, GL_RESCALE_NORMAL));
}

static void set_surface(struct dice *dice)
{
    for (GLenum face = GL_FRONT; face <= GL_BACK; face++) {
        flMaterialfv(face, GL_AMBIENT_AND_DIFFUSE, roll(dice, 0.2, 1).v);
        flMaterialfv(face, GL_SPECULAR, roll(dice, 0, 1).v);
        flMaterialfv(face, GL_EMISSION, roll(dice, 0, 0.1).v);
        flMaterialf(face, GL_SHININESS, between(dice, 1, 128));
    }
    maybe_enable(dice, GL_CULL_FACE, 0.3);
    maybe_enable(dice, GL_DEPTH_TEST, 0.85);
    flCullFace(ONE_OF(dice, GL_FRONT, GL_BACK));
    flFrontFace(ONE_OF(dice, GL_CW, GL_CCW));
    flShadeModel(ONE_OF(dice, GL_FLAT, GL_SMOOTH, GL_SMOOTH));
}

static void place_shape(struct dice *dice)
{
    struct roll place = roll(dice, -1, 1), axis = roll_direction(dice), size = roll(dice, 0.7, 1.6);
    flTranslatef(place.v[0], place.v[1], place.v[2]);
    flRotatef(180 * place.v[3], axis.v[0], axis.v[1], axis.v[2]);
    flScalef(chance(dice, 0.2) ? -size.v[0] : size.v[0], size.v[1], size.v[2]);
}

static void draw_shapes(struct dice *dice, const struct effect *effect)
{
    flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    for (unsigned shape = 0; shape < SHAPES_PER_SCENE; shape++) {
        flPushAttrib(GL_ALL_ATTRIB_BITS);
        flPushMatrix();
        set_surface(dice);
        place_shape(dice);
        if (effect->apply)
            effect->apply(dice);
        shape_draw(dice, effect->shapes);
        flPopMatrix();
        flPopAttrib();
    }
}

static struct dice set_stage(struct stage *stage, uint32_t seed)
{
    struct dice dice = dice_seeded(seed);
    stage_reset(stage);
    set_camera(&dice, stage);
    set_lighting(&dice);
    return dice;
}

void scene_render(struct stage *stage, const struct effect *effect, uint32_t seed)
{
    struct dice dice = set_stage(stage, seed);
    draw_shapes(&dice, effect);
    stage_read(stage);
    assert_int_equal(flGetError(), GL_NO_ERROR);
}

void scene_animate(struct stage *stage, const struct effect *effect, uint32_t seed, unsigned frames)
{
    struct dice dice = set_stage(stage, seed);
    GLuint list = flGenLists(1);
    flNewList(list, GL_COMPILE);
    draw_shapes(&dice, effect);
    flEndList();
    while (frames-- > 0) {
        flPushMatrix();
        flRotatef(25 * (float)frames, 0, 1, 0);
        flCallList(list);
        flPopMatrix();
        stage_read(stage);
    }
    assert_int_equal(flGetError(), GL_NO_ERROR);
}
