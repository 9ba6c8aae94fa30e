/* Each mistake is reported once, by its code alone. Its mended twin, and right programs that look
 * like it, hear nothing. */
#include <stdio.h>
#include <string.h>

#include "tests/lighting/swatch.h"

enum {
    SLICES = 16,
    STACKS = 12,
};

static struct test_server server;

/* A ball of radius 1. Its normals have a length of `normal`, and at 0 it has none. */
static void ball(float normal)
{
    for (int stack = 0; stack < STACKS; stack++) {
        flBegin(GL_QUAD_STRIP);
        for (int i = 0; i < 2 * SLICES + 2; i++) {
            float down = (float)M_PI * (float)(stack + i % 2) / STACKS;
            float turn = (float)M_PI * (float)(i - i % 2) / SLICES;
            float x = sinf(down) * sinf(turn), y = cosf(down), z = sinf(down) * cosf(turn);
            if (normal != 0)
                flNormal3f(x * normal, y * normal, z * normal);
            flVertex3f(x, y, z);
        }
        flEnd();
    }
}

static void wall(int cells)
{
    float step = 4 / (float)cells;
    flNormal3f(0, 0, 1);
    flBegin(GL_QUADS);
    for (int i = 0; i < 4 * cells * cells; i++) {
        int column = i / 4 % cells + (i + 1) / 2 % 2, row = i / 4 / cells + i / 2 % 2;
        flVertex2f(step * (float)column - 2, step * (float)row - 2);
    }
    flEnd();
}

static void no_light(bool mended)
{
    (mended ? flEnable : flDisable)(GL_LIGHT0);
    ball(1);
}

static void black_light(bool mended)
{
    flEnable(GL_LIGHT3);
    if (mended)
        flLightfv(GL_LIGHT3, GL_DIFFUSE, GREY(0.5F));
    ball(1);
}

static void colors_by_object(bool mended)
{
    (mended ? flEnable : flDisable)(GL_COLOR_MATERIAL);
    flColor3f(1, 0, 0);
    ball(1);
    flColor3ub(0, 0, 255);
    ball(1);
}

static void colors_by_vertex(bool mended)
{
    if (mended)
        flMaterialfv(GL_FRONT, GL_DIFFUSE, GREY(0.5F));
    flBegin(GL_TRIANGLES);
    for (int i = 0; i < 3; i++) {
        flColor3f(i == 0, i == 1, i == 2);
        flVertex2i(i == 1, i == 2);
    }
    flEnd();
}

static void material_overridden(bool mended)
{
    flEnable(GL_COLOR_MATERIAL);
    flMaterialfv(GL_FRONT, mended ? GL_SPECULAR : GL_DIFFUSE, FLOATS(1, 0, 0, 1));
    ball(1);
}

static void material_overridden_between_vertices(bool mended)
{
    (mended ? flDisable : flEnable)(GL_COLOR_MATERIAL);
    flBegin(GL_TRIANGLES);
    for (int i = 0; i < 3; i++) {
        flMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(i == 0, i == 1, i == 2, 1));
        flVertex2i(i == 1, i == 2);
    }
    flEnd();
}

static void scaled_matrix(bool mended)
{
    (mended ? flEnable : flDisable)(GL_RESCALE_NORMAL);
    flScalef(2, 2, 2);
    ball(1);
}

static void long_normals(bool mended)
{
    flEnable(mended ? GL_NORMALIZE : GL_RESCALE_NORMAL);
    ball(5);
}

static void no_normals(bool mended)
{
    ball(mended ? 1 : 0);
}

static void inward_normals(bool mended)
{
    ball(mended ? 1 : -1);
}

static void one_inward_object_of_two(bool mended)
{
    flEnable(GL_CULL_FACE);
    ball(1);
    flTranslatef(1, 0, 0);
    ball(mended ? 1 : -1);
}

static void reversed_winding(bool mended)
{
    flEnable(GL_CULL_FACE);
    flFrontFace(mended ? GL_CW : GL_CCW);
    flScalef(-1, 1, 1);
    ball(1);
}

static void integer_color(bool mended)
{
    flLightiv(GL_LIGHT0, GL_DIFFUSE, mended ? INTS(INT_MAX, 0, 0, 1) : INTS(255, 128, 0, 255));
    flLightiv(GL_LIGHT0, GL_AMBIENT, INTS(0, 0, 0, 1));
    flLightiv(GL_LIGHT0, GL_POSITION, INTS(1, 2, 3, 1));
    ball(1);
}

