/* The errors of lighting calls, and that a call that raises one changes nothing. */
#include "tests/lighting/swatch.h"

static void assert_first_values(void)
{
    for (size_t i = 0; i < COUNT_OF(light_parameters); i++)
        assert_light_values(GL_LIGHT1, light_parameters[i].pname, light_parameters[i].first,
                            light_parameters[i].count);
}

static void assert_getters_refuse(GLenum light, GLenum pname)
{
    GLfloat floats[4] = {5, 6, 7, 8};
    GLint ints[4] = {5, 6, 7, 8};
    flGetLightfv(light, pname, floats);
    assert_error(GL_INVALID_ENUM);
    flGetLightiv(light, pname, ints);
    assert_error(GL_INVALID_ENUM);
    assert_memory_equal(floats, FLOATS(5, 6, 7, 8), sizeof floats);
    assert_memory_equal(ints, INTS(5, 6, 7, 8), sizeof ints);

    struct light_answer answer = ask_server(light, pname);
    assert_int_equal(answer.error, GL_INVALID_ENUM);
    assert_int_equal(answer.count, 0);
    flGetError();
}

static void assert_setters_refuse(GLenum light, GLenum pname, GLint value, GLenum error)
{
    flLightf(light, pname, (float)value);
    assert_error(error);
    flLighti(light, pname, value);
    assert_error(error);
    flLightfv(light, pname, FLOATS((float)value, 1, 1, 1));
    assert_error(error);
    flLightiv(light, pname, INTS(value, 1, 1, 1));
    assert_error(error);
}

static void a_wrong_light(void **state)
{
    (void)state;
    const GLenum wrong[] = {GL_LIGHT0 - 1, GL_LIGHT0 + 8, 0, 1, 0x10000 + GL_LIGHT1, UINT_MAX};
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        assert_setters_refuse(wrong[i], GL_SPOT_EXPONENT, 1, GL_INVALID_ENUM);
        assert_getters_refuse(wrong[i], GL_DIFFUSE);
        flEnable(wrong[i]);
        assert_error(GL_INVALID_ENUM);
        assert_false(flIsEnabled(wrong[i]));
        assert_error(GL_INVALID_ENUM);
    }
    assert_first_values();
}

static void a_wrong_parameter(void **state)
{
    (void)state;
    const GLenum wrong[] = {GL_AMBIENT - 1,      GL_QUADRATIC_ATTENUATION + 1, GL_SHININESS,
                            GL_EMISSION,         GL_AMBIENT_AND_DIFFUSE,       0,
                            0x10000 + GL_DIFFUSE};
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        assert_setters_refuse(GL_LIGHT1, wrong[i], 1, GL_INVALID_ENUM);
        assert_getters_refuse(GL_LIGHT1, wrong[i]);
    }
    assert_first_values();
}

static void one_value_for_a_vector(void **state)
{
    (void)state;
    for (GLenum pname = GL_AMBIENT; pname <= GL_SPOT_DIRECTION; pname++) {
        flLightf(GL_LIGHT1, pname, 0.5F);
        assert_error(GL_INVALID_ENUM);
        flLighti(GL_LIGHT1, pname, 5);
        assert_error(GL_INVALID_ENUM);
    }
    assert_first_values();
}

static void values_out_of_range(void **state)
{
    (void)state;
    for (GLenum pname = GL_SPOT_EXPONENT; pname <= GL_QUADRATIC_ATTENUATION; pname++) {
        assert_setters_refuse(GL_LIGHT1, pname, -1, GL_INVALID_VALUE);
        const GLfloat wrong[] = {-1e-30F, -INFINITY, NAN};
        for (size_t i = 0; i < COUNT_OF(wrong); i++) {
            flLightf(GL_LIGHT1, pname, wrong[i]);
            assert_error(GL_INVALID_VALUE);
            flLightfv(GL_LIGHT1, pname, &wrong[i]);
            assert_error(GL_INVALID_VALUE);
        }
    }
    assert_setters_refuse(GL_LIGHT1, GL_SPOT_EXPONENT, 129, GL_INVALID_VALUE);
    flLightf(GL_LIGHT1, GL_SPOT_EXPONENT, nextafterf(128, 200));
    assert_error(GL_INVALID_VALUE);
    assert_setters_refuse(GL_LIGHT1, GL_SPOT_CUTOFF, 91, GL_INVALID_VALUE);
    const GLfloat cutoffs[] = {nextafterf(90, 100), nextafterf(180, 0), nextafterf(180, 200), 360};
    for (size_t i = 0; i < COUNT_OF(cutoffs); i++) {
        flLightf(GL_LIGHT1, GL_SPOT_CUTOFF, cutoffs[i]);
        assert_error(GL_INVALID_VALUE);
    }
    assert_first_values();
}

static void the_ends_of_each_range_are_accepted(void **state)
{
    (void)state;
    static const struct {
        GLenum pname;
        GLfloat value;
    } ends[] = {
        {GL_SPOT_EXPONENT, 128},
        {GL_SPOT_EXPONENT, 0},
        {GL_SPOT_CUTOFF, 0},
        {GL_SPOT_CUTOFF, 90},
        {GL_SPOT_CUTOFF, 180},
        {GL_CONSTANT_ATTENUATION, 0},
        {GL_LINEAR_ATTENUATION, 3e38F},
        {GL_LINEAR_ATTENUATION, 0},
        {GL_QUADRATIC_ATTENUATION, -0.0F},
    };
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        flLightf(GL_LIGHT1, ends[i].pname, ends[i].value);
        assert_error(GL_NO_ERROR);
        assert_light(GL_LIGHT1, ends[i].pname, ends[i].value);
    }
}

