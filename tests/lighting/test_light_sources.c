/* What each parameter of a light does to a vertex. */
#include "tests/lighting/swatch.h"

/* A light that is all ambient shows its attenuation and its cone, and nothing else. */
static void glow_from(float x, float y, float z, float w)
{
    light_up();
    flLightfv(GL_LIGHT0, GL_AMBIENT, GREY(1));
    flLightfv(GL_LIGHT0, GL_DIFFUSE, GREY(0));
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(x, y, z, w));
}

static void only_enabled_lights_count_and_only_while_lighting_is_on(void **state)
{
    (void)state;
    flColor3f(0.1F, 0.2F, 0.3F);
    flEnable(GL_LIGHT0);
    assert_shade(0, 0, 0, 0.1, 0.2, 0.3, 1);
    flEnable(GL_LIGHTING);
    assert_true(flIsEnabled(GL_LIGHTING) && flIsEnabled(GL_LIGHT0));
    assert_grey(0, 0, 0, 0.8 + 0.2 * 0.2);
    flDisable(GL_LIGHT0);
    assert_grey(0, 0, 0, 0.2 * 0.2);
    flDisable(GL_LIGHTING);
    assert_shade(0, 0, 0, 0.1, 0.2, 0.3, 1);
}

static void disabling_one_light_keeps_the_others(void **state)
{
    (void)state;
    light_up();
    double sum = 0;
    for (unsigned i = 0; i < 8; i++) {
        flEnable(GL_LIGHT0 + i);
        flLightfv(GL_LIGHT0 + i, GL_DIFFUSE, GREY(0.02F * (float)(i + 1)));
        sum += 0.02 * (i + 1);
    }
    for (unsigned i = 0; i < 8; i += 3) {
        flDisable(GL_LIGHT0 + i);
        sum -= 0.02 * (i + 1);
        assert_grey(0, 0, 0, sum);
    }
}

static void light_0_can_be_made_black(void **state)
{
    (void)state;
    light_up();
    flLightfv(GL_LIGHT0, GL_DIFFUSE, GREY(0));
    assert_grey(0, 0, 0, 0);
}

static void a_repeated_position_takes_the_new_modelview(void **state)
{
    (void)state;
    light_up();
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(0, 0, 1, 0));
    assert_grey(0, 0, 0, 1);
    flRotatef(60, 0, 1, 0);
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(0, 0, 1, 0));
    flLoadIdentity();
    assert_grey(0, 0, 0, 0.5);
}

static void a_directional_light_is_normalised_and_never_attenuated(void **state)
{
    (void)state;
    light_up();
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(0, 40, 30, 0));
    flLightf(GL_LIGHT0, GL_CONSTANT_ATTENUATION, 4);
    flLightf(GL_LIGHT0, GL_LINEAR_ATTENUATION, 1);
    assert_grey(0, 0, 0, 0.6);
    assert_grey(50, -20, 100, 0.6);
}

static void attenuation_has_three_terms(void **state)
{
    (void)state;
    glow_from(0, 3, 4, 1);
    assert_grey(0, 0, 0, 1);
    flLightf(GL_LIGHT0, GL_CONSTANT_ATTENUATION, 2);
    assert_grey(0, 0, 0, 0.5);
    flLightf(GL_LIGHT0, GL_LINEAR_ATTENUATION, 0.2F);
    assert_grey(0, 0, 0, 1.0 / 3);
    flLightf(GL_LIGHT0, GL_QUADRATIC_ATTENUATION, 0.08F);
    assert_grey(0, 0, 0, 0.2);
    flLightf(GL_LIGHT0, GL_CONSTANT_ATTENUATION, 0);
    assert_grey(0, 0, 0, 1.0 / 3);
}

static void a_lights_w_is_divided_out(void **state)
{
    (void)state;
    light_up();
    flLightf(GL_LIGHT0, GL_LINEAR_ATTENUATION, 0.2F);
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(4, 12, 16, 4));
    assert_grey(1, 0, 0, 0.8 / 2);
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(-0.5F, -1.5F, -2, -0.5F));
    assert_grey(1, 0, 0, 0.8 / 2);
}

