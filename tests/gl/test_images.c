/* Pixel rectangles, textures, framebuffer objects and shaders. */
#include <string.h>

#include "tests/gl/twin.h"

static uint8_t noise[32 * KIB];

static void make_noise(struct dice *dice)
{
    for (size_t i = 0; i < sizeof noise; i++)
        noise[i] = (uint8_t)below(dice, 256);
}

static void choose_layout(struct dice *dice, bool pack)
{
    /* Mesa swaps the wrong bytes of an image that starts further on. */
    bool wide = chance(dice, 0.6), swap = !wide && chance(dice, 0.6);
    gl.PixelStorei(pack ? GL_PACK_ALIGNMENT : GL_UNPACK_ALIGNMENT, 1 << below(dice, 4));
    gl.PixelStorei(pack ? GL_PACK_ROW_LENGTH : GL_UNPACK_ROW_LENGTH, wide ? 23 : 0);
    gl.PixelStorei(pack ? GL_PACK_SKIP_ROWS : GL_UNPACK_SKIP_ROWS, wide * below(dice, 3));
    gl.PixelStorei(pack ? GL_PACK_SKIP_PIXELS : GL_UNPACK_SKIP_PIXELS, wide * below(dice, 10));
    gl.PixelStorei(pack ? GL_PACK_SWAP_BYTES : GL_UNPACK_SWAP_BYTES, swap);
    gl.PixelStorei(pack ? GL_PACK_LSB_FIRST : GL_UNPACK_LSB_FIRST, chance(dice, 0.3));
}

/* The noise, in memory or in a pixel buffer. */
static const void *source(struct dice *dice)
{
    bool buffered = chance(dice, 0.3);
    choose_layout(dice, false);
    gl.BindBuffer(GL_PIXEL_UNPACK_BUFFER, buffered);
    if (buffered)
        gl.BufferData(GL_PIXEL_UNPACK_BUFFER, sizeof noise, noise, GL_STREAM_DRAW);
    return buffered ? NULL : noise;
}

static const GLenum kinds[][2] = {
    {GL_RGBA, GL_UNSIGNED_BYTE},       {GL_RGB, GL_UNSIGNED_BYTE},
    {GL_BGR, GL_UNSIGNED_SHORT},       {GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV},
    {GL_RGB, GL_UNSIGNED_SHORT_5_6_5}, {GL_ALPHA, GL_UNSIGNED_BYTE},
    {GL_GREEN, GL_UNSIGNED_SHORT},     {GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4},
};

static void pixel_store(struct dice *dice)
{
    static uint8_t out[sizeof noise];
    make_noise(dice);
    for (unsigned round = 0; round < 16; round++) {
        const GLenum *in = kinds[below(dice, COUNT_OF(kinds))];
        const GLenum *as = kinds[below(dice, COUNT_OF(kinds))];
        gl.TexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 13, 7, 0, in[0], in[1], source(dice));
        choose_layout(dice, true);
        memset(out, 0x5a, sizeof out);
        bool buffered = chance(dice, 0.3);
        gl.BindBuffer(GL_PIXEL_PACK_BUFFER, 2 * buffered);
        if (buffered)
            gl.BufferData(GL_PIXEL_PACK_BUFFER, sizeof out, out, GL_STREAM_READ);
        gl.GetTexImage(GL_TEXTURE_2D, 0, as[0], as[1], buffered ? NULL : out);
        if (buffered)
            gl.GetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, sizeof out, out);
        SEE(out, sizeof out);
    }
}

static void texels_that_gl_refuses_are_not_read(struct dice *dice)
{
    (void)dice;
    const uint8_t texel[4] = {0};
    gl.TexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGBA, 8192, 8192, 0, GL_RGBA, GL_FLOAT, texel);
    gl.TexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    SEE_ERROR(0);
    gl.TexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 8192, 8192, GL_RGBA, GL_FLOAT, texel);
    SEE_ERROR(0);
    gl.DrawPixels(1, 1, GL_BGR, GL_UNSIGNED_SHORT_5_6_5, texel);
}

