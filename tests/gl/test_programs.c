/* What the client answers for shaders and programs, against Mesa's own answers. */
#include <string.h>

#include "tests/gl/twin.h"
#include "tests/library/stage.h"

static const char *const vertex_texts[] = {
    "#version 120\n"
    "attribute vec4 place; attribute mat2 turn; uniform float scale; uniform vec3 tints[3];\n"
    "uniform mat4 whole; uniform mat2x3 part; uniform ivec2 pair; uniform bvec2 flags;\n"
    "struct lamp { float power; vec2 at[2]; }; uniform lamp lamps[2]; uniform int single[1];\n"
    "void main() { gl_Position = whole * place * scale * gl_ModelViewMatrix;\n"
    "gl_FrontColor.rgb = tints[pair.x] + part * turn * lamps[pair.y].at[single[0]];\n"
    "gl_FrontColor.a = flags.y ? lamps[0].power : lamps[1].power; }",
    "uniform float scale; void main() { gl_Position = gl_Vertex * scale; }",
    "void helper(); void main() { helper(); }",
    "this is no shader",
};

static const char *const fragment_text =
    "uniform sampler2D flats[2]; uniform samplerCube cube; void main() { gl_FragColor = gl_Color "
    "+\n"
    "texture2D(flats[0], vec2(0)) + texture2D(flats[1], vec2(0)) + textureCube(cube, vec3(1)); }";

static const char *const names[] = {
    "place",
    "turn",
    "turn[1]",
    "scale",
    "scale[0]",
    "tints",
    "tints[0]",
    "tints[2]",
    "tints[3]",
    "tints[01]",
    "tints[",
    "tints[1]x",
    "tint",
    "whole",
    "part",
    "pair",
    "flags",
    "lamps",
    "lamps[1].power",
    "lamps[1].at",
    "lamps[1].at[1]",
    "single",
    "single[0]",
    "flats",
    "flats[1]",
    "cube",
    "gl_ModelViewMatrix",
    "gl_Vertex",
    "",
};

static GLuint compile(GLenum type, const char *text)
{
    GLuint shader = gl.CreateShader(type);
    gl.ShaderSource(shader, 1, &text, NULL);
    gl.CompileShader(shader);
    return shader;
}

static GLuint link_program(GLuint vertex)
{
    GLuint program = gl.CreateProgram();
    gl.AttachShader(program, vertex);
    gl.AttachShader(program, compile(GL_FRAGMENT_SHADER, fragment_text));
    gl.LinkProgram(program);
    return program;
}

static void see_parameters(struct dice *dice, GLuint object)
{
    static const GLenum pnames[] = {
        GL_LINK_STATUS,
        GL_COMPILE_STATUS,
        GL_DELETE_STATUS,
        GL_INFO_LOG_LENGTH,
        GL_ACTIVE_UNIFORMS,
        GL_ACTIVE_ATTRIBUTES,
        GL_ACTIVE_UNIFORM_MAX_LENGTH,
        GL_ACTIVE_ATTRIBUTE_MAX_LENGTH,
        GL_VALIDATE_STATUS,
    };
    GLenum pname = pnames[below(dice, COUNT_OF(pnames))];
    GLint value = -7;
    (chance(dice, 0.6) ? gl.GetProgramiv : gl.GetShaderiv)(object, pname, &value);
    SEE_VALUE(value, pname);
    SEE_VALUE(gl.IsProgram(object) + 2 * gl.IsShader(object), 0);
}

static void see_text(struct dice *dice, GLuint object)
{
    struct {
        GLsizei length;
        GLint size;
        GLenum type;
        char text[40];
    } seen = {-1, -1, 1, "untouched"};
    GLsizei room = 1 + (GLsizei)below(dice, sizeof seen.text);
    if (chance(dice, 0.3))
        (chance(dice, 0.5) ? gl.GetProgramInfoLog : gl.GetShaderInfoLog)(object, room, &seen.length,
                                                                         seen.text);
    else
        (chance(dice, 0.7) ? gl.GetActiveUniform : gl.GetActiveAttrib)(
            object, below(dice, 16), room, &seen.length, &seen.size, &seen.type, seen.text);
    SEE(&seen, sizeof seen);
}

