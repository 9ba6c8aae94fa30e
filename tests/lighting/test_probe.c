/* The probe's terms add up to the pixel, and it names what takes a light away. */
#include <jansson.h>
#include <string.h>

#include "tests/engines/stage.h"
#include "tests/lighting/sheet.h"

enum {
    SIDE = 80,
    RIGS = 150,
};

static struct test_server server;
static json_t *answer;
static unsigned answers;

static void take_answer(void *user, const char *text)
{
    (void)user;
    json_decref(answer);
    answer = json_loads(text, 0, NULL);
    answers++;
}

static void watch(const struct stage *stage, int x, int y)
{
    assert_int_equal(fl_probe(stage->session, x, y, FL_PROBE_JSON, take_answer, NULL), FL_OK);
}

static void open_stage(struct stage *stage, const char *engine, const char *lighting)
{
    setenv("FARLIGHT_LIGHTING", lighting, true);
    stage_open(stage, &server, &(struct stage_options){engine, SIDE, SIDE, NULL, NULL});
}

static double number_of(const json_t *object, const char *key, size_t index)
{
    const json_t *number = json_array_get(json_object_get(object, key), index);
    assert_true(json_is_number(number));
    return json_number_value(number);
}

static const json_t *last_of(const json_t *object, const char *key)
{
    const json_t *array = json_object_get(object, key);
    return json_array_get(array, json_array_size(array) - 1);
}