/* gluBuild2DMipmaps chooses its size in this way, and programs call it inside lists. */
static void proxies_are_not_compiled(struct dice *dice)
{
    (void)dice;
    GLint widths[3];
    gl.NewList(1, GL_COMPILE);
    gl.TexImage1D(GL_PROXY_TEXTURE_1D, 0, GL_RGB, 8, 0, GL_RGB, GL_FLOAT, NULL);
    gl.CompressedTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 4, 4, 0, 8,
                            NULL);
    gl.TexImage3D(GL_PROXY_TEXTURE_3D, 0, GL_RGB, 16, 2, 2, 0, GL_RGB, GL_FLOAT, NULL);
    gl.GetTexLevelParameteriv(GL_PROXY_TEXTURE_1D, 0, GL_TEXTURE_WIDTH, &widths[0]);
    gl.GetTexLevelParameteriv(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &widths[1]);
    gl.GetTexLevelParameteriv(GL_PROXY_TEXTURE_3D, 0, GL_TEXTURE_WIDTH, &widths[2]);
    gl.EndList();
    SEE(widths, sizeof widths);

    gl.TexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGB, 32, 32, 0, GL_RGB, GL_FLOAT, NULL);
    gl.CallList(1);
    gl.GetTexLevelParameteriv(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &widths[1]);
    SEE_VALUE(widths[1], 0);
}

static void bitmaps_and_rectangles(struct dice *dice)
{
    static uint8_t out[sizeof noise];
    make_noise(dice);
    for (unsigned round = 0; round < 8; round++) {
        gl.Color3fv(roll(dice, 0, 1).v);
        gl.RasterPos2fv(roll(dice, -0.9, 0.5).v);
        gl.Bitmap(13, 11, 2, 1, 9, 3, source(dice));
        gl.Bitmap(9, 14, 0, 0, 0, 0, source(dice));
        if (round == 4)
            gl.DrawPixels(13, 9, GL_RGB, GL_UNSIGNED_BYTE, source(dice));
        if (round == 6)
            gl.CopyPixels(10, 10, 20, 20, GL_COLOR);
        SEE_PICTURE();
    }
    gl.Clear(GL_COLOR_BUFFER_BIT);
    gl.WindowPos2i(0, 0);
    gl.DrawPixels(12, 12, GL_RGBA, GL_UNSIGNED_BYTE, source(dice));
    choose_layout(dice, true);
    memset(out, 0x5a, sizeof out);
    gl.ReadPixels(-3, -2, 13, 11, GL_RGB, GL_UNSIGNED_BYTE, out);
    SEE(out, sizeof out);
}

static void textured_square(struct dice *dice)
{
    struct roll corner = roll(dice, -1, 0.5);
    gl.Begin(GL_QUADS);
    for (unsigned i = 0; i < 4; i++) {
        float s = i == 1 || i == 2, t = i >= 2;
        gl.TexCoord2f(s, t);
        gl.Vertex2f(corner.v[0] + s / 2, corner.v[1] + t / 2);
    }
    gl.End();
}

/* The frame goes to Mesa at its end, which must then draw with each texture as it was. */
static void textures_change_between_draws(struct dice *dice)
{
    make_noise(dice);
    gl.Enable(GL_TEXTURE_2D);
    for (unsigned round = 0; round < 12; round++) {
        GLuint name = below(dice, 3);
        gl.BindTexture(GL_TEXTURE_2D, name);
        gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
        GLint format = (GLint)ONE_OF(dice, GL_RGB, GL_RGBA, GL_LUMINANCE, GL_INTENSITY, GL_ALPHA);
        gl.TexImage2D(GL_TEXTURE_2D, 0, format, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, noise + round);
        textured_square(dice);
        if (chance(dice, 0.3))
            gl.DeleteTextures(1, &name);
        else if (chance(dice, 0.5))
            gl.CopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 30, 30, 2, 2);
        textured_square(dice);
    }
    SEE_PICTURE();
    gl.Disable(GL_TEXTURE_2D);
    gl.DrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, noise);
    SEE_PICTURE();
}

