/* Selection, feedback, evaluators and the raster position: all that tells where vertices went. */
#include <string.h>

#include "tests/gl/shaders.h"
#include "tests/gl/twin.h"

static void enable_some(struct dice *dice, GLenum capability, double odds)
{
    (chance(dice, odds) ? gl.Enable : gl.Disable)(capability);
}

static void set_scene(struct dice *dice)
{
    gl.Viewport(3, 5, 50, 40);
    gl.DepthRange(0.1, 0.8);
    gl.MatrixMode(GL_PROJECTION);
    gl.LoadIdentity();
    gl.Frustum(-0.5, 0.5, -0.5, 0.5, 1, 6);
    gl.MatrixMode(GL_MODELVIEW);
    gl.LoadIdentity();
    gl.Translatef(0, 0, -3.5F);
    gl.Rotatef(roll(dice, 0, 360).v[0], 1, 2, 3);
    gl.Lightfv(GL_LIGHT1, GL_POSITION, (float[]){1, 2, 3, 1});
    gl.Lightfv(GL_LIGHT1, GL_DIFFUSE, roll(dice, 0, 1).v);
    gl.Materialfv(GL_FRONT_AND_BACK, GL_SPECULAR, roll(dice, 0, 1).v);
    gl.Materialf(GL_FRONT_AND_BACK, GL_SHININESS, 3);
    gl.Enable(GL_LIGHT0);
    gl.Enable(GL_LIGHT1);
    enable_some(dice, GL_LIGHTING, 0.5);
    enable_some(dice, GL_COLOR_MATERIAL, 0.5);
    gl.ClipPlane(GL_CLIP_PLANE1, (double[]){1, 0.5, 0, 0.7});
    gl.TexImage1D(GL_TEXTURE_1D, 0, GL_RGB, 1, 0, GL_RGB, GL_UNSIGNED_BYTE, "abc");
    gl.Enable(GL_TEXTURE_1D);
    gl.TexGeni(GL_S, GL_TEXTURE_GEN_MODE,
               (GLint)ONE_OF(dice, GL_OBJECT_LINEAR, GL_EYE_LINEAR, GL_SPHERE_MAP, GL_NORMAL_MAP));
    enable_some(dice, GL_TEXTURE_GEN_S, 0.5);
}

static void set_attributes(struct dice *dice)
{
    struct roll normal = roll(dice, -1, 1);
    float length = hypotf(hypotf(normal.v[0], normal.v[1]), normal.v[2]);
    gl.Normal3f(normal.v[0] / length, normal.v[1] / length, normal.v[2] / length);
    gl.Color4fv(roll(dice, 0, 1).v);
    gl.TexCoord2fv(roll(dice, 0, 1).v);
}

static void draw_primitive(struct dice *dice, float reach)
{
    GLenum mode = below(dice, GL_POLYGON + 1);
    gl.Begin(mode);
    for (unsigned count = 3 + below(dice, 6); count > 0; count--) {
        set_attributes(dice);
        gl.Vertex3fv(roll(dice, -reach, reach).v);
    }
    gl.End();
}

/* Mesa does not say where a line's stipple starts again. */
static void see_feedback(float *values, size_t size)
{
    GLint count = gl.RenderMode(GL_RENDER);
    SEE_VALUE(count, GL_FEEDBACK);
    for (size_t i = 0; i < size; i++)
        values[i] = values[i] == GL_LINE_RESET_TOKEN ? GL_LINE_TOKEN : values[i];
    SEE_FLOATS(values, count < 0 ? size : (size_t)count, GL_FEEDBACK);
}

static void feedback_of_primitives(struct dice *dice)
{
    float values[4096] = {0};
    set_scene(dice);
    enable_some(dice, GL_CULL_FACE, 0.3);
    GLsizei size = chance(dice, 0.2) ? 25 : COUNT_OF(values);
    gl.FeedbackBuffer(size, GL_2D + below(dice, 3), values);
    gl.RenderMode(GL_FEEDBACK);
    gl.Clear(GL_COLOR_BUFFER_BIT);
    gl.PassThrough(7);
    for (unsigned i = 0; i < 4; i++)
        draw_primitive(dice, 0.7F);
    gl.Disable(GL_LIGHTING);
    gl.RasterPos2f(0.1F, 0.2F);
    gl.Bitmap(0, 0, 0, 0, 2, 3, NULL);
    gl.CopyPixels(0, 0, 1, 1, GL_COLOR);
    see_feedback(values, (size_t)size);
    SEE_PICTURE();
}

