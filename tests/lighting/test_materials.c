/* glMaterial, glColorMaterial and glLightModel. */
#include "tests/lighting/swatch.h"

#define assert_material(face, pname, ...)                                                          \
    do {                                                                                           \
        GLfloat got[4];                                                                            \
        flGetMaterialfv(face, pname, got);                                                         \
        assert_memory_equal(got, FLOATS(__VA_ARGS__), sizeof FLOATS(__VA_ARGS__));                 \
    } while (0)

static void shine(float shininess)
{
    light_up();
    flMaterialfv(GL_FRONT, GL_DIFFUSE, GREY(0));
    flMaterialfv(GL_FRONT, GL_SPECULAR, GREY(1));
    flMaterialf(GL_FRONT, GL_SHININESS, shininess);
}

static void first_values(void **state)
{
    (void)state;
    for (GLenum face = GL_FRONT; face <= GL_BACK; face++) {
        assert_material(face, GL_AMBIENT, 0.2F, 0.2F, 0.2F, 1);
        assert_material(face, GL_DIFFUSE, 0.8F, 0.8F, 0.8F, 1);
        assert_material(face, GL_SPECULAR, 0, 0, 0, 1);
        assert_material(face, GL_EMISSION, 0, 0, 0, 1);
        assert_material(face, GL_SHININESS, 0);
        assert_material(face, GL_COLOR_INDEXES, 0, 1, 1);
    }
    static const GLint names[][2] = {
        {GL_LIGHT_MODEL_LOCAL_VIEWER, GL_FALSE},
        {GL_LIGHT_MODEL_TWO_SIDE, GL_FALSE},
        {GL_LIGHT_MODEL_COLOR_CONTROL, GL_SINGLE_COLOR},
        {GL_COLOR_MATERIAL_FACE, GL_FRONT_AND_BACK},
        {GL_COLOR_MATERIAL_PARAMETER, GL_AMBIENT_AND_DIFFUSE},
    };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        GLint value = -1;
        flGetIntegerv((GLenum)names[i][0], &value);
        assert_int_equal(value, names[i][1]);
    }
}

static void integers_in_and_out(void **state)
{
    (void)state;
    GLint got[4];
    flMaterialiv(GL_BACK, GL_AMBIENT_AND_DIFFUSE, INTS(INT_MAX, INT_MIN, INT_MAX / 2, INT_MAX));
    assert_material(GL_BACK, GL_AMBIENT, 1, -1, 0.5F, 1);
    assert_material(GL_BACK, GL_DIFFUSE, 1, -1, 0.5F, 1);
    assert_material(GL_FRONT, GL_DIFFUSE, 0.8F, 0.8F, 0.8F, 1);
    flMaterialfv(GL_FRONT, GL_EMISSION, FLOATS(1, -1, 0, 5));
    flGetMaterialiv(GL_FRONT, GL_EMISSION, got);
    assert_memory_equal(got, INTS(INT_MAX, INT_MIN, 0, INT_MAX), sizeof got);

    flMaterialiv(GL_FRONT, GL_SHININESS, INTS(128));
    assert_material(GL_FRONT, GL_SHININESS, 128);
    flMaterialf(GL_FRONT, GL_SHININESS, 45.7F);
    flGetMaterialiv(GL_FRONT, GL_SHININESS, got);
    assert_int_equal(got[0], 46);
}

static void alpha_is_the_diffuse_materials(void **state)
{
    (void)state;
    light_up();
    flColor4f(1, 1, 1, 0.9F);
    flLightfv(GL_LIGHT0, GL_DIFFUSE, FLOATS(1, 1, 1, 0.1F));
    flLightModelfv(GL_LIGHT_MODEL_AMBIENT, FLOATS(0, 0, 0, 0.2F));
    flMaterialfv(GL_FRONT, GL_AMBIENT, FLOATS(0, 0, 0, 0.3F));
    flMaterialfv(GL_FRONT, GL_EMISSION, FLOATS(0.25F, 0, 0, 0.4F));
    flMaterialfv(GL_FRONT, GL_SPECULAR, FLOATS(0, 0, 0, 0.5F));
    flMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(0.5F, 0.5F, 0.5F, 0.6F));
    assert_shade(0, 0, 0, 0.75, 0.5, 0.5, 0.6);
    flDisable(GL_LIGHT0);
    assert_shade(0, 0, 0, 0.25, 0, 0, 0.6);
}

