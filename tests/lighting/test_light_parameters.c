/* What glLight stores and glGetLight gives back. */
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/lighting/swatch.h"

#define assert_light_ints(pname, ...)                                                              \
    do {                                                                                           \
        GLint got[5] = {7, 7, 7, 7, 7};                                                            \
        flGetLightiv(GL_LIGHT2, pname, got);                                                       \
        assert_memory_equal(got, INTS(__VA_ARGS__, 7), sizeof INTS(__VA_ARGS__, 7));               \
    } while (0)

static void first_values(void **state)
{
    (void)state;
    GLint count;
    flGetIntegerv(GL_MAX_LIGHTS, &count);
    assert_int_equal(count, 8);
    assert_false(flIsEnabled(GL_LIGHTING));
    for (GLenum light = GL_LIGHT0; light <= GL_LIGHT7; light++) {
        assert_false(flIsEnabled(light));
        for (size_t i = 0; i < COUNT_OF(light_parameters); i++) {
            const struct light_parameter *parameter = &light_parameters[i];
            bool white = light == GL_LIGHT0 &&
                         (parameter->pname == GL_DIFFUSE || parameter->pname == GL_SPECULAR);
            assert_light_values(light, parameter->pname, white ? GREY(1) : parameter->first,
                                parameter->count);
        }
    }
}

static void first_values_as_integers(void **state)
{
    (void)state;
    for (GLenum pname = GL_AMBIENT; pname <= GL_SPECULAR; pname++)
        assert_light_ints(pname, 0, 0, 0, INT_MAX);
    assert_light_ints(GL_POSITION, 0, 0, 1, 0);
    assert_light_ints(GL_SPOT_DIRECTION, 0, 0, -1);
    assert_light_ints(GL_SPOT_EXPONENT, 0);
    assert_light_ints(GL_SPOT_CUTOFF, 180);
    assert_light_ints(GL_CONSTANT_ATTENUATION, 1);
    assert_light_ints(GL_LINEAR_ATTENUATION, 0);
    assert_light_ints(GL_QUADRATIC_ATTENUATION, 0);
}

static void each_parameter_of_each_light_is_its_own(void **state)
{
    (void)state;
    for (unsigned checking = 0; checking < 2; checking++) {
        for (unsigned i = 0; i < 8 * COUNT_OF(light_parameters); i++) {
            const struct light_parameter *parameter = &light_parameters[i / 8];
            GLfloat values[4] = {(float)i + 0.25F, (float)i + 100, -(float)i, 0.5F};
            if (checking)
                assert_light_values(GL_LIGHT0 + i % 8, parameter->pname, values, parameter->count);
            else
                flLightfv(GL_LIGHT0 + i % 8, parameter->pname, values);
        }
    }
    assert_error(GL_NO_ERROR);
}

static void single_values_take_all_four_setters(void **state)
{
    (void)state;
    for (GLenum pname = GL_SPOT_EXPONENT; pname <= GL_QUADRATIC_ATTENUATION; pname++) {
        flLightf(GL_LIGHT2, pname, 12.25F);
        assert_light(GL_LIGHT2, pname, 12.25F);
        flLighti(GL_LIGHT2, pname, 13);
        assert_light(GL_LIGHT2, pname, 13);
        flLightiv(GL_LIGHT2, pname, INTS(14));
        assert_light(GL_LIGHT2, pname, 14);
        flLightfv(GL_LIGHT2, pname, FLOATS(45.7F));
        assert_light(GL_LIGHT2, pname, 45.7F);
        assert_light_ints(pname, 46);
        flLightf(GL_LIGHT2, pname, 45.4F);
        assert_light_ints(pname, 45);
    }
    assert_error(GL_NO_ERROR);
}

static void colors_map_to_the_whole_range_of_integers(void **state)
{
    (void)state;
    for (GLenum pname = GL_AMBIENT; pname <= GL_SPECULAR; pname++) {
        flLightiv(GL_LIGHT2, pname, INTS(INT_MAX, INT_MIN, INT_MAX / 2, 0));
        assert_light(GL_LIGHT2, pname, 1, -1, 0.5F, 0);
        flLightiv(GL_LIGHT2, pname, INTS(0, 1, -1, 255));
        struct light_answer tiny = ask_server(GL_LIGHT2, pname);
        assert_memory_equal(tiny.values, FLOATS(0x1p-32F, 0x3p-32F, -0x1p-32F, 0x1FFp-32F),
                            sizeof tiny.values);

        flLightfv(GL_LIGHT2, pname, FLOATS(1, -1, 0, 1));
        assert_light_ints(pname, INT_MAX, INT_MIN, 0, INT_MAX);
        flLightfv(GL_LIGHT2, pname, FLOATS(0.5F, -0.25F, 0, 0));
        GLint got[4];
        flGetLightiv(GL_LIGHT2, pname, got);
        assert_in_range(got[0], (1 << 30) - 1, 1 << 30);
        assert_in_range(-got[1], 1 << 29, (1 << 29) + 1);
    }
}

static void colors_are_not_clamped_but_their_integers_saturate(void **state)
{
    (void)state;
    for (GLenum pname = GL_AMBIENT; pname <= GL_SPECULAR; pname++) {
        flLightfv(GL_LIGHT2, pname, FLOATS(2.5F, -3, 1e30F, -1e30F));
        assert_light(GL_LIGHT2, pname, 2.5F, -3, 1e30F, -1e30F);
        assert_light_ints(pname, INT_MAX, INT_MIN, INT_MAX, INT_MIN);
    }
}

