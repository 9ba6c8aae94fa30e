/* How vertices, normals and primitives reach the lighting equation. */
#include "tests/lighting/swatch.h"

static void a_normal_holds_across_primitives(void **state)
{
    (void)state;
    light_up();
    flNormal3f(0, 0.8F, 0.6F);
    assert_grey(0, 0, 0, 0.6);
    flBegin(GL_TRIANGLES);
    flNormal3d(0.6, 0, 0.8);
    flEnd();
    assert_grey(0, 0, 0, 0.8);
}

static void integer_normals_are_fractions(void **state)
{
    (void)state;
    light_up();
    flNormal3b(0, 0, 63);
    assert_grey(0, 0, 0, 127.0 / 255);
    flNormal3s(0, 0, SHRT_MAX / 4);
    assert_grey(0, 0, 0, 0.25);
    flNormal3i(0, 0, INT_MAX);
    assert_grey(0, 0, 0, 1);
}

static void normalize_and_rescale(void **state)
{
    (void)state;
    light_up();
    flNormal3f(0, 0, 0.5F);
    flScalef(2, 2, 2);
    assert_grey(0, 0, 0, 0.25);
    flEnable(GL_RESCALE_NORMAL);
    assert_grey(0, 0, 0, 0.5);
    flEnable(GL_NORMALIZE);
    assert_grey(0, 0, 0, 1);
    flDisable(GL_RESCALE_NORMAL);
    assert_grey(0, 0, 0, 1);
}

static void unequal_scales_turn_a_normal_the_other_way(void **state)
{
    (void)state;
    light_up();
    flScalef(1, 0.5F, 2);
    flNormal3f(0, 0.2F, 0.6F);
    assert_grey(0, 0, 0, 0.3);
    flEnable(GL_RESCALE_NORMAL);
    assert_grey(0, 0, 0, 0.6);
    flEnable(GL_NORMALIZE);
    flNormal3f(0, 3, 16);
    assert_grey(0, 0, 0, 0.8);
}

static void a_mirror_turns_the_winding_and_not_the_normal(void **state)
{
    (void)state;
    light_up();
    flMaterialfv(GL_BACK, GL_EMISSION, FLOATS(0, 0, 0.5F, 1));
    flScalef(-1, 1, 1);
    assert_grey(0, 0, 0, 1);
    flLightModeli(GL_LIGHT_MODEL_TWO_SIDE, GL_TRUE);
    assert_shade(0, 0, 0, 0, 0, 0.5, 1);
}

static void light_from_a_distance_of_5(void)
{
    light_up();
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(1, 3, 6, 1));
    flLightf(GL_LIGHT0, GL_LINEAR_ATTENUATION, 0.2F);
}

static void a_vertex_is_divided_by_its_w(void **state)
{
    (void)state;
    light_from_a_distance_of_5();
    flBegin(GL_TRIANGLES);
    flVertex2f(800, 0);
    flVertex2f(0, 800);
    flVertex4f(4, 0, 8, 4);
    flEnd();
    assert_drawn(0.4, 0.4, 0.4, 1);
}

static void a_w_from_the_modelview_is_divided_out_too(void **state)
{
    (void)state;
    swatch_skip_on_mesa();
    light_from_a_distance_of_5();
    flLoadMatrixf(FLOATS(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 2));
    assert_shade(2, 0, 4, 0.4, 0.4, 0.4, 1);
}