static void a_highlight_follows_the_half_vector(void **state)
{
    (void)state;
    shine(10);
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(0, 4, 3, 0));
    assert_grey(0, 0, -5, pow(0.8, 5));
    flLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, GL_TRUE);
    assert_grey(0, 0, -5, pow(0.8, 5));
    assert_grey(0, 4, -3, 1);
}

static void no_highlight_on_a_face_turned_from_the_light(void **state)
{
    (void)state;
    shine(1);
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(0, 1, -0.05F, 0));
    assert_grey(0, 0, 0, 0);
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(0, 1, 0, 0));
    assert_grey(0, 0, 0, 0);
}

static void shininess_0_gives_the_whole_highlight(void **state)
{
    (void)state;
    shine(0);
    flMaterialfv(GL_FRONT, GL_SPECULAR, FLOATS(0.2F, 0.4F, 0.6F, 1));
    assert_shade(0, 0, 0, 0.2, 0.4, 0.6, 1);
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(0, 1, 0.05F, 0));
    assert_shade(0, 0, 0, 0.2, 0.4, 0.6, 1);
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(0, 1, -0.05F, 0));
    assert_grey(0, 0, 0, 0);
}

static void shininess_0_shines_even_away_from_the_half_vector(void **state)
{
    (void)state;
    swatch_skip_on_mesa();
    shine(0);
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(0, 1, 0, 0));
    flNormal3f(0, 0.6F, -0.8F);
    assert_grey(0, 0, 0, 1);
}

static void a_separate_highlight_is_added_after_the_texture(void **state)
{
    (void)state;
    shine(1);
    flMaterialfv(GL_FRONT, GL_DIFFUSE, GREY(0.5F));
    flMaterialfv(GL_FRONT, GL_SPECULAR, GREY(0.3F));
    flTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 1, 1, 0, GL_RGB, GL_FLOAT, FLOATS(1, 0.4F, 0));
    flEnable(GL_TEXTURE_2D);
    assert_shade(0, 0, 0, 0.8, 0.32, 0, 1);
    flLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, GL_SEPARATE_SPECULAR_COLOR);
    assert_shade(0, 0, 0, 0.8, 0.5, 0.3, 1);
    flDisable(GL_TEXTURE_2D);
    assert_grey(0, 0, 0, 0.8);
}

static void a_separate_highlight_is_clamped_before_fog(void **state)
{
    (void)state;
    swatch_skip_on_mesa();
    shine(1);
    flMaterialfv(GL_FRONT, GL_DIFFUSE, GREY(0.5F));
    flLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, GL_SEPARATE_SPECULAR_COLOR);
    flEnable(GL_FOG);
    assert_grey(0, 0, -1, exp(-1));
}

static void two_sides_have_their_own_materials_and_opposite_normals(void **state)
{
    (void)state;
    light_up();
    flMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(1, 0, 0, 1));
    flMaterialfv(GL_BACK, GL_DIFFUSE, FLOATS(0, 1, 0, 0.5F));
    flFrontFace(GL_CW);
    assert_shade(0, 0, 0, 1, 0, 0, 1);
    flLightModelf(GL_LIGHT_MODEL_TWO_SIDE, 0.25F);
    assert_shade(0, 0, 0, 0, 0, 0, 0.5);
    flNormal3f(0, 0, -1);
    assert_shade(0, 0, 0, 0, 1, 0, 0.5);
    flFrontFace(GL_CCW);
    assert_grey(0, 0, 0, 0);
}

static void points_and_lines_are_always_fronts(void **state)
{
    (void)state;
    light_up();
    flLightModeli(GL_LIGHT_MODEL_TWO_SIDE, GL_TRUE);
    flFrontFace(GL_CW);
    for (GLenum mode = GL_POINTS; mode <= GL_LINE_STRIP; mode++) {
        flBegin(mode);
        flVertex2f(-700, 60);
        flVertex2f(700, 60);
        flEnd();
        assert_drawn(1, 1, 1, 1);
    }
}