static void places_map_directly_and_round_to_nearest(void **state)
{
    (void)state;
    flLightiv(GL_LIGHT2, GL_POSITION, INTS(3, -400, 50000, 2));
    assert_light(GL_LIGHT2, GL_POSITION, 3, -400, 50000, 2);
    flLightiv(GL_LIGHT2, GL_SPOT_DIRECTION, INTS(-7, 8, 900));
    assert_light(GL_LIGHT2, GL_SPOT_DIRECTION, -7, 8, 900);

    flLightfv(GL_LIGHT2, GL_POSITION, FLOATS(1.6F, -1.6F, 2.4F, -0.4F));
    assert_light_ints(GL_POSITION, 2, -2, 2, 0);
    flLightfv(GL_LIGHT2, GL_SPOT_DIRECTION, FLOATS(1e20F, -1e20F, -2.7F));
    assert_light_ints(GL_SPOT_DIRECTION, INT_MAX, INT_MIN, -3);
    flLightf(GL_LIGHT2, GL_LINEAR_ATTENUATION, 0x1p31F);
    assert_light_ints(GL_LINEAR_ATTENUATION, INT_MAX);
}

static void a_position_takes_the_modelview_of_its_call(void **state)
{
    (void)state;
    flTranslatef(10, 20, 30);
    flScalef(2, 3, 4);
    flMatrixMode(GL_PROJECTION);
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(1, 1, 1, 1));
    flLightfv(GL_LIGHT1, GL_POSITION, FLOATS(1, 1, 1, 0));
    flLightiv(GL_LIGHT2, GL_POSITION, INTS(1, 1, 1, 2));
    flMatrixMode(GL_MODELVIEW);
    flRotatef(50, 1, 2, 3);
    assert_light(GL_LIGHT0, GL_POSITION, 12, 23, 34, 1);
    assert_light(GL_LIGHT1, GL_POSITION, 2, 3, 4, 0);
    assert_light(GL_LIGHT2, GL_POSITION, 22, 43, 64, 2);
    assert_light(GL_LIGHT3, GL_POSITION, 0, 0, 1, 0);

    flLoadMatrixf(FLOATS(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16));
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(1, 0, -1, 2));
    assert_light(GL_LIGHT0, GL_POSITION, 18, 20, 22, 24);
}

static void a_direction_takes_the_upper_left_of_the_modelview(void **state)
{
    (void)state;
    flLoadMatrixf(FLOATS(2, 0, 0, 9, 1, 3, 0, 9, 0, 0, 4, 9, 50, 60, 70, 9));
    flLightfv(GL_LIGHT0, GL_SPOT_DIRECTION, FLOATS(1, 2, 3));
    flLightiv(GL_LIGHT1, GL_SPOT_DIRECTION, INTS(1, 2, 3));
    flLoadIdentity();
    assert_light(GL_LIGHT0, GL_SPOT_DIRECTION, 4, 6, 12);
    assert_light(GL_LIGHT1, GL_SPOT_DIRECTION, 4, 6, 12);
}

/* Each array ends where readable memory does. */
static void only_as_many_values_as_a_parameter_has_are_touched(void **state)
{
    (void)state;
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    uint8_t *pages =
        mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_int_equal(mprotect(pages + page, page, PROT_NONE), 0);
    GLfloat *end = (GLfloat *)(pages + page);
    flNewList(1, GL_COMPILE_AND_EXECUTE);
    for (size_t i = 0; i < COUNT_OF(light_parameters); i++) {
        const struct light_parameter *parameter = &light_parameters[i];
        void *values = end - parameter->count;
        flGetLightiv(GL_LIGHT1, parameter->pname, values);
        flLightiv(GL_LIGHT1, parameter->pname, values);
        flGetLightfv(GL_LIGHT1, parameter->pname, values);
        flLightfv(GL_LIGHT1, parameter->pname, values);
        assert_light_values(GL_LIGHT1, parameter->pname, parameter->first, parameter->count);
    }
    end[-1] = 1;
    flMaterialfv(GL_FRONT, GL_SHININESS, end - 1);
    flGetMaterialfv(GL_FRONT, GL_SHININESS, end - 1);
    flLightModelfv(GL_LIGHT_MODEL_TWO_SIDE, end - 1);
    flMaterialfv(GL_FRONT, GL_COLOR_INDEXES, end - 3);
    flGetMaterialfv(GL_FRONT, GL_COLOR_INDEXES, end - 3);
    flEndList();
    assert_error(GL_NO_ERROR);
    munmap(pages, 2 * page);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SWATCH_TEST(first_values),
        SWATCH_TEST(first_values_as_integers),
        SWATCH_TEST(each_parameter_of_each_light_is_its_own),
        SWATCH_TEST(single_values_take_all_four_setters),
        SWATCH_TEST(colors_map_to_the_whole_range_of_integers),
        SWATCH_TEST(colors_are_not_clamped_but_their_integers_saturate),
        SWATCH_TEST(places_map_directly_and_round_to_nearest),
        SWATCH_TEST(a_position_takes_the_modelview_of_its_call),
        SWATCH_TEST(a_direction_takes_the_upper_left_of_the_modelview),
        SWATCH_TEST(only_as_many_values_as_a_parameter_has_are_touched),
    };
    return swatch_run(tests, COUNT_OF(tests));
}