static void color_range(bool mended)
{
    flLightfv(GL_LIGHT0, GL_DIFFUSE, mended ? FLOATS(3, 2, 0, 1) : FLOATS(255, 128, 0, 1));
    ball(1);
}

static void strong_color(bool mended)
{
    flLightfv(GL_LIGHT0, GL_DIFFUSE, FLOATS(200, 180, 90, 1));
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(0, 0, 15, 1));
    flLightf(GL_LIGHT0, GL_QUADRATIC_ATTENUATION, mended ? 1 : 0.01F);
    ball(1);
}

static void narrow_spot(bool mended)
{
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(0.3F, 0.2F, 2, 1));
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 5);
    wall(mended ? 30 : 1);
}

static void white_ambient_light(bool mended)
{
    flEnable(GL_LIGHT2);
    flLightfv(GL_LIGHT2, GL_AMBIENT, GREY(mended ? 0.1F : 1));
    flMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, GREY(0.85F));
    ball(1);
}

static void white_scene_ambient(bool mended)
{
    flLightModelfv(GL_LIGHT_MODEL_AMBIENT, GREY(mended ? 0.2F : 1));
    flEnable(GL_COLOR_MATERIAL);
    ball(1);
}

static void no_shininess(bool mended)
{
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(1, 1, 2, 0));
    flMaterialfv(GL_FRONT, GL_SPECULAR, GREY(1));
    flMaterialf(GL_FRONT, GL_SHININESS, mended ? 30 : 0);
    ball(1);
}

static void white_emission(bool mended)
{
    flPushMatrix();
    flTranslatef(1.5F, 1.5F, -6);
    flMaterialfv(GL_FRONT, GL_EMISSION, GREY(1));
    ball(1);
    flPopMatrix();
    if (mended)
        flMaterialfv(GL_FRONT, GL_EMISSION, GREY(0));
    ball(1);
}

static void too_many_lights(bool mended)
{
    for (GLenum light = GL_LIGHT0; light < GL_LIGHT4; light++) {
        flEnable(light);
        flLightfv(light, GL_DIFFUSE, GREY(mended ? 0.25F : 1));
    }
    ball(1);
}

static void wrong_cutoff(bool mended)
{
    flLightfv(GL_LIGHT2, GL_SPOT_CUTOFF, FLOATS(mended ? 60 : 120));
}

static void wrong_light(bool mended)
{
    flEnable(GL_LIGHT0 + (mended ? 7 : 8));
}

static void wrong_form(bool mended)
{
    flLightf(GL_LIGHT0, mended ? GL_SPOT_EXPONENT : GL_DIFFUSE, 1);
}

static void wrong_parameter(bool mended)
{
    flLightfv(GL_LIGHT0, mended ? GL_AMBIENT : GL_EMISSION, GREY(1));
}

static void wrong_query(bool mended)
{
    GLfloat values[4];
    flGetLightfv(mended ? GL_LIGHT1 : 1, GL_DIFFUSE, values);
}

static void wrong_shininess(bool mended)
{
    flMaterialf(GL_FRONT, GL_SHININESS, mended ? 100 : 200);
}

static void wrong_place(bool mended)
{
    flBegin(GL_POINTS);
    if (!mended)
        flLighti(GL_LIGHT0, GL_SPOT_EXPONENT, 2);
    flEnd();
}

static void black_light_in_a_list(bool mended)
{
    flNewList(1, GL_COMPILE);
    black_light(false);
    flEndList();
    if (!mended)
        flCallList(1);
}

