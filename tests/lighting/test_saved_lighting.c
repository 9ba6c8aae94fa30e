/* Lighting in display lists, and across the attribute stack. */
#include "tests/lighting/swatch.h"

static void compiling_runs_nothing_and_calling_runs_everything(void **state)
{
    (void)state;
    GLfloat color[4] = {0.5F, 1, 0.25F, 1};
    flNewList(1, GL_COMPILE);
    light_up();
    flLightfv(GL_LIGHT0, GL_DIFFUSE, color);
    flLightiv(GL_LIGHT0, GL_POSITION, INTS(0, 0, 2, 1));
    flLighti(GL_LIGHT0, GL_LINEAR_ATTENUATION, 1);
    flLightf(GL_LIGHT0, GL_CONSTANT_ATTENUATION, 0);
    assert_light(GL_LIGHT0, GL_DIFFUSE, 1, 1, 1, 1);
    flEndList();
    color[0] = 0;

    assert_false(flIsEnabled(GL_LIGHTING));
    assert_light(GL_LIGHT0, GL_POSITION, 0, 0, 1, 0);
    assert_grey(0, 0, 0, 1);
    flCallList(1);
    assert_light(GL_LIGHT0, GL_DIFFUSE, 0.5F, 1, 0.25F, 1);
    assert_shade(0, 0, 0, 0.25, 0.5, 0.125, 1);
}

static void a_list_uses_the_modelview_of_each_call(void **state)
{
    (void)state;
    flTranslatef(100, 0, 0);
    flNewList(1, GL_COMPILE_AND_EXECUTE);
    flLightfv(GL_LIGHT3, GL_POSITION, FLOATS(1, 2, 3, 1));
    flLightfv(GL_LIGHT3, GL_SPOT_DIRECTION, FLOATS(1, 0, 0));
    flEndList();
    assert_light(GL_LIGHT3, GL_POSITION, 101, 2, 3, 1);
    flLoadIdentity();
    flScalef(2, 2, 2);
    flCallList(1);
    assert_light(GL_LIGHT3, GL_POSITION, 2, 4, 6, 1);
    assert_light(GL_LIGHT3, GL_SPOT_DIRECTION, 2, 0, 0);
}

static void nested_lists_are_found_when_they_are_called(void **state)
{
    (void)state;
    light_up();
    flNewList(1, GL_COMPILE);
    flPushMatrix();
    flRotatef(60, 1, 0, 0);
    flCallLists(1, GL_UNSIGNED_BYTE, (const GLubyte[]){2});
    flPopMatrix();
    swatch_draw(0, 0, 0);
    flEndList();
    flNewList(2, GL_COMPILE);
    flCallList(3);
    flEndList();
    flCallList(1);
    assert_drawn(1, 1, 1, 1);

    flNewList(3, GL_COMPILE);
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(0, 0, 1, 0));
    flMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(1, 0.5F, 0, 1));
    flEndList();
    flCallList(1);
    assert_drawn(0.5, 0.25, 0, 1);
    assert_light(GL_LIGHT0, GL_POSITION, 0, -sqrtf(0.75F), 0.5F, 0);
}

static void listed_geometry_takes_what_it_does_not_set_from_the_caller(void **state)
{
    (void)state;
    flNewList(1, GL_COMPILE);
    flBegin(GL_POLYGON);
    flVertex2f(0, 0);
    flNormal3f(0, 0, 1);
    flMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(0, 0, 1, 1));
    flVertex2f(800, 0);
    flVertex2f(0, 800);
    flEnd();
    flEndList();

    light_up();
    flNormal3f(0, 0, 0.5F);
    flMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(1, 0, 0, 1));
    flCallList(1);
    assert_drawn(0.5, 0, 0, 1);
    flCallList(1);
    assert_drawn(0, 0, 1, 1);
}

static void a_listed_material_can_be_called_between_vertices(void **state)
{
    (void)state;
    flNewList(1, GL_COMPILE);
    flMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(0, 1, 0, 1));
    flNormal3f(0, 0, 0.5F);
    flEndList();
    light_up();
    flBegin(GL_TRIANGLES);
    flVertex2f(0, 0);
    flVertex2f(800, 0);
    flCallList(1);
    flVertex2f(0, 800);
    flEnd();
    assert_drawn(0, 0.5, 0, 1);
    assert_error(GL_NO_ERROR);
}

static void a_listed_color_is_tracked_only_if_the_caller_tracks(void **state)
{
    (void)state;
    flNewList(1, GL_COMPILE);
    flColor3f(0, 0.5F, 0);
    swatch_draw(0, 0, 0);
    flEndList();
    light_up();
    flCallList(1);
    assert_drawn(1, 1, 1, 1);
    flColor3f(1, 0, 0);
    flEnable(GL_COLOR_MATERIAL);
    flCallList(1);
    assert_drawn(0, 0.5, 0, 1);
    flDisable(GL_COLOR_MATERIAL);
    assert_shade(0, 0, 0, 0, 0.5, 0, 1);
}