/* Each property lights one channel of its own, but for emission, which lights them all. */
static void the_color_drives_each_property_of_each_face(void **state)
{
    (void)state;
    static const struct {
        GLenum mode;
        double color[4];
    } modes[] = {
        {GL_AMBIENT, {0.5, 0, 0, 1}},
        {GL_DIFFUSE, {0, 0.5, 0, 0.25}},
        {GL_SPECULAR, {0, 0, 0.5, 1}},
        {GL_EMISSION, {0.5, 0.5, 0.5, 1}},
        {GL_AMBIENT_AND_DIFFUSE, {0.5, 0.5, 0, 0.25}},
    };
    shine(1);
    flMaterialf(GL_BACK, GL_SHININESS, 1);
    flLightModeli(GL_LIGHT_MODEL_TWO_SIDE, GL_TRUE);
    flLightfv(GL_LIGHT0, GL_AMBIENT, FLOATS(1, 0, 0, 1));
    flLightfv(GL_LIGHT0, GL_DIFFUSE, FLOATS(0, 1, 0, 1));
    flLightfv(GL_LIGHT0, GL_SPECULAR, FLOATS(0, 0, 1, 1));
    for (size_t i = 0; i < 3 * COUNT_OF(modes); i++) {
        GLenum tracked = (GLenum[]){GL_FRONT, GL_BACK, GL_FRONT_AND_BACK}[i % 3];
        flDisable(GL_COLOR_MATERIAL);
        for (size_t mode = 0; mode < COUNT_OF(modes); mode++)
            flMaterialfv(GL_FRONT_AND_BACK, modes[mode].mode, GREY(0));
        flColorMaterial(tracked, modes[i / 3].mode);
        flEnable(GL_COLOR_MATERIAL);
        flColor4f(0.5F, 0.5F, 0.5F, 0.25F);
        for (GLenum face = GL_FRONT; face <= GL_BACK; face++) {
            const double *color = tracked == face || tracked == GL_FRONT_AND_BACK
                                      ? modes[i / 3].color
                                      : (const double[]){0, 0, 0, 1};
            flFrontFace(face == GL_FRONT ? GL_CCW : GL_CW);
            flNormal3f(0, 0, face == GL_FRONT ? 1 : -1);
            assert_shade(0, 0, 0, color[0], color[1], color[2], color[3]);
        }
    }
}

static void tracking_starts_at_once_and_its_last_color_stays(void **state)
{
    (void)state;
    light_up();
    flColor3f(0.5F, 0, 0);
    flEnable(GL_COLOR_MATERIAL);
    assert_material(GL_FRONT, GL_AMBIENT, 0.5F, 0, 0, 1);
    flMaterialfv(GL_FRONT, GL_DIFFUSE, GREY(1));
    assert_shade(0, 0, 0, 0.5, 0, 0, 1);

    flBegin(GL_POINTS);
    flColor3f(0, 0.25F, 0);
    flEnd();
    flDisable(GL_COLOR_MATERIAL);
    flColor3f(0, 0, 1);
    assert_material(GL_BACK, GL_DIFFUSE, 0, 0.25F, 0, 1);
    assert_shade(0, 0, 0, 0, 0.25, 0, 1);
}

static void tracking_starts_again_though_the_color_is_the_same(void **state)
{
    (void)state;
    light_up();
    flNewList(1, GL_COMPILE);
    swatch_draw(0, 0, 0);
    flEndList();
    for (int frame = 0; frame < 3; frame++) {
        flEnable(GL_COLOR_MATERIAL);
        flColor3f(0.5F, 0.5F, 0.5F);
        flMaterialfv(GL_FRONT, GL_SPECULAR, GREY(0));
        flCallList(1);
        flDisable(GL_COLOR_MATERIAL);
        flColor3f(0.5F, 0.5F, 0.5F);
        flMaterialfv(GL_FRONT, GL_DIFFUSE, GREY(0.25F));
        assert_drawn(0.5, 0.5, 0.5, 1);
    }
}