static void the_cutoff_is_half_the_cones_angle(void **state)
{
    (void)state;
    glow_from(0, 0, 1, 1);
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 30);
    assert_grey(tanf(29.9F * (float)M_PI / 180), 0, 0, 1);
    assert_grey(tanf(30.1F * (float)M_PI / 180), 0, 0, 0);
}

static void the_cones_edge_is_lit(void **state)
{
    (void)state;
    glow_from(0, 0, 1, 1);
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 45);
    for (int depth = 1; depth < 12; depth++)
        assert_grey((float)depth, 0, (float)(1 - depth), 1);
    assert_grey(3, 4, -4, 1);
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 0);
    assert_grey(0, 0, -2, 1);
    assert_grey(0.05F, 0, -2, 0);
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 60);
    flLightfv(GL_LIGHT0, GL_SPOT_DIRECTION, FLOATS(1, 0, -1));
    assert_grey(0, 2, -1, 1);
}

static void the_edge_of_a_flat_cone_is_lit(void **state)
{
    (void)state;
    swatch_skip_on_mesa();
    glow_from(0, 0, 1, 1);
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 90);
    assert_grey(5, 0, 1, 1);
}

static void behind_a_spot_is_dark(void **state)
{
    (void)state;
    glow_from(0, 0, 1, 1);
    for (GLint cutoff = 0; cutoff <= 90; cutoff += 30) {
        flLighti(GL_LIGHT0, GL_SPOT_CUTOFF, cutoff);
        assert_grey(0, 0, 3, 0);
        assert_grey(5, 0, 1.05F, 0);
    }
}

static void the_exponent_focuses_a_spot_whatever_the_directions_length(void **state)
{
    (void)state;
    glow_from(0, 0, 4, 1);
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 90);
    flLightfv(GL_LIGHT0, GL_SPOT_DIRECTION, FLOATS(0, 0, -25));
    const float exponents[] = {0, 0.5F, 1, 7, 128};
    for (size_t i = 0; i < COUNT_OF(exponents); i++) {
        flLightf(GL_LIGHT0, GL_SPOT_EXPONENT, exponents[i]);
        assert_grey(3, 0, 0, pow(0.8, exponents[i]));
        assert_grey(0.4F, 0, 0, pow(1.01, -exponents[i] / 2));
    }
}

static void direction_and_exponent_mean_nothing_at_a_cutoff_of_180(void **state)
{
    (void)state;
    glow_from(0, 0, 4, 1);
    flLightfv(GL_LIGHT0, GL_SPOT_DIRECTION, FLOATS(0, 1, 1));
    flLightf(GL_LIGHT0, GL_SPOT_EXPONENT, 20);
    assert_grey(3, 0, 0, 1);
}

static void a_spots_direction_is_in_eye_space(void **state)
{
    (void)state;
    glow_from(0, 0, 0, 1);
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 10);
    flRotatef(90, 0, 1, 0);
    flLightfv(GL_LIGHT0, GL_SPOT_DIRECTION, FLOATS(0, 0, -1));
    flLoadIdentity();
    assert_grey(-5, 0, 0, 1);
    assert_grey(0, 0, -5, 0);
}

static void a_directional_light_can_be_a_spot(void **state)
{
    (void)state;
    glow_from(0, 3, 4, 0);
    flLightf(GL_LIGHT0, GL_SPOT_EXPONENT, 2);
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 40);
    assert_grey(7, 8, 9, 0.64);
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 35);
    assert_grey(7, 8, 9, 0);
}

