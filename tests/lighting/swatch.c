#include "tests/lighting/swatch.h"

#include <string.h>

enum {
    SIDE = 16
};

static const uint8_t background[4] = {7, 77, 177, 17};
static const GLfloat untouched = -12345;
static struct stage stage;
static const char *engine;

const struct light_parameter light_parameters[10] = {
    {GL_AMBIENT, 4, {0, 0, 0, 1}},      {GL_DIFFUSE, 4, {0, 0, 0, 1}},
    {GL_SPECULAR, 4, {0, 0, 0, 1}},     {GL_POSITION, 4, {0, 0, 1, 0}},
    {GL_SPOT_DIRECTION, 3, {0, 0, -1}}, {GL_SPOT_EXPONENT, 1, {0}},
    {GL_SPOT_CUTOFF, 1, {180}},         {GL_CONSTANT_ATTENUATION, 1, {1}},
    {GL_LINEAR_ATTENUATION, 1, {0}},    {GL_QUADRATIC_ATTENUATION, 1, {0}},
};

static void clear(void)
{
    flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

int swatch_reset(void **state)
{
    (void)state;
    stage_reset(&stage);
    flMatrixMode(GL_PROJECTION);
    flOrtho(-1000, 1000, -1000, 1000, -1000, 1000);
    flMatrixMode(GL_MODELVIEW);
    flShadeModel(GL_FLAT);
    flClearColor((float)background[0] / 255, (float)background[1] / 255, (float)background[2] / 255,
                 (float)background[3] / 255);
    clear();
    return 0;
}

int swatch_run(const struct CMUnitTest *tests, size_t count)
{
    static const char *const engines[] = {"native", "osmesa"};
    struct test_server server;
    test_server_start(&server, "--warm", "0", NULL);
    int failures = 0;
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        engine = engines[i];
        print_message("On the %s engine:\n", engine);
        stage_open(&stage, &server, &(struct stage_options){engine, SIDE, SIDE, NULL, NULL});
        failures += _cmocka_run_group_tests(engine, tests, count, NULL, NULL);
        stage_close(&stage);
    }
    test_server_stop(&server);
    return failures;
}

void swatch_skip_on_mesa(void)
{
    if (!strcmp(engine, "osmesa"))
        skip();
}

void light_up(void)
{
    flEnable(GL_LIGHTING);
    flEnable(GL_LIGHT0);
    flLightModelfv(GL_LIGHT_MODEL_AMBIENT, GREY(0));
    flMaterialfv(GL_FRONT_AND_BACK, GL_AMBIENT_AND_DIFFUSE, GREY(1));
}

void swatch_draw(float x, float y, float z)
{
    flBegin(GL_TRIANGLES);
    flVertex3f(800, 0, z);
    flVertex3f(0, 800, z);
    flVertex3f(x, y, z);
    flEnd();
}

void swatch_check(const double color[4], const char *file, int line)
{
    stage_read(&stage);
    clear();
    unsigned drawn = 0;
    for (unsigned pixel = 0; pixel < SIDE * SIDE; pixel++) {
        const uint8_t *got = stage.pixels[pixel];
        if (!memcmp(got, background, sizeof background))
            continue;
        drawn++;
        for (unsigned i = 0; i < 4; i++)
            if (!(fabs(got[i] - 255 * color[i]) <= 1))
                fail_msg("%s:%d: drew %d %d %d %d, not %.1f %.1f %.1f %.1f", file, line, got[0],
                         got[1], got[2], got[3], 255 * color[0], 255 * color[1], 255 * color[2],
                         255 * color[3]);
    }
    if (!drawn)
        fail_msg("%s:%d: nothing was drawn", file, line);
}

static void take_answer(void *user, GLenum error, const GLfloat *values, int count)
{
    struct light_answer *answer = user;
    *answer = (struct light_answer){.error = error, .count = count};
    for (int i = 0; i < count && i < 4; i++)
        answer->values[i] = values[i];
}

struct light_answer ask_server(GLenum light, GLenum pname)
{
    struct light_answer answer = {.count = -1};
    assert_int_equal(fl_query_light(light, pname, take_answer, &answer), FL_OK);
    assert_int_equal(fl_wait(stage.session), FL_OK);
    return answer;
}

void swatch_check_light(GLenum light, GLenum pname, const GLfloat *values, size_t count,
                        const char *file, int line)
{
    GLfloat local[5] = {untouched, untouched, untouched, untouched, untouched};
    flGetLightfv(light, pname, local);
    struct light_answer remote = ask_server(light, pname);
    if (remote.error || remote.count != (int)count || local[count] != untouched)
        fail_msg("%s:%d: 0x%X did not give %zu values", file, line, pname, count);
    for (size_t i = 0; i < count; i++) {
        float margin = 1e-6F * fmaxf(fabsf(values[i]), 1);
        if (!(fabsf(local[i] - values[i]) <= margin) || remote.values[i] != local[i])
            fail_msg("%s:%d: value %zu of 0x%X is %g here and %g on the server, not %g", file, line,
                     i, pname, local[i], remote.values[i], values[i]);
    }
}