static void see_hits(const GLuint *records, size_t size)
{
    GLint count = gl.RenderMode(GL_RENDER);
    SEE_VALUE(count, GL_SELECT);
    for (const GLuint *hit = records; count-- > 0 && hit < records + size; hit += 3 + hit[0]) {
        SEE_VALUE(hit[0], 0);
        SEE_FLOATS(((float[]){(float)hit[1] / 4e9F, (float)hit[2] / 4e9F}), 2, GL_DEPTH);
        SEE(hit + 3, hit[0] * sizeof *hit);
    }
}

static void selection_of_primitives(struct dice *dice)
{
    GLuint records[1024] = {0};
    set_scene(dice);
    enable_some(dice, GL_CULL_FACE, 0.5);
    enable_some(dice, GL_CLIP_PLANE1, 0.5);
    gl.PushName(1);
    gl.SelectBuffer(chance(dice, 0.2) ? 9 : COUNT_OF(records), records);
    gl.RenderMode(GL_SELECT);
    for (GLuint name = 1; name < 24; name++) {
        if (chance(dice, 0.3))
            gl.PopName();
        else
            (chance(dice, 0.5) ? gl.PushName : gl.LoadName)(name);
        SEE_ERROR(name);
        if (chance(dice, 0.2))
            gl.RasterPos3fv(roll(dice, -2, 2).v);
        else
            draw_primitive(dice, 4);
    }
    see_hits(records, COUNT_OF(records));
    SEE_PICTURE();
}

static void records_under_a_vertex_shader(struct dice *dice)
{
    float values[1024] = {0};
    GLuint records[64] = {0}, program = shaders_link(SHRINKING_SHADER, NULL);
    gl.DepthRange(0.1, 0.8);
    gl.FeedbackBuffer(COUNT_OF(values), GL_3D, values);
    gl.SelectBuffer(COUNT_OF(records), records);
    for (GLenum mode = GL_FEEDBACK; mode <= GL_SELECT; mode++) {
        gl.RenderMode(mode);
        for (GLuint name = 0; name < 4; name++) {
            gl.PushName(name);
            gl.UseProgram(name % 2 ? program : 0);
            draw_primitive(dice, mode == GL_SELECT ? 3 : 1);
        }
        if (mode == GL_SELECT)
            see_hits(records, COUNT_OF(records));
        else
            see_feedback(values, COUNT_OF(values));
    }
}

static void see_value(GLenum name)
{
    float values[4] = {0};
    gl.GetFloatv(name, values);
    SEE_FLOATS(values, 4, name);
}

/* Mesa lights a raster position wrongly, so its run gives the feedback of a point in that place. */
static void see_raster_attributes(const float place[3])
{
    float point[13] = {0}, valid = 0;
    gl.GetFloatv(GL_CURRENT_RASTER_POSITION_VALID, &valid);
    gl.GetFloatv(GL_CURRENT_RASTER_COLOR, point + 5);
    gl.GetFloatv(GL_CURRENT_RASTER_TEXTURE_COORDS, point + 9);
    if (twin_on_mesa()) {
        gl.FeedbackBuffer(COUNT_OF(point), GL_4D_COLOR_TEXTURE, point);
        gl.RenderMode(GL_FEEDBACK);
        gl.Begin(GL_POINTS);
        gl.Vertex3fv(place);
        gl.End();
        gl.RenderMode(GL_RENDER);
    }
    if (valid != 0)
        SEE_FLOATS(point + 5, 8, 0);
}

static void raster_positions(struct dice *dice)
{
    set_scene(dice);
    enable_some(dice, GL_CLIP_PLANE1, 0.5);
    for (unsigned i = 0; i < 12; i++) {
        struct roll place = roll(dice, -2, 2);
        set_attributes(dice);
        if (chance(dice, 0.2)) {
            gl.WindowPos3fv(place.v);
            see_value(GL_CURRENT_RASTER_COLOR);
        } else {
            gl.RasterPos3fv(place.v);
            see_raster_attributes(place.v);
        }
        gl.Bitmap(0, 0, 0, 0, 1.5F, -2, NULL);
        see_value(GL_CURRENT_RASTER_POSITION_VALID);
        see_value(GL_CURRENT_RASTER_POSITION);
        see_value(GL_CURRENT_RASTER_DISTANCE);
    }
}