static void set_uniform(struct dice *dice, GLint location)
{
    static const float floats[64] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    GLint ints[8] = {(GLint)below(dice, 4), (GLint)below(dice, 5) - 1};
    GLsizei count = chance(dice, 0.7) ? 1 : (GLsizei)below(dice, 4);
    switch (below(dice, 9)) {
    case 0:
        gl.Uniform1f(location, 2);
        break;
    case 1:
        gl.Uniform2fv(location, count, floats);
        break;
    case 2:
        gl.Uniform3fv(location, count, floats);
        break;
    case 3:
        gl.Uniform2i(location, 1, 0);
        break;
    case 4:
        gl.UniformMatrix4fv(location, count, GL_TRUE, floats);
        break;
    case 5:
        gl.UniformMatrix2x3fv(location, count, GL_FALSE, floats);
        break;
    case 6:
        gl.Uniform1iv(location, count, ints);
        break;
    default:
        gl.Uniform1i(location, ints[0]);
    }
}

static void see_uniform(GLuint program, GLint location)
{
    float values[20] = {-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1};
    gl.GetUniformfv(program, location, values);
    SEE(values, sizeof values);
}

static void random_calls(struct dice *dice)
{
    GLuint shaders[COUNT_OF(vertex_texts)], programs[COUNT_OF(vertex_texts)];
    for (size_t i = 0; i < COUNT_OF(programs); i++) {
        shaders[i] = compile(GL_VERTEX_SHADER, vertex_texts[i]);
        programs[i] = link_program(shaders[i]);
    }
    GLuint used = programs[0];
    for (unsigned step = 0; step < 1500; step++) {
        size_t which = chance(dice, 0.6) ? 0 : below(dice, COUNT_OF(programs));
        GLuint object = chance(dice, 0.85) ? programs[which] : shaders[which];
        const char *name = names[below(dice, COUNT_OF(names))];
        unsigned kind = below(dice, 100);
        if (kind < 1) {
            gl.LinkProgram(object);
        } else if (kind < 2) {
            gl.ValidateProgram(object);
        } else if (kind < 8) {
            gl.UseProgram(chance(dice, 0.9) ? used = object : 0);
        } else if (kind < 18) {
            see_parameters(dice, object);
        } else if (kind < 28) {
            see_text(dice, object);
        } else if (kind < 34) {
            SEE_VALUE(gl.GetAttribLocation(object, name), step);
        } else if (kind < 44) {
            GLint location = gl.GetUniformLocation(object, name);
            SEE_VALUE(location, step);
            see_uniform(object, location);
        } else if (kind < 48) {
            set_uniform(dice, (GLint)below(dice, 40) - 3);
        } else if (kind < 92) {
            set_uniform(dice, gl.GetUniformLocation(used, name));
        } else {
            gl.VertexPointer(2, GL_FLOAT, 0, (const float[6]){0});
            gl.EnableClientState(GL_VERTEX_ARRAY);
            gl.DrawArrays(GL_TRIANGLES, 0, 3);
        }
        if (chance(dice, 0.8))
            SEE_ERROR(step);
    }
}

static double round_trips(void)
{
    return twin_on_mesa() ? 0 : stage_figure(twin_session(), "round_trips");
}

static void a_link_takes_one_round_trip(struct dice *dice)
{
    GLuint program = link_program(compile(GL_VERTEX_SHADER, vertex_texts[0]));
    double before = round_trips();
    GLint linked = GL_FALSE;
    gl.GetProgramiv(program, GL_LINK_STATUS, &linked);
    gl.UseProgram(program);
    gl.Uniform1i(gl.GetUniformLocation(program, "cube"), 5);
    for (unsigned i = 0; linked && i < 200; i++) {
        SEE_VALUE(gl.GetAttribLocation(program, "place"), i);
        set_uniform(dice, gl.GetUniformLocation(program, chance(dice, 0.5) ? "scale" : "tints[1]"));
        SEE_ERROR(i);
        gl.Rectf(0, 0, 0, 0);
        SEE_ERROR(i);
    }
    assert_true(linked);
    assert_float_equal(round_trips() - before, !twin_on_mesa(), 0);
}

int main(void)
{
    const struct twin_test tests[] = {TWIN(random_calls, 3), TWIN(a_link_takes_one_round_trip, 1)};
    return twin_main(tests, COUNT_OF(tests));
}