static const struct mistake {
    void (*draw)(bool mended);
    const char *code;
    const char *words; /* Found in its text. */
} mistakes[] = {
    {no_light, "no-light", "glEnable(GL_LIGHT0)"},
    {black_light, "black-light", "glLightfv(GL_LIGHT3, GL_DIFFUSE"},
    {black_light_in_a_list, "black-light", "GL_LIGHT3"},
    {colors_by_object, "color-ignored", "glEnable(GL_COLOR_MATERIAL)"},
    {colors_by_vertex, "color-ignored", "glEnable(GL_COLOR_MATERIAL)"},
    {material_overridden, "material-overridden", "GL_DIFFUSE to (1, 0, 0)"},
    {material_overridden_between_vertices, "material-overridden", "glDisable(GL_COLOR_MATERIAL)"},
    {scaled_matrix, "scaled-normals", "0.5 long"},
    {long_normals, "scaled-normals", "glEnable(GL_NORMALIZE)"},
    {no_normals, "no-normals", "glNormal"},
    {inward_normals, "inward-normals", "glNormal"},
    {one_inward_object_of_two, "inward-normals", "glNormal"},
    {reversed_winding, "inward-normals", "glFrontFace"},
    {integer_color, "integer-color", "(255, 128, 0)"},
    {color_range, "color-range", "(1, 0.502, 0, 1)"},
    {strong_color, "color-range", "(200, 180, 90)"},
    {narrow_spot, "spot-misses-vertices", "5 degree"},
    {white_ambient_light, "washed-out", "glLightfv(GL_LIGHT2, GL_AMBIENT"},
    {white_scene_ambient, "washed-out", "GL_LIGHT_MODEL_AMBIENT"},
    {no_shininess, "washed-out", "a shininess of 0 "},
    {white_emission, "washed-out", "GL_EMISSION"},
    {too_many_lights, "washed-out", "GL_DIFFUSE"},
    {wrong_cutoff, "gl-error", "GL_SPOT_CUTOFF, {120}) raised GL_INVALID_VALUE"},
    {wrong_cutoff, "gl-error", "0 to 90, or 180"},
    {wrong_light, "gl-error", "glEnable(GL_LIGHT0 + 8)"},
    {wrong_form, "gl-error", "call glLightfv"},
    {wrong_parameter, "gl-error", "glLightfv(GL_LIGHT0, GL_EMISSION"},
    {wrong_query, "gl-error", "GL_LIGHT0 to GL_LIGHT7"},
    {wrong_shininess, "gl-error", "0 to 128"},
    {wrong_place, "gl-error", "between glBegin and glEnd"},
};

static void glowing_without_lights(bool unused)
{
    (void)unused;
    flDisable(GL_LIGHT0);
    flMaterialfv(GL_FRONT, GL_EMISSION, GREY(0.5F));
    ball(0);
    flMaterialfv(GL_FRONT, GL_EMISSION, GREY(0));
    flLightModelfv(GL_LIGHT_MODEL_AMBIENT, GREY(1));
    ball(0);
}

static void a_shadow_pass(bool unused)
{
    (void)unused;
    no_light(false);
    flEnable(GL_STENCIL_TEST);
    flDepthFunc(GL_EQUAL);
    no_light(true);
}

static void colors_for_unlit_drawing(bool unused)
{
    (void)unused;
    for (int i = 0; i < 3; i++) {
        ball(1);
        flDisable(GL_LIGHTING);
        flColor3f((float)i / 2, 1, 0);
        ball(0);
        flEnable(GL_LIGHTING);
    }
}

static void one_color_given_both_ways(bool unused)
{
    (void)unused;
    flEnable(GL_COLOR_MATERIAL);
    flMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, GREY(0.3F));
    flColor4fv(GREY(0.3F));
    ball(1);
}

static void a_cube_of_one_turned_face(bool unused)
{
    (void)unused;
    for (int side = 0; side < 4; side++) {
        flRotatef(90, 0, 1, 0);
        flPushMatrix();
        flTranslatef(0, 0, 1);
        flRectf(-1, -1, 1, 1);
        flPopMatrix();
    }
}

static void clockwise_without_culling(bool unused)
{
    (void)unused;
    flScalef(-1, 1, 1);
    ball(1);
}

static void a_room_from_inside(bool unused)
{
    (void)unused;
    flEnable(GL_NORMALIZE);
    flScalef(-8, 8, 8);
    ball(-1);
}

static void a_camera_in_the_projection(bool unused)
{
    (void)unused;
    flMatrixMode(GL_PROJECTION);
    flPushMatrix();
    flTranslatef(0, 0, -5);
    flRotatef(160, 0, 1, 0);
    flMatrixMode(GL_MODELVIEW);
    flLoadIdentity();
    flEnable(GL_CULL_FACE);
    ball(1);
    flMatrixMode(GL_PROJECTION);
    flPopMatrix();
    flMatrixMode(GL_MODELVIEW);
}

static void no_matrices_at_all(bool unused)
{
    (void)unused;
    flMatrixMode(GL_PROJECTION);
    flLoadIdentity();
    flMatrixMode(GL_MODELVIEW);
    flLoadIdentity();
    wall(1);
}

static void a_spot_that_points_elsewhere(bool unused)
{
    (void)unused;
    flLightfv(GL_LIGHT0, GL_SPOT_DIRECTION, FLOATS(0, 0, 1));
    narrow_spot(false);
}

static void a_light_switched_to_black(bool unused)
{
    (void)unused;
    flLightfv(GL_LIGHT3, GL_DIFFUSE, GREY(0));
    black_light(false);
}

