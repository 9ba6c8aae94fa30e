/* Vertices reach the engines gathered, merged, split, cached and listed. None of that may show. */
#include <string.h>

#include "tests/gl/twin.h"

static GLenum any_mode(struct dice *dice)
{
    return ONE_OF(dice, GL_TRIANGLES, GL_TRIANGLES, GL_TRIANGLE_STRIP, GL_TRIANGLE_FAN, GL_QUADS);
}

static void set_attribute(struct dice *dice)
{
    struct roll value = roll(dice, 0, 1);
    switch (below(dice, 6)) {
    case 0:
        /* After glColor4, Mesa's glColor3 can leave the alpha as it was. */
        value.v[3] = 1;
        (twin_on_mesa() ? gl.Color4fv : gl.Color3fv)(value.v);
        break;
    case 1:
        gl.Color4ub(255 * value.v[0], 255 * value.v[1], 255 * value.v[2], 255 * value.v[3]);
        break;
    case 2:
        gl.Normal3fv(value.v);
        break;
    case 3:
        value.v[2] = 0;
        value.v[3] = 1;
        (twin_on_mesa() ? gl.TexCoord4fv : gl.TexCoord2fv)(value.v);
        break;
    case 4:
        gl.TexCoord4fv(value.v);
        break;
    default:
        gl.Materialfv(GL_FRONT_AND_BACK, GL_EMISSION, value.v);
    }
}

static struct dice list_dice[6];
static void any_command(struct dice *dice, GLuint lists);

/* List 1 holds only an attribute, so it can be called anywhere. */
static void list_body(GLuint list)
{
    struct dice dice = list_dice[list];
    if (list == 1)
        gl.Color4f(1, 0.5F, 0, 1);
    for (unsigned i = 0; list > 1 && i < 4; i++)
        any_command(&dice, list);
}

/* In Mesa's lists, an attribute reaches back to the earlier vertices of its primitive. */
static void call_list(GLuint list)
{
    (twin_on_mesa() ? list_body : gl.CallList)(list);
}

static void make_list(GLuint list, GLenum mode)
{
    if (!twin_on_mesa())
        gl.NewList(list, mode);
    if (!twin_on_mesa() || mode == GL_COMPILE_AND_EXECUTE)
        list_body(list);
    if (!twin_on_mesa())
        gl.EndList();
}

/* The lists below `lists` exist. */
static void primitive(struct dice *dice, GLuint lists)
{
    gl.Begin(ONE_OF(dice, GL_TRIANGLES, GL_TRIANGLES, GL_TRIANGLE_STRIP, GL_TRIANGLE_FAN));
    for (unsigned count = below(dice, 8); count > 0; count--) {
        while (chance(dice, 0.4))
            set_attribute(dice);
        if (lists > 1 && chance(dice, 0.03))
            call_list(1);
        struct roll place = roll(dice, -1, 1);
        (chance(dice, 0.5) ? gl.Vertex2fv : gl.Vertex3fv)(place.v);
    }
    gl.End();
}

static void any_command(struct dice *dice, GLuint lists)
{
    switch (below(dice, 8)) {
    case 0:
        set_attribute(dice);
        break;
    case 1:
        (chance(dice, 0.5) ? gl.Enable : gl.Disable)(GL_LIGHTING);
        break;
    case 2:
        call_list(below(dice, lists));
        break;
    default:
        primitive(dice, lists);
    }
}

static void immediate_mode_and_lists(struct dice *dice)
{
    gl.Enable(GL_LIGHT0);
    for (GLuint lists = 1; lists < COUNT_OF(list_dice); lists++) {
        list_dice[lists] = dice_seeded(below(dice, UINT32_MAX));
        make_list(lists, ONE_OF(dice, GL_COMPILE, GL_COMPILE_AND_EXECUTE));
        for (unsigned i = 0; i < 4; i++)
            any_command(dice, lists + 1);
        SEE_PICTURE();
        const GLenum names[] = {GL_CURRENT_COLOR, GL_CURRENT_NORMAL, GL_CURRENT_TEXTURE_COORDS};
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            float values[4] = {0};
            gl.GetFloatv(names[i], values);
            SEE_FLOATS(values, 4, names[i]);
        }
    }
}