/* Vertex i has a brightness of (i + 1) / 8, and culling leaves one face of each primitive. */
static void the_provoking_vertex_of_each_primitive(void **state)
{
    (void)state;
    static const struct {
        GLenum mode;
        unsigned count;
        unsigned provoking;
        float places[8][2];
    } cases[] = {
        {GL_TRIANGLES, 6, 5, {{0, 0}, {0, 8}, {8, 0}, {0, 0}, {8, 0}, {0, 8}}},
        {GL_TRIANGLE_STRIP, 4, 2, {{0, 0}, {8, 0}, {0, 8}, {1, 1}}},
        {GL_TRIANGLE_STRIP, 4, 3, {{7, 7}, {8, 0}, {0, 8}, {8, 8}}},
        {GL_TRIANGLE_FAN, 4, 3, {{0, 0}, {0, 8}, {8, 0}, {0, 8}}},
        {GL_QUADS, 5, 3, {{0, 0}, {8, 0}, {8, 8}, {0, 8}, {4, 4}}},
        {GL_QUAD_STRIP, 6, 3, {{0, 8}, {0, 0}, {8, 8}, {8, 0}, {4, 8}, {4, 0}}},
        {GL_QUAD_STRIP, 7, 5, {{4, 8}, {4, 0}, {0, 8}, {0, 0}, {8, 8}, {8, 0}, {9, 9}}},
        {GL_POLYGON, 5, 0, {{0, 0}, {6, 0}, {8, 5}, {4, 8}, {0, 6}}},
    };
    light_up();
    flEnable(GL_CULL_FACE);
    flScalef(100, 100, 1);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        flBegin(cases[i].mode);
        for (unsigned vertex = 0; vertex < cases[i].count; vertex++) {
            flNormal3f(0, 0, (float)(vertex + 1) / 8);
            flVertex2fv(cases[i].places[vertex]);
        }
        flEnd();
        double level = (cases[i].provoking + 1) / 8.0;
        assert_drawn(level, level, level, 1);
    }
}

static void a_clipped_provoking_vertex_still_gives_the_color(void **state)
{
    (void)state;
    light_up();
    flBegin(GL_TRIANGLES);
    flVertex2f(800, 0);
    flVertex2f(0, 800);
    flNormal3f(0, 0, 0.5F);
    flVertex3f(-3000, -3000, 5000);
    flEnd();
    assert_drawn(0.5, 0.5, 0.5, 1);
}

/* Blending colours of 0 and 3 would be white from a third of the way across. */
static void vertex_colors_are_clamped_before_they_are_interpolated(void **state)
{
    (void)state;
    light_up();
    flShadeModel(GL_SMOOTH);
    flEnable(GL_SCISSOR_TEST);
    flScissor(8, 0, 1, 16);
    flBegin(GL_QUAD_STRIP);
    for (int side = 0; side < 2; side++) {
        flNormal3f(0, 0, (float)(3 * side));
        flVertex2i(2000 * side - 1000, 1000);
        flVertex2i(2000 * side - 1000, -1000);
    }
    flEnd();
    assert_drawn(8.5 / 16, 8.5 / 16, 8.5 / 16, 1);
}

static void the_raster_position_is_lit(void **state)
{
    (void)state;
    light_from_a_distance_of_5();
    flRasterPos3f(1, 0, 2);
    flBitmap(1, 1, 0, 0, 0, 0, (const GLubyte[4]){0xFF});
    assert_drawn(0.4, 0.4, 0.4, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SWATCH_TEST(a_normal_holds_across_primitives),
        SWATCH_TEST(integer_normals_are_fractions),
        SWATCH_TEST(normalize_and_rescale),
        SWATCH_TEST(unequal_scales_turn_a_normal_the_other_way),
        SWATCH_TEST(a_mirror_turns_the_winding_and_not_the_normal),
        SWATCH_TEST(a_vertex_is_divided_by_its_w),
        SWATCH_TEST(a_w_from_the_modelview_is_divided_out_too),
        SWATCH_TEST(the_provoking_vertex_of_each_primitive),
        SWATCH_TEST(a_clipped_provoking_vertex_still_gives_the_color),
        SWATCH_TEST(vertex_colors_are_clamped_before_they_are_interpolated),
        SWATCH_TEST(the_raster_position_is_lit),
    };
    return swatch_run(tests, COUNT_OF(tests));
}