static void a_listed_error_is_raised_at_each_call(void **state)
{
    (void)state;
    flNewList(1, GL_COMPILE);
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 100);
    flLightf(GL_LIGHT0, GL_SPOT_EXPONENT, 3);
    flEndList();
    flNewList(2, GL_COMPILE);
    flLightfv(GL_LIGHT0, GL_SHININESS, GREY(1));
    flEndList();
    assert_error(GL_NO_ERROR);
    for (unsigned round = 0; round < 2; round++) {
        flCallList(1);
        assert_error(GL_INVALID_VALUE);
        flCallList(2);
        assert_error(GL_INVALID_ENUM);
    }
    assert_light(GL_LIGHT0, GL_SPOT_CUTOFF, 180);
    assert_light(GL_LIGHT0, GL_SPOT_EXPONENT, 3);
}

static void disturb_lighting(void)
{
    for (GLenum light = GL_LIGHT0; light <= GL_LIGHT7; light++) {
        flEnable(light);
        for (size_t i = 0; i < COUNT_OF(light_parameters); i++)
            flLightfv(light, light_parameters[i].pname, FLOATS(2, 3, 4, 5));
    }
    flLightModelfv(GL_LIGHT_MODEL_AMBIENT, GREY(0.7F));
    flLightModeli(GL_LIGHT_MODEL_TWO_SIDE, GL_TRUE);
    flMaterialfv(GL_FRONT, GL_EMISSION, GREY(0.3F));
    flColorMaterial(GL_FRONT, GL_SPECULAR);
    flEnable(GL_COLOR_MATERIAL);
    flShadeModel(GL_SMOOTH);
    flDisable(GL_LIGHTING);
}

static void popping_brings_back_every_light_untransformed(void **state)
{
    (void)state;
    light_up();
    flTranslatef(0, 3, 0);
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(0, 0, 4, 1));
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 45);
    flPushAttrib(GL_LIGHTING_BIT);
    disturb_lighting();
    flRotatef(90, 1, 0, 0);
    flPopAttrib();
    flLoadIdentity();

    assert_light(GL_LIGHT0, GL_POSITION, 0, 3, 4, 1);
    assert_light(GL_LIGHT0, GL_SPOT_DIRECTION, 0, 0, -1);
    for (size_t i = 0; i < COUNT_OF(light_parameters); i++)
        assert_light_values(GL_LIGHT7, light_parameters[i].pname, light_parameters[i].first,
                            light_parameters[i].count);
    assert_false(flIsEnabled(GL_LIGHT7) || flIsEnabled(GL_COLOR_MATERIAL));
    flFrontFace(GL_CW);
    assert_grey(0, 0, 0, 0.8);
}

static void each_attribute_group_saves_only_its_own(void **state)
{
    (void)state;
    light_up();
    flPushAttrib(GL_ENABLE_BIT);
    flDisable(GL_LIGHT0);
    flDisable(GL_LIGHTING);
    flLightfv(GL_LIGHT0, GL_DIFFUSE, GREY(0.5F));
    flPopAttrib();
    assert_grey(0, 0, 0, 0.5);

    flNormal3f(0, 0, 0.5F);
    flPushAttrib(GL_LIGHTING_BIT);
    flEnable(GL_NORMALIZE);
    flPopAttrib();
    flPushAttrib(GL_TRANSFORM_BIT | GL_CURRENT_BIT);
    flDisable(GL_NORMALIZE);
    flNormal3f(1, 0, 0);
    flLightfv(GL_LIGHT0, GL_DIFFUSE, GREY(0.75F));
    flPopAttrib();
    assert_grey(0, 0, 0, 0.75);
}

static void a_popped_color_is_tracked(void **state)
{
    (void)state;
    light_up();
    flEnable(GL_COLOR_MATERIAL);
    flColor3f(0.5F, 0, 0);
    flPushAttrib(GL_CURRENT_BIT);
    flColor3f(0, 1, 0);
    flPopAttrib();
    assert_shade(0, 0, 0, 0.5, 0, 0, 1);
}

static void lists_can_push_and_pop(void **state)
{
    (void)state;
    flNewList(1, GL_COMPILE);
    flPushAttrib(GL_ALL_ATTRIB_BITS);
    flCallList(2);
    flEndList();
    flNewList(2, GL_COMPILE);
    flPushAttrib(GL_LIGHTING_BIT);
    disturb_lighting();
    flPopAttrib();
    flLightfv(GL_LIGHT0, GL_DIFFUSE, GREY(0.25F));
    flEndList();

    light_up();
    flCallList(1);
    assert_grey(0, 0, 0, 0.25);
    flPopAttrib();
    assert_light(GL_LIGHT0, GL_DIFFUSE, 1, 1, 1, 1);
    assert_grey(0, 0, 0, 1);
    assert_error(GL_NO_ERROR);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SWATCH_TEST(compiling_runs_nothing_and_calling_runs_everything),
        SWATCH_TEST(a_list_uses_the_modelview_of_each_call),
        SWATCH_TEST(nested_lists_are_found_when_they_are_called),
        SWATCH_TEST(listed_geometry_takes_what_it_does_not_set_from_the_caller),
        SWATCH_TEST(a_listed_material_can_be_called_between_vertices),
        SWATCH_TEST(a_listed_color_is_tracked_only_if_the_caller_tracks),
        SWATCH_TEST(a_listed_error_is_raised_at_each_call),
        SWATCH_TEST(popping_brings_back_every_light_untransformed),
        SWATCH_TEST(each_attribute_group_saves_only_its_own),
        SWATCH_TEST(a_popped_color_is_tracked),
        SWATCH_TEST(lists_can_push_and_pop),
    };
    return swatch_run(tests, COUNT_OF(tests));
}
