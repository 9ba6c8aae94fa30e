/* For tests that set some lighting state and check one colour, on each engine in turn.
 *
 * A test starts in a new context with flat shading, looking down the z axis at 2,000 units. */
#pragma once

#include <limits.h>
#include <math.h>

#include "tests/engines/stage.h"

#define FLOATS(...) ((const GLfloat[]){__VA_ARGS__})
#define INTS(...) ((const GLint[]){__VA_ARGS__})
#define GREY(level) FLOATS(level, level, level, 1)

#define SWATCH_TEST(function) cmocka_unit_test_setup(function, swatch_reset)
int swatch_reset(void **state);

/* Runs the tests natively and then on Mesa, and returns how many failed. */
int swatch_run(const struct CMUnitTest *tests, size_t count);

/* Ends a test as skipped on Mesa, where docs/lighting.md lists what it checks as wrong. */
void swatch_skip_on_mesa(void);

/* Turns on lighting and GL_LIGHT0, with a white material and no ambient light. */
void light_up(void);

/* Draws a large front-facing triangle whose last vertex, which gives its colour, is this one. */
void swatch_draw(float x, float y, float z);

/* Checks that all that was drawn since the last check has one colour, and clears it away. */
#define assert_drawn(...) swatch_check((const double[4]){__VA_ARGS__}, __FILE__, __LINE__)
void swatch_check(const double color[4], const char *file, int line);

#define assert_shade(x, y, z, ...) (swatch_draw(x, y, z), assert_drawn(__VA_ARGS__))
#define assert_grey(x, y, z, level) assert_shade(x, y, z, level, level, level, 1)

/* Checks a light's parameter both as the client knows it and as the server does. Each must give
 * exactly these values and no more. */
#define assert_light(light, pname, ...)                                                            \
    assert_light_values(light, pname, FLOATS(__VA_ARGS__), COUNT_OF(FLOATS(__VA_ARGS__)))
#define assert_light_values(light, pname, values, count)                                           \
    swatch_check_light(light, pname, values, count, __FILE__, __LINE__)
void swatch_check_light(GLenum light, GLenum pname, const GLfloat *values, size_t count,
                        const char *file, int line);

struct light_answer {
    GLenum error;
    int count;
    GLfloat values[4];
};

struct light_answer ask_server(GLenum light, GLenum pname);

/* Checks that this error is waiting, and no other. */
#define assert_error(error)                                                                        \
    do {                                                                                           \
        assert_int_equal(flGetError(), error);                                                     \
        assert_int_equal(flGetError(), GL_NO_ERROR);                                               \
    } while (0)

/* The ten parameters of a light. */
extern const struct light_parameter {
    GLenum pname;
    size_t count;
    GLfloat first[4]; /* For every light but GL_LIGHT0. */
} light_parameters[10];