static void framebuffer_objects(struct dice *dice)
{
    GLuint texture, framebuffer;
    gl.GenTextures(1, &texture);
    gl.GenFramebuffers(1, &framebuffer);
    gl.BindTexture(GL_TEXTURE_2D, texture);
    gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    gl.TexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    for (unsigned round = 0; round < 3; round++) {
        gl.Disable(GL_TEXTURE_2D);
        gl.BindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        SEE_VALUE(gl.CheckFramebufferStatus(GL_FRAMEBUFFER), round);
        gl.FramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
        gl.ClearColor(0.4F * (float)round, 1, 0, 1);
        gl.Clear(GL_COLOR_BUFFER_BIT);
        textured_square(dice);
        SEE_PICTURE();
        gl.BindFramebuffer(GL_FRAMEBUFFER, 0);
        gl.Enable(GL_TEXTURE_2D);
        textured_square(dice);
        SEE_PICTURE();
    }
    gl.BindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    gl.BlitFramebuffer(0, 0, 32, 32, 8, 8, 40, 40, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    gl.DeleteFramebuffers(1, &framebuffer);
    SEE_PICTURE();
}

static void depth_stencil_and_accumulation(struct dice *dice)
{
    gl.Enable(GL_DEPTH_TEST);
    gl.Enable(GL_STENCIL_TEST);
    gl.StencilOp(GL_KEEP, GL_INVERT, GL_INCR);
    gl.Clear(GL_ACCUM_BUFFER_BIT);
    for (unsigned round = 0; round < 4; round++) {
        gl.Color3fv(roll(dice, 0, 1).v);
        gl.Translatef(0, 0, between(dice, -0.2, 0.2));
        gl.Rectf(-1, -1, 0.25F * (float)round, 1);
        gl.Accum(GL_ACCUM, 0.25F);
    }
    float depths[SIDE];
    uint8_t stencils[SIDE];
    gl.ReadPixels(0, 9, SIDE, 1, GL_DEPTH_COMPONENT, GL_FLOAT, depths);
    gl.ReadPixels(0, 9, SIDE, 1, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, stencils);
    SEE_FLOATS(depths, SIDE, GL_DEPTH_COMPONENT);
    SEE(stencils, sizeof stencils);
    gl.Accum(GL_RETURN, 1);
    SEE_PICTURE();
}

static void selection_leaves_the_accumulation_buffer(struct dice *dice)
{
    (void)dice;
    static GLuint hits[4];
    gl.ClearAccum(0.25F, 0.5F, 0.25F, 1);
    gl.Clear(GL_ACCUM_BUFFER_BIT);
    gl.SelectBuffer(COUNT_OF(hits), hits);
    gl.RenderMode(GL_SELECT);
    gl.Accum(GL_ADD, 0.5F);
    gl.RenderMode(GL_RENDER);
    gl.Accum(GL_RETURN, 1);
    SEE_PICTURE();
}

/* Each read finds the picture changed, and there are more of them than get only their part. */
static void picking(struct dice *dice)
{
    gl.Enable(GL_DEPTH_TEST);
    for (unsigned round = 0; round < 3; round++) {
        gl.Color3fv(roll(dice, 0, 1).v);
        gl.Translatef(0, 0, -0.2F);
        gl.Rectf(-1, -1, 1 - 0.5F * (float)round, 0.25F);
        for (GLint i = 0; i < 7; i++) {
            float values[4];
            gl.ReadPixels(9 * i, 60 - 9 * i, 1, 1, GL_RGB, GL_FLOAT, values);
            gl.ReadPixels(9 * i, 9 * i, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, values + 3);
            SEE_FLOATS(values, 4, i);
        }
    }
}

static void shader_without_a_position_array(struct dice *dice)
{
    const GLchar *text = "attribute vec4 tint, place;"
                         "void main() { gl_Position = place; gl_FrontColor = tint; }";
    GLuint shader = gl.CreateShader(GL_VERTEX_SHADER), program = gl.CreateProgram();
    gl.ShaderSource(shader, 1, &text, NULL);
    gl.CompileShader(shader);
    gl.AttachShader(program, shader);
    gl.BindAttribLocation(program, 0, "tint");
    gl.BindAttribLocation(program, 3, "place");
    gl.LinkProgram(program);
    gl.UseProgram(program);
    const float corners[] = {-1, -1, 1, -1, 0, 1};
    gl.VertexAttribPointer(3, 2, GL_FLOAT, GL_FALSE, 0, corners);
    gl.EnableVertexAttribArray(3);
    gl.VertexAttrib4fv(0, roll(dice, 0, 1).v);
    gl.DrawArrays(GL_TRIANGLES, 0, 3);
    SEE_PICTURE();
}

static void shaders(struct dice *dice)
{
    const GLchar *text[] = {"#version 120\nuniform vec3 tint[2];\n",
                            "void main() { gl_FragColor = vec4(tint[1], 1) * gl_Color; } rest"};
    GLuint shader = gl.CreateShader(GL_FRAGMENT_SHADER), program = gl.CreateProgram();
    gl.ShaderSource(shader, 2, text, (GLint[]){-1, (GLint)strlen(text[1]) - 4});
    gl.CompileShader(shader);
    gl.AttachShader(program, shader);
    gl.UseProgram(program);
    SEE_ERROR(0);
    gl.LinkProgram(program);
    textured_square(dice);
    gl.UseProgram(program);
    GLint location = gl.GetUniformLocation(program, "tint[1]");
    gl.Uniform3fv(location, 1, roll(dice, 0, 1).v);
    gl.Uniform1i(location, 1);
    SEE_ERROR(0);
    textured_square(dice);
    SEE_PICTURE();

    float value[4] = {9, 9, 9, 9};
    gl.GetUniformfv(program, location, value);
    SEE_FLOATS(value, 4, 0);
    char source[40] = {0};
    GLsizei count = 0;
    gl.GetShaderSource(shader, 30, &count, source);
    SEE(source, sizeof source);
    SEE_VALUE(count, 0);
    GLuint attached = 0;
    gl.GetAttachedShaders(program, 1, NULL, &attached);
    assert_int_equal(attached, shader);
    gl.ShaderSource(program, 1, text, NULL);
    SEE_ERROR(0);
    gl.ShaderSource(999, 1, text, NULL);
}

/* Mesa never returns from these calls. */
static void stencil_values_as_bitmaps(struct dice *dice)
{
    uint8_t bits[4] = {(uint8_t)below(dice, 256)}, values[8], again[4] = {0};
    if (twin_on_mesa())
        return;
    gl.DrawPixels(8, 1, GL_STENCIL_INDEX, GL_BITMAP, bits);
    gl.ReadPixels(0, 0, 8, 1, GL_STENCIL_INDEX, GL_BITMAP, again);
    assert_int_equal(again[0], bits[0]);
    gl.ReadPixels(0, 0, 8, 1, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, values);
    for (unsigned i = 0; i < 8; i++)
        assert_int_equal(values[i], bits[0] >> (7 - i) & 1);
}

int main(void)
{
    const struct twin_test tests[] = {
        TWIN(pixel_store, 4),
        TWIN(bitmaps_and_rectangles, 3),
        TWIN(textures_change_between_draws, 3),
        TWIN(framebuffer_objects, 1),
        TWIN(depth_stencil_and_accumulation, 1),
        TWIN(selection_leaves_the_accumulation_buffer, 1),
        TWIN(stencil_values_as_bitmaps, 2),
        TWIN(picking, 1),
        TWIN(texels_that_gl_refuses_are_not_read, 1),
        TWIN(proxies_are_not_compiled, 1),
        TWIN(shader_without_a_position_array, 1),
        TWIN(shaders, 1),
    };
    return twin_main(tests, COUNT_OF(tests));
}