static void primitive_longer_than_a_draw(struct dice *dice)
{
    gl.Begin(GL_TRIANGLES);
    for (unsigned i = 0; i < 30000; i++) {
        struct dice triangle = dice_seeded(i / 3);
        struct roll middle = roll(&triangle, -0.9, 0.9), offset = roll(dice, -0.1, 0.1);
        if (i > 13000)
            gl.Color3fv(roll(&triangle, 0, 1).v);
        gl.Vertex2f(middle.v[0] + offset.v[0], middle.v[1] + offset.v[1]);
    }
    gl.End();
    SEE_PICTURE();
}

enum {
    VERTICES = 120
};

struct layout {
    GLint size;
    GLenum type;
    GLsizei stride;
    _Alignas(8) uint8_t bytes[VERTICES * 48];
};

static size_t store(uint8_t *out, GLenum type, double value)
{
#define AS(name, c_type)                                                                           \
    if (type == (name))                                                                            \
    return memcpy(out, &(c_type){(c_type)value}, sizeof(c_type)), sizeof(c_type)
    AS(GL_BYTE, GLbyte);
    AS(GL_UNSIGNED_BYTE, GLubyte);
    AS(GL_SHORT, GLshort);
    AS(GL_UNSIGNED_SHORT, GLushort);
    AS(GL_INT, GLint);
    AS(GL_UNSIGNED_INT, GLuint);
    AS(GL_DOUBLE, GLdouble);
    AS(type, GLfloat);
    return 0;
}

/* Values of 0 to `top`, with a fourth of `top`. It returns what to give GL as the pointer. */
static const void *fill(struct dice *dice, struct layout *array, double top, GLuint buffer)
{
    size_t size = store(array->bytes, array->type, 0);
    size_t padding = size * below(dice, 3);
    uint8_t *out = array->bytes;
    for (unsigned vertex = 0; vertex < VERTICES; vertex++, out += padding)
        for (GLint i = 0; i < array->size; i++)
            out += store(out, array->type, i == 3 ? top : between(dice, 0, top));
    array->stride = (GLsizei)(padding ? array->size * size + padding : 0);
    buffer = chance(dice, 0.5) ? buffer : 0;
    gl.BindBuffer(GL_ARRAY_BUFFER, buffer);
    if (buffer)
        gl.BufferData(GL_ARRAY_BUFFER, sizeof array->bytes, array->bytes, GL_STATIC_DRAW);
    return buffer ? NULL : array->bytes;
}

static double greatest(GLenum type)
{
    const double tops[] = {INT8_MAX, UINT8_MAX, INT16_MAX, UINT16_MAX, INT32_MAX - 128, 4e9};
    return type <= GL_UNSIGNED_INT ? tops[type - GL_BYTE] : 1;
}

static void draw_from_arrays(struct dice *dice)
{
    uint8_t indices[12 * sizeof(GLuint)];
    GLenum type = ONE_OF(dice, GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_UNSIGNED_INT);
    unsigned least = below(dice, VERTICES - 12), span = chance(dice, 0.5) ? 12 : VERTICES - least;
    for (size_t i = 0, at = 0; i < 12; i++)
        at += store(indices + at, type, least + below(dice, span));
    GLenum mode = any_mode(dice);
    switch (below(dice, 4)) {
    case 0:
        gl.DrawArrays(mode, (GLint)least, 12);
        break;
    case 1:
        gl.DrawElements(mode, 12, type, indices);
        break;
    case 2:
        gl.BindBuffer(GL_ELEMENT_ARRAY_BUFFER, 9);
        gl.BufferData(GL_ELEMENT_ARRAY_BUFFER, sizeof indices, indices, GL_STREAM_DRAW);
        gl.DrawElements(mode, 12, type, NULL);
        gl.BindBuffer(GL_ELEMENT_ARRAY_BUFFER, 0);
        break;
    default:
        gl.Begin(mode);
        for (unsigned i = 0; i < 12; i++)
            gl.ArrayElement((GLint)(least + i));
        gl.End();
    }
}

static void arrays_of_every_kind(struct dice *dice)
{
    static struct layout places, colors;
    gl.Translatef(-1, -1, 0);
    gl.Scalef(0.02F, 0.02F, 0.001F);
    gl.EnableClientState(GL_VERTEX_ARRAY);
    gl.Enable(GL_COLOR_ARRAY);
    for (unsigned round = 0; round < 8; round++) {
        places.size = 2 + (GLint)below(dice, 2);
        places.type = ONE_OF(dice, GL_SHORT, GL_INT, GL_FLOAT, GL_DOUBLE);
        const void *pointer = fill(dice, &places, 100, 1);
        gl.VertexPointer(places.size, places.type, places.stride, pointer);
        colors.size = 3 + (GLint)below(dice, 2);
        colors.type = chance(dice, 0.1) ? GL_DOUBLE : GL_BYTE + below(dice, 7);
        pointer = fill(dice, &colors, greatest(colors.type), 2);
        gl.ColorPointer(colors.size, colors.type, colors.stride, pointer);
        gl.Clear(GL_COLOR_BUFFER_BIT);
        draw_from_arrays(dice);
        SEE_PICTURE();
    }
}