static void colors_are_clamped_only_at_the_end(void **state)
{
    (void)state;
    light_up();
    flEnable(GL_LIGHT1);
    flLightfv(GL_LIGHT0, GL_DIFFUSE, FLOATS(3, 8, 0, 1));
    flLightfv(GL_LIGHT1, GL_DIFFUSE, FLOATS(-1, 0, -2, 1));
    flMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(0.25F, 2, -0.3F, 1));
    assert_shade(0, 0, 0, 0.5, 1, 0.6, 1);
}

static void the_scenes_ambient_light_is_added_once(void **state)
{
    (void)state;
    light_up();
    flLightfv(GL_LIGHT0, GL_DIFFUSE, GREY(0));
    flEnable(GL_LIGHT1);
    flEnable(GL_LIGHT2);
    flLightModelfv(GL_LIGHT_MODEL_AMBIENT, FLOATS(0.1F, 0.2F, 0.3F, 1));
    assert_shade(0, 0, 0, 0.1, 0.2, 0.3, 1);
    flLightModeliv(GL_LIGHT_MODEL_AMBIENT, INTS(INT_MAX / 4, 0, INT_MAX / 2, INT_MAX));
    assert_shade(0, 0, 0, 0.25, 0, 0.5, 1);
}

static void only_vertices_are_lit(void **state)
{
    (void)state;
    glow_from(0, 0, 100, 1);
    flShadeModel(GL_SMOOTH);
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 70);
    flRectf(-900, -900, 900, 900);
    assert_drawn(0, 0, 0, 1);
}

static void values_that_are_not_finite_do_no_harm(void **state)
{
    (void)state;
    const float odd[] = {NAN, INFINITY, -INFINITY, 3e38F, 1e-44F, 0};
    for (size_t i = 0; i < COUNT_OF(odd); i++) {
        const float values[4] = {odd[i], odd[i], odd[i], odd[i]};
        flPushAttrib(GL_ALL_ATTRIB_BITS);
        light_up();
        flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 30);
        flLightf(GL_LIGHT0, GL_CONSTANT_ATTENUATION, 0);
        for (GLenum pname = GL_AMBIENT; pname <= GL_SPOT_DIRECTION; pname++) {
            flLightfv(GL_LIGHT0, pname, values);
            swatch_draw(0, 0, 0);
        }
        flNormal3fv(values);
        flMaterialfv(GL_FRONT, GL_SPECULAR, values);
        swatch_draw(odd[i], 0, 0);
        flPopAttrib();
    }
    flColor3f(0, 1, 0);
    flRectf(-1000, -1000, 1000, 1000);
    assert_drawn(0, 1, 0, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SWATCH_TEST(only_enabled_lights_count_and_only_while_lighting_is_on),
        SWATCH_TEST(disabling_one_light_keeps_the_others),
        SWATCH_TEST(light_0_can_be_made_black),
        SWATCH_TEST(a_repeated_position_takes_the_new_modelview),
        SWATCH_TEST(a_directional_light_is_normalised_and_never_attenuated),
        SWATCH_TEST(attenuation_has_three_terms),
        SWATCH_TEST(a_lights_w_is_divided_out),
        SWATCH_TEST(the_cutoff_is_half_the_cones_angle),
        SWATCH_TEST(the_cones_edge_is_lit),
        SWATCH_TEST(the_edge_of_a_flat_cone_is_lit),
        SWATCH_TEST(behind_a_spot_is_dark),
        SWATCH_TEST(the_exponent_focuses_a_spot_whatever_the_directions_length),
        SWATCH_TEST(direction_and_exponent_mean_nothing_at_a_cutoff_of_180),
        SWATCH_TEST(a_spots_direction_is_in_eye_space),
        SWATCH_TEST(a_directional_light_can_be_a_spot),
        SWATCH_TEST(colors_are_clamped_only_at_the_end),
        SWATCH_TEST(the_scenes_ambient_light_is_added_once),
        SWATCH_TEST(only_vertices_are_lit),
        SWATCH_TEST(values_that_are_not_finite_do_no_harm),
    };
    return swatch_run(tests, COUNT_OF(tests));
}