static void an_error_outside_lighting(bool unused)
{
    (void)unused;
    flEnable(GL_FRONT);
    flLineWidth(-1);
    ball(1);
}

static void inward_between_opposite_lights(bool unused)
{
    (void)unused;
    flEnable(GL_LIGHT1);
    flLightfv(GL_LIGHT1, GL_DIFFUSE, GREY(1));
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(-1, 1, 1, 0));
    flLightfv(GL_LIGHT1, GL_POSITION, FLOATS(1, -1, -1, 0));
    flEnable(GL_CULL_FACE);
    ball(-1);
}

static void a_color_after_the_material(bool unused)
{
    (void)unused;
    flEnable(GL_COLOR_MATERIAL);
    flMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, GREY(0.7F));
    flColor3f(1, 0.5F, 0);
    ball(1);
}

static void a_texture_that_adds_its_own_light(bool unused)
{
    (void)unused;
    flEnable(GL_TEXTURE_2D);
    flTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_ADD);
    no_light(false);
}

static void white_under_a_texture(bool unused)
{
    (void)unused;
    flEnable(GL_TEXTURE_2D);
    white_scene_ambient(false);
}

static void a_white_sheet(bool unused)
{
    (void)unused;
    flEnable(GL_COLOR_MATERIAL);
    wall(4);
}

struct heard {
    unsigned count;
    char code[64];
    char text[512];
};

static void hear(void *user, const char *code, const char *text)
{
    struct heard *heard = user;
    heard->count++;
    snprintf(heard->code, sizeof heard->code, "%s", code);
    snprintf(heard->text, sizeof heard->text, "%s", text);
}

static struct heard run(const char *engine, void (*draw)(bool mended), bool mended)
{
    struct heard heard = {0};
    struct stage stage;
    stage_open(&stage, &server, &(struct stage_options){engine, 32, 32, hear, &heard});
    flMatrixMode(GL_PROJECTION);
    flFrustum(-0.5, 0.5, -0.5, 0.5, 1, 20);
    flMatrixMode(GL_MODELVIEW);
    flEnable(GL_DEPTH_TEST);
    flEnable(GL_LIGHTING);
    flEnable(GL_LIGHT0);
    for (unsigned frame = 0; frame < 2; frame++) {
        flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        flLoadIdentity();
        flTranslatef(0, 0, -5);
        draw(mended);
        stage_read(&stage);
    }
    assert_int_equal(fl_wait(stage.session), FL_OK);
    stage_close(&stage);
    return heard;
}

static void mistakes_are_reported_once(void **state)
{
    unsigned wrong = 0;
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        const struct mistake *mistake = &mistakes[i];
        struct heard heard = run(*state, mistake->draw, false);
        if (heard.count == 1 && !strcmp(heard.code, mistake->code) &&
            strstr(heard.text, mistake->words))
            continue;
        print_error("wanted [%s] with \"%s\", and heard %u: [%s] %s\n", mistake->code,
                    mistake->words, heard.count, heard.code, heard.text);
        wrong++;
    }
    assert_int_equal(wrong, 0);
}

static void assert_silent(void (*draw)(bool mended), size_t number)
{
    struct heard heard = run("native", draw, true);
    if (heard.count)
        fail_msg("program %zu heard [%s] %s", number, heard.code, heard.text);
}

static void mended_programs_hear_nothing(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        assert_silent(mistakes[i].draw, i);
}

static void right_programs_that_look_wrong_hear_nothing(void **state)
{
    (void)state;
    static void (*const programs[])(bool) = {
        glowing_without_lights,
        a_shadow_pass,
        colors_for_unlit_drawing,
        one_color_given_both_ways,
        a_cube_of_one_turned_face,
        clockwise_without_culling,
        a_room_from_inside,
        a_spot_that_points_elsewhere,
        a_light_switched_to_black,
        an_error_outside_lighting,
        a_camera_in_the_projection,
        no_matrices_at_all,
        inward_between_opposite_lights,
        a_color_after_the_material,
        a_texture_that_adds_its_own_light,
        white_under_a_texture,
        a_white_sheet,
    };
    for (size_t i = 0; i < COUNT_OF(programs); i++)
        assert_silent(programs[i], i);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(mistakes_are_reported_once, "native"),
        cmocka_unit_test_prestate(mistakes_are_reported_once, "osmesa"),
        cmocka_unit_test(mended_programs_hear_nothing),
        cmocka_unit_test(right_programs_that_look_wrong_hear_nothing),
    };
    test_server_start(&server, "--warm", "0", NULL);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    test_server_stop(&server);
    return failures;
}