static void a_new_mode_takes_the_color_at_once(void **state)
{
    (void)state;
    flEnable(GL_COLOR_MATERIAL);
    flColor3f(0.5F, 0, 0);
    flColorMaterial(GL_FRONT, GL_EMISSION);
    assert_material(GL_FRONT, GL_EMISSION, 0.5F, 0, 0, 1);
    flColor3f(0, 0.5F, 0);
    assert_material(GL_FRONT, GL_EMISSION, 0, 0.5F, 0, 1);
    assert_material(GL_FRONT, GL_DIFFUSE, 0.5F, 0, 0, 1);
}

static void a_material_between_vertices_holds_from_there_on(void **state)
{
    (void)state;
    light_up();
    flMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(1, 0, 0, 1));
    flBegin(GL_POLYGON);
    flVertex2f(0, 0);
    flMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(0, 1, 0, 1));
    flVertex2f(800, 0);
    flVertex2f(0, 800);
    flEnd();
    assert_drawn(1, 0, 0, 1);

    flBegin(GL_TRIANGLES);
    flVertex2f(0, 0);
    flVertex2f(800, 0);
    flMaterialiv(GL_FRONT, GL_EMISSION, INTS(0, 0, INT_MAX / 2, 0));
    flVertex2f(0, 800);
    flMaterialfv(GL_FRONT_AND_BACK, GL_DIFFUSE, GREY(0.25F));
    flEnd();
    assert_drawn(0, 1, 0.5, 1);
    assert_material(GL_BACK, GL_DIFFUSE, 0.25F, 0.25F, 0.25F, 1);
    assert_shade(0, 0, 0, 0.25, 0.25, 0.75, 1);
}

static void each_side_has_its_own_material_between_vertices(void **state)
{
    (void)state;
    swatch_skip_on_mesa();
    light_up();
    flLightModeli(GL_LIGHT_MODEL_TWO_SIDE, GL_TRUE);
    flNormal3f(0, 0, -1);
    flBegin(GL_TRIANGLES);
    flVertex2f(0, 0);
    flVertex2f(0, 800);
    flMaterialfv(GL_FRONT, GL_DIFFUSE, GREY(0.1F));
    flMaterialfv(GL_BACK, GL_DIFFUSE, FLOATS(0.4F, 0.6F, 0.8F, 1));
    flVertex2f(800, 0);
    flEnd();
    assert_drawn(0.4, 0.6, 0.8, 1);
}

static void shininess_between_vertices(void **state)
{
    (void)state;
    shine(100);
    flLightfv(GL_LIGHT0, GL_POSITION, FLOATS(0, 4, 3, 0));
    for (GLint shininess = 4; shininess >= 0; shininess -= 2) {
        flBegin(GL_TRIANGLES);
        flVertex2f(0, 0);
        flVertex2f(800, 0);
        flMateriali(GL_FRONT, GL_SHININESS, shininess);
        flVertex2f(0, 800);
        flEnd();
        double level = pow(0.8, shininess / 2.0);
        assert_drawn(level, level, level, 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SWATCH_TEST(first_values),
        SWATCH_TEST(integers_in_and_out),
        SWATCH_TEST(alpha_is_the_diffuse_materials),
        SWATCH_TEST(a_highlight_follows_the_half_vector),
        SWATCH_TEST(no_highlight_on_a_face_turned_from_the_light),
        SWATCH_TEST(shininess_0_gives_the_whole_highlight),
        SWATCH_TEST(shininess_0_shines_even_away_from_the_half_vector),
        SWATCH_TEST(a_separate_highlight_is_added_after_the_texture),
        SWATCH_TEST(a_separate_highlight_is_clamped_before_fog),
        SWATCH_TEST(two_sides_have_their_own_materials_and_opposite_normals),
        SWATCH_TEST(points_and_lines_are_always_fronts),
        SWATCH_TEST(the_color_drives_each_property_of_each_face),
        SWATCH_TEST(tracking_starts_at_once_and_its_last_color_stays),
        SWATCH_TEST(tracking_starts_again_though_the_color_is_the_same),
        SWATCH_TEST(a_new_mode_takes_the_color_at_once),
        SWATCH_TEST(a_material_between_vertices_holds_from_there_on),
        SWATCH_TEST(each_side_has_its_own_material_between_vertices),
        SWATCH_TEST(shininess_between_vertices),
    };
    return swatch_run(tests, COUNT_OF(tests));
}