static void raster_position_under_a_vertex_shader(struct dice *dice)
{
    float position[4];
    GLuint program = shaders_link(SHRINKING_SHADER, NULL);
    gl.UseProgram(program);
    gl.RasterPos2fv(roll(dice, -1, 1).v);
    gl.PushAttrib(GL_CURRENT_BIT);
    gl.WindowPos2i(1, 2);
    gl.PopAttrib();
    gl.UseProgram(0);
    gl.Bitmap(0, 0, 0, 0, 3, 4, NULL);
    gl.GetFloatv(GL_CURRENT_RASTER_POSITION, position);
    SEE_FLOATS(position, 3, 0);

    /* The shader brings this one into view. */
    gl.SelectBuffer(4, (GLuint[4]){0});
    gl.RenderMode(GL_SELECT);
    gl.UseProgram(program);
    gl.RasterPos2f(1.5F, 0);
    GLint hits = gl.RenderMode(GL_RENDER);
    SEE_VALUE(hits, GL_SELECT);
}

static void define_map(struct dice *dice, GLenum target)
{
    float points[4][4][4], coefficients[4 * 4 * 4] = {0};
    for (size_t i = 0; i < 16; i++) {
        memcpy(points[i / 4][i % 4], roll(dice, 0.1F, 0.7F).v, sizeof(float[4]));
        points[i / 4][i % 4][3] = 1;
    }
    GLint orders[2] = {2 + (GLint)below(dice, 3), 2 + (GLint)below(dice, 3)};
    if (target < GL_MAP2_COLOR_4)
        gl.Map1f(target, -1, 2, 16, orders[0], points[0][0]);
    else
        gl.Map2f(target, 0, 2, 4, orders[0], 0, 1, 16, orders[1], points[0][0]);
    gl.Enable(target);
    for (GLenum query = GL_COEFF; query <= GL_DOMAIN; query++) {
        gl.GetMapfv(target, query, coefficients);
        SEE_FLOATS(coefficients, COUNT_OF(coefficients), query);
    }
}

static void evaluated_vertices(struct dice *dice)
{
    float values[4096] = {0}, color[4];
    GLenum attribute = ONE_OF(dice, GL_MAP1_COLOR_4, GL_MAP1_NORMAL);
    for (GLenum first = GL_MAP1_COLOR_4; first <= GL_MAP2_COLOR_4;
         first += GL_MAP2_COLOR_4 - GL_MAP1_COLOR_4) {
        define_map(dice,
                   first - GL_MAP1_COLOR_4 + ONE_OF(dice, GL_MAP1_VERTEX_3, GL_MAP1_VERTEX_4));
        define_map(dice, first - GL_MAP1_COLOR_4 + attribute);
    }
    gl.Enable(GL_LIGHT0);
    enable_some(dice, GL_LIGHTING, 0.5);
    enable_some(dice, GL_AUTO_NORMAL, 0.5);
    gl.MapGrid1f(5, -1, 2);
    gl.MapGrid2f(3, 0, 2, 4, 1, 0);
    gl.FeedbackBuffer(COUNT_OF(values), GL_3D_COLOR, values);
    gl.RenderMode(GL_FEEDBACK);
    gl.EvalMesh1(GL_POINT + below(dice, 2), 1, 5);
    gl.EvalMesh2(GL_POINT + below(dice, 2), 0, 3, 1, 4);
    gl.Begin(GL_POINTS);
    gl.Normal3f(0, 0, 1);
    gl.EvalCoord1f(0.3F);
    gl.EvalCoord2dv((double[]){0.3, 0.9});
    gl.EvalPoint2(1, 2);
    gl.End();
    see_feedback(values, COUNT_OF(values));
    /* Mesa loses the current values. */
    gl.GetFloatv(GL_CURRENT_COLOR, color);
    assert_true(twin_on_mesa() || (color[0] == 1 && color[2] == 1));
}

int main(void)
{
    const struct twin_test tests[] = {
        TWIN(feedback_of_primitives, 12),
        TWIN(selection_of_primitives, 12),
        TWIN(records_under_a_vertex_shader, 2),
        TWIN(raster_positions, 12),
        TWIN(raster_position_under_a_vertex_shader, 1),
        TWIN(evaluated_vertices, 12),
    };
    return twin_main(tests, COUNT_OF(tests));
}