static const char *text_of(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

/* A channel of a draw: its terms, and its steps but for the last `unused` of them. */
static double add_up(const json_t *layer, size_t channel, size_t unused)
{
    double sum = number_of(layer, "emission", channel) + number_of(layer, "scene_ambient", channel);
    const json_t *lights = json_object_get(layer, "lights"),
                 *steps = json_object_get(layer, "steps");
    for (size_t i = 0; i < json_array_size(lights); i++) {
        const json_t *light = json_array_get(lights, i);
        sum += number_of(light, "ambient", channel) + number_of(light, "diffuse", channel) +
               number_of(light, "specular", channel);
    }
    for (size_t i = 0; i + unused < json_array_size(steps); i++)
        sum += number_of(json_array_get(steps, i), "change", channel);
    return sum;
}

/* The last step is the only one that is worked out from the pixel, so it is left out. */
static void assert_adds_up(const struct stage *stage, int x, int y)
{
    const uint8_t *pixel = stage->pixels[(SIDE - 1 - y) * SIDE + x];
    const json_t *layer = last_of(answer, "layers");
    assert_string_equal(text_of(last_of(layer, "steps"), "step"), "rounding");
    for (size_t c = 0; c < 3; c++) {
        assert_int_equal(number_of(answer, "color", c), pixel[c]);
        if (fabs(255 * add_up(layer, c, 1) - pixel[c]) >
            0.6 + 0.005 * fabs(number_of(layer, "sum", c)))
            fail_msg("%s does not add up", json_dumps(answer, 0));
    }
}

static void terms_add_up_to_the_pixel(void **lighting)
{
    static struct sheet sheet, hidden;
    static uint8_t unwatched[SIDE * SIDE][4];
    struct stage stage;
    open_stage(&stage, "native", *lighting);
    flEnable(GL_DEPTH_TEST);
    for (uint32_t seed = 0; seed < RIGS; seed++) {
        struct dice dice = dice_seeded(seed);
        struct rig rig;
        rig_randomize(&rig, &dice, seed & ALL_CORNERS);
        sheet_randomize(&sheet, &rig, &dice, seed & ALL_CORNERS, 2, seed % 3 == 0);
        sheet_randomize(&hidden, &rig, &dice, 0, 5, false);
        rig_apply(&rig);
        flShadeModel(seed % 5 ? GL_SMOOTH : GL_FLAT);
        int x = (int)below(&dice, SIDE), y = (int)below(&dice, SIDE);
        answers = 0;
        for (int watched = 0; watched < 2; watched++) {
            memcpy(unwatched, stage.pixels, sizeof unwatched);
            fl_probe(stage.session, x, y, FL_PROBE_JSON, watched ? take_answer : NULL, NULL);
            flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
            sheet_draw(seed % 2 ? &sheet : &hidden);
            sheet_draw(seed % 2 ? &hidden : &sheet);
            stage_read(&stage);
        }
        assert_int_equal(answers, 1);
        assert_memory_equal(stage.pixels, unwatched, sizeof unwatched);
        assert_int_equal(json_integer_value(json_object_get(answer, "hidden")), 1);
        assert_string_equal(text_of(last_of(answer, "layers"), "lighting"), *lighting);
        assert_adds_up(&stage, x, y);
    }
    stage_close(&stage);
}

static void start_lit(struct stage *stage, const char *engine, const char *lighting)
{
    open_stage(stage, engine, lighting);
    watch(stage, SIDE / 2, SIDE / 2);
    flClear(GL_COLOR_BUFFER_BIT);
    flEnable(GL_LIGHTING);
    flEnable(GL_LIGHT0);
}

static void each_dark_light_has_its_reason(void **lighting)
{
    struct stage stage;
    start_lit(&stage, "native", *lighting);
    for (GLenum light = GL_LIGHT1; light <= GL_LIGHT6; light++) {
        flEnable(light);
        flLightfv(light, GL_DIFFUSE,
                  (float[]){light > GL_LIGHT1, light > GL_LIGHT1 && light < GL_LIGHT5, 0, 1});
        flLightfv(light, GL_POSITION, (float[]){0, 0, light == GL_LIGHT2 ? -1 : 1, 1});
    }
    flLightf(GL_LIGHT3, GL_SPOT_CUTOFF, 5);
    flLightf(GL_LIGHT4, GL_QUADRATIC_ATTENUATION, 1e4F);
    flDisable(GL_LIGHT5);
    flMaterialfv(GL_FRONT, GL_DIFFUSE, (float[]){0, 1, 0, 1});
    flRectf(-1, -1, 1, 1);
    stage_read(&stage);

    bool by_vertex = !strcmp(*lighting, "vertex");
    const char *reasons[] = {
        "", "black", "points away", by_vertex ? "outside its cone" : "", "attenuation", "material"};
    const json_t *lights = json_object_get(last_of(answer, "layers"), "lights");
    assert_int_equal(json_array_size(lights), COUNT_OF(reasons));
    for (size_t i = 0; i < COUNT_OF(reasons); i++) {
        const char *reason = text_of(json_array_get(lights, i), "reason");
        assert_true(*reasons[i] ? strstr(reason, reasons[i]) != NULL : !*reason);
    }
    assert_int_equal(json_integer_value(json_object_get(json_array_get(lights, 5), "light")), 6);
    stage_close(&stage);
}

static void texture_fog_and_blending_follow(void **lighting)
{
    struct stage stage;
    start_lit(&stage, "native", *lighting);
    flRectf(-1, -1, 1, 1);
    flTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    flTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 1, 1, 0, GL_RGB, GL_FLOAT, (float[]){0.2F, 1, 1});
    flEnable(GL_TEXTURE_2D);
    flEnable(GL_FOG);
    flFogi(GL_FOG_MODE, GL_LINEAR);
    flTranslatef(0, 0, -0.5F);
    flEnable(GL_BLEND);
    flBlendFunc(GL_ONE, GL_ONE);
    flRectf(-1, -1, 1, 1);
    stage_read(&stage);

    const struct {
        const char *name;
        double red;
    } expected[] = {{"texture", -0.672}, {"fog", -0.084}, {"blending", 0.84}};
    const json_t *layer = last_of(answer, "layers"), *steps = json_object_get(layer, "steps");
    assert_int_equal(json_array_size(json_object_get(answer, "layers")), 2);
    assert_int_equal(json_array_size(steps), COUNT_OF(expected));
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        assert_string_equal(text_of(json_array_get(steps, i), "step"), expected[i].name);
        assert_true(fabs(number_of(json_array_get(steps, i), "change", 0) - expected[i].red) <
                    0.005);
    }
    assert_true(fabs(255 * add_up(layer, 0, 0) - stage.pixels[0][0]) < 0.01);
    stage_close(&stage);
}