enum {
    FORBIDDEN_CALLS = 11
};

static void make_forbidden_call(unsigned which, GLfloat floats[4], GLint ints[4])
{
    switch (which) {
    case 0:
        flLightf(GL_LIGHT1, GL_SPOT_CUTOFF, 10);
        break;
    case 1:
        flLighti(GL_LIGHT1, GL_SPOT_EXPONENT, 10);
        break;
    case 2:
        flLightfv(GL_LIGHT0, GL_DIFFUSE, GREY(0));
        break;
    case 3:
        flLightiv(GL_LIGHT1, GL_POSITION, ints);
        break;
    case 4:
        flGetLightfv(GL_LIGHT1, GL_DIFFUSE, floats);
        break;
    case 5:
        flGetLightiv(GL_LIGHT1, GL_DIFFUSE, ints);
        break;
    case 6:
        flGetMaterialfv(GL_FRONT, GL_DIFFUSE, floats);
        break;
    case 7:
        flLightModelfv(GL_LIGHT_MODEL_AMBIENT, GREY(-1));
        break;
    case 8:
        flColorMaterial(GL_BACK, GL_EMISSION);
        break;
    case 9:
        flDisable(GL_LIGHT0);
        break;
    default:
        assert_false(flIsEnabled(GL_LIGHTING));
    }
}

static void calls_between_begin_and_end(void **state)
{
    (void)state;
    light_up();
    flLightfv(GL_LIGHT0, GL_DIFFUSE, GREY(0.5F));
    for (unsigned which = 0; which < FORBIDDEN_CALLS; which++) {
        GLfloat floats[4] = {5, 6, 7, 8};
        GLint ints[4] = {5, 6, 7, 8};
        flBegin(GL_TRIANGLES);
        flVertex2f(800, 0);
        make_forbidden_call(which, floats, ints);
        flVertex2f(0, 800);
        flVertex2f(0, 0);
        flEnd();
        assert_error(GL_INVALID_OPERATION);
        assert_drawn(0.5, 0.5, 0.5, 1);
        assert_memory_equal(floats, FLOATS(5, 6, 7, 8), sizeof floats);
        assert_memory_equal(ints, INTS(5, 6, 7, 8), sizeof ints);
    }
    assert_first_values();
}

static void a_listed_light_between_begin_and_end(void **state)
{
    (void)state;
    flNewList(1, GL_COMPILE);
    flLightf(GL_LIGHT1, GL_SPOT_CUTOFF, 10);
    flEndList();
    flBegin(GL_TRIANGLES);
    flCallList(1);
    flEnd();
    assert_error(GL_INVALID_OPERATION);
    assert_first_values();
}

static void the_first_error_sticks(void **state)
{
    (void)state;
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 100);
    flLightf(GL_LIGHT0 + 8, GL_SPOT_CUTOFF, 10);
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 20);
    assert_light(GL_LIGHT0, GL_SPOT_CUTOFF, 20);
    assert_error(GL_INVALID_VALUE);

    flLightf(GL_LIGHT0, GL_DIFFUSE, 1);
    flBegin(GL_POINTS);
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 10);
    flEnd();
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 100);
    assert_error(GL_INVALID_ENUM);
}

static void wrong_materials_and_models(void **state)
{
    (void)state;
    GLfloat values[4] = {5, 6, 7, 8};
    light_up();
    flMaterialfv(GL_LIGHT0, GL_DIFFUSE, GREY(0));
    assert_error(GL_INVALID_ENUM);
    flMaterialfv(GL_FRONT, GL_POSITION, GREY(0));
    assert_error(GL_INVALID_ENUM);
    flMaterialf(GL_FRONT, GL_DIFFUSE, 0);
    assert_error(GL_INVALID_ENUM);
    flMaterialf(GL_FRONT, GL_SHININESS, 128.5F);
    assert_error(GL_INVALID_VALUE);
    flMateriali(GL_FRONT, GL_SHININESS, -1);
    assert_error(GL_INVALID_VALUE);
    flGetMaterialfv(GL_FRONT_AND_BACK, GL_DIFFUSE, values);
    assert_error(GL_INVALID_ENUM);
    flGetMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, values);
    assert_error(GL_INVALID_ENUM);
    flLightModelf(GL_LIGHT_MODEL_AMBIENT, -1);
    assert_error(GL_INVALID_ENUM);
    flLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, GL_TRUE);
    assert_error(GL_INVALID_ENUM);
    flColorMaterial(GL_FRONT, GL_SHININESS);
    assert_error(GL_INVALID_ENUM);
    flShadeModel(GL_FILL);
    assert_error(GL_INVALID_ENUM);

    flGetMaterialfv(GL_FRONT, GL_SHININESS, values);
    assert_memory_equal(values, FLOATS(0, 6, 7, 8), sizeof values);
    assert_grey(0, 0, 0, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SWATCH_TEST(a_wrong_light),
        SWATCH_TEST(a_wrong_parameter),
        SWATCH_TEST(one_value_for_a_vector),
        SWATCH_TEST(values_out_of_range),
        SWATCH_TEST(the_ends_of_each_range_are_accepted),
        SWATCH_TEST(calls_between_begin_and_end),
        SWATCH_TEST(a_listed_light_between_begin_and_end),
        SWATCH_TEST(the_first_error_sticks),
        SWATCH_TEST(wrong_materials_and_models),
    };
    return swatch_run(tests, COUNT_OF(tests));
}