static void interleaved_formats(struct dice *dice)
{
    float values[6 * 16];
    for (GLenum format = GL_V2F; format <= GL_T4F_C4F_N3F_V4F; format++) {
        for (size_t i = 0; i < COUNT_OF(values); i++)
            values[i] = between(dice, 0.1, 1);
        gl.Clear(GL_COLOR_BUFFER_BIT);
        gl.Color3f(1, 1, 1);
        gl.InterleavedArrays(format, format % 2 ? 0 : 64, values);
        gl.DrawArrays(GL_TRIANGLES, 0, 6);
        SEE_PICTURE();
    }
}

/* A draw keeps the bytes that it was given, whatever becomes of the buffer within the frame. */
static void buffers_change_between_draws(struct dice *dice)
{
    float corners[3][2];
    gl.BindBuffer(GL_ARRAY_BUFFER, 1);
    gl.BufferData(GL_ARRAY_BUFFER, sizeof corners * 2, NULL, GL_DYNAMIC_DRAW);
    gl.VertexPointer(2, GL_FLOAT, 0, NULL);
    gl.EnableClientState(GL_VERTEX_ARRAY);
    for (unsigned round = 0; round < 12; round++) {
        for (unsigned i = 0; i < 3; i++)
            memcpy(corners[i], roll(dice, -1, 1).v, sizeof corners[i]);
        GLint first = 3 * (GLint)below(dice, 2);
        if (chance(dice, 0.5)) {
            gl.BufferSubData(GL_ARRAY_BUFFER, first * sizeof corners[0], sizeof corners, corners);
        } else {
            float(*mapped)[2] = gl.MapBuffer(GL_ARRAY_BUFFER, GL_READ_WRITE);
            memcpy(mapped + first, corners, sizeof corners);
            SEE_VALUE(gl.UnmapBuffer(GL_ARRAY_BUFFER), round);
        }
        gl.Color3fv(roll(dice, 0, 1).v);
        gl.NewList(1 + round, GL_COMPILE_AND_EXECUTE);
        gl.DrawArrays(GL_TRIANGLES, first, 3);
        gl.EndList();
    }
    gl.DeleteBuffers(1, (GLuint[]){1});
    gl.CallList(1);
    SEE_PICTURE();
}

static void evaluators(struct dice *dice)
{
    float points[4][4][4];
    for (unsigned i = 0; i < 16; i++)
        memcpy(points[i / 4][i % 4], roll(dice, -1, 1).v, sizeof points[0][0]);
    gl.Map2f(GL_MAP2_VERTEX_3, 0, 1, 4, 4, 0, 1, 16, 4, &points[0][0][0]);
    gl.Map2f(GL_MAP2_COLOR_4, 0, 1, 16, 3, 0, 1, 4, 2, &points[0][0][0]);
    gl.Enable(GL_MAP2_VERTEX_3);
    gl.Enable(GL_MAP2_COLOR_4);
    gl.MapGrid2f(6, 0, 1, 6, 0, 1);
    gl.EvalMesh2(GL_FILL, 0, 6, 0, 6);
    gl.Begin(GL_TRIANGLES);
    gl.Color3f(0, 1, 0);
    gl.Vertex2f(-1, -1);
    gl.EvalCoord2f(0, 1);
    gl.EvalPoint2(6, 0);
    gl.End();
    SEE_PICTURE();
    float coefficients[24];
    gl.GetMapfv(GL_MAP2_COLOR_4, GL_COEFF, coefficients);
    SEE_FLOATS(coefficients, COUNT_OF(coefficients), GL_COEFF);
}

int main(void)
{
    const struct twin_test tests[] = {
        TWIN(immediate_mode_and_lists, 12),    TWIN(primitive_longer_than_a_draw, 1),
        TWIN(arrays_of_every_kind, 6),         TWIN(interleaved_formats, 1),
        TWIN(buffers_change_between_draws, 2), TWIN(evaluators, 1),
    };
    return twin_main(tests, COUNT_OF(tests));
}