static void lines_points_and_repeated_meshes_add_up(void **lighting)
{
    static float vertices[3 * 4000][3];
    struct dice dice = dice_seeded(1);
    struct stage stage;
    start_lit(&stage, "native", *lighting);
    flLightfv(GL_LIGHT0, GL_POSITION, (float[]){0.3F, 0.2F, 1.5F, 1});
    flLineWidth(7);
    flPointSize(9);
    flEnable(GL_DEPTH_TEST);
    for (size_t i = 0; i < COUNT_OF(vertices); i++)
        memcpy(vertices[i], roll(&dice, -1, 1).v, sizeof vertices[i]);
    flEnableClientState(GL_VERTEX_ARRAY);
    flVertexPointer(3, GL_FLOAT, 0, vertices);
    for (GLenum turn = 0; turn < 2 * (GL_POLYGON + 1); turn++) {
        flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        flDrawArrays(turn / 2, 0, COUNT_OF(vertices));
        stage_read(&stage);
        assert_adds_up(&stage, SIDE / 2, SIDE / 2);
    }
    stage_close(&stage);
}

static void a_multisampled_surface_adds_up(void **lighting)
{
    struct stage stage;
    start_lit(&stage, "native", *lighting);
    stage.surface = fl_surface_new(stage.session, SIDE, SIDE, FL_DEPTH | FL_MULTISAMPLE);
    assert_int_equal(fl_make_current(stage.context, stage.surface, NULL), FL_OK);
    flEnable(GL_DEPTH_TEST);
    flDepthFunc(GL_LEQUAL);
    flRotatef(30, 1, 1, 0);
    flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    for (int pass = 0; pass < 2; pass++) {
        flMaterialfv(GL_FRONT, GL_DIFFUSE, (float[]){(float)pass, 0.5F, 0, 1});
        flRectf(-0.3F, -0.9F, 0.9F, 0.5F);
    }
    stage_read(&stage);
    assert_int_equal(json_integer_value(json_object_get(answer, "samples")), 4);
    assert_adds_up(&stage, SIDE / 2, SIDE / 2);
    stage_close(&stage);
}

static void what_is_not_traced_is_named(void **state)
{
    (void)state;
    struct stage stage;
    start_lit(&stage, "osmesa", "vertex");
    stage_read(&stage);
    assert_string_equal(text_of(last_of(answer, "layers"), "set_by"), "glClear");
    flRectf(-1, -1, 1, 1);
    stage_read(&stage);
    assert_string_equal(text_of(last_of(answer, "layers"), "set_by"), "a draw in Mesa");
    assert_int_equal(number_of(answer, "color", 0), stage.pixels[0][0]);

    watch(&stage, SIDE, 0);
    stage_read(&stage);
    assert_non_null(strstr(text_of(answer, "error"), "outside"));
    assert_int_equal(fl_probe(stage.session, -1, 0, FL_PROBE_JSON, take_answer, NULL), FL_INVALID);
    assert_int_equal(fl_probe(stage.session, 0, 0, 7, take_answer, NULL), FL_INVALID);
    stage_close(&stage);
}

#define BOTH_WAYS(test)                                                                            \
    cmocka_unit_test_prestate(test, "vertex"), cmocka_unit_test_prestate(test, "pixel")

int main(void)
{
    const struct CMUnitTest tests[] = {
        BOTH_WAYS(terms_add_up_to_the_pixel),
        BOTH_WAYS(each_dark_light_has_its_reason),
        BOTH_WAYS(texture_fog_and_blending_follow),
        BOTH_WAYS(lines_points_and_repeated_meshes_add_up),
        BOTH_WAYS(a_multisampled_surface_adds_up),
        cmocka_unit_test(what_is_not_traced_is_named),
    };
    test_server_start(&server, "--warm", "0", NULL);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    test_server_stop(&server);
    json_decref(answer);
    return failures;
}
