/* Random programs that make, edit, attach, delete, share and draw with objects. */
#include "tests/gl/objects.h"
#include "tests/gl/shaders.h"
#include "tests/gl/twin.h"

#define TEXTURING_SHADER                                                                           \
    "uniform sampler2D image; void main() { gl_FragColor = gl_Color * texture2D(image, "           \
    "gl_TexCoord[0].st); }"

static GLint get(GLenum name)
{
    GLint value = 0;
    gl.GetIntegerv(name, &value);
    return value;
}

/* Mesa judges a framebuffer afresh only when something is attached to it. */
static void wake_mesa(void)
{
    if (twin_on_mesa() && get(GL_DRAW_FRAMEBUFFER_BINDING))
        gl.FramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT7, GL_RENDERBUFFER, 0);
    if (twin_on_mesa() && get(GL_READ_FRAMEBUFFER_BINDING))
        gl.FramebufferRenderbuffer(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT7, GL_RENDERBUFFER, 0);
}

static void see_descriptions(struct dice *dice)
{
    const GLenum bindings[] = {
        GL_TEXTURE_BINDING_2D, GL_RENDERBUFFER_BINDING,     GL_READ_BUFFER,
        GL_DRAW_BUFFER1,       GL_DRAW_FRAMEBUFFER_BINDING, GL_READ_FRAMEBUFFER_BINDING};
    for (size_t i = 0; i < COUNT_OF(bindings); i++)
        SEE_VALUE(get(bindings[i]), bindings[i]);
    GLuint name = below(dice, OBJECT_NAMES);
    SEE_VALUE(gl.IsTexture(name) + 2 * gl.IsRenderbuffer(name) + 4 * gl.IsFramebuffer(name), name);
    SEE_VALUE(gl.CheckFramebufferStatus(GL_DRAW_FRAMEBUFFER), 0);

    GLenum target = objects_image_target(dice);
    GLint level = (GLint)below(dice, 3), values[4] = {0};
    gl.GetTexLevelParameteriv(target, level, GL_TEXTURE_WIDTH, &values[0]);
    gl.GetTexLevelParameteriv(target, level, GL_TEXTURE_INTERNAL_FORMAT, &values[1]);
    gl.GetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_WIDTH + below(dice, 3),
                                  &values[2]);
    GLenum point = ONE_OF(dice, GL_COLOR_ATTACHMENT0, GL_DEPTH_ATTACHMENT, GL_STENCIL_ATTACHMENT);
    if (get(GL_READ_FRAMEBUFFER_BINDING))
        gl.GetFramebufferAttachmentParameteriv(
            GL_READ_FRAMEBUFFER, point, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE + below(dice, 5),
            &values[3]);
    SEE(values, sizeof values);
}

static void see_framebuffer(struct dice *dice)
{
    uint8_t pixels[8 * 8 * 4] = {0};
    GLenum format = ONE_OF(dice, GL_RGBA, GL_RGBA, GL_RGBA, GL_DEPTH_COMPONENT, GL_STENCIL_INDEX);
    gl.ReadPixels(0, 0, 8, 8, format, GL_UNSIGNED_BYTE, pixels);
    SEE_PIXELS(pixels, sizeof pixels, format);
}

static void see_texture(struct dice *dice)
{
    uint8_t texels[2 * 32 * 32 * 4] = {0};
    GLenum target = objects_image_target(dice);
    GLint level = target != GL_TEXTURE_RECTANGLE_ARB && chance(dice, 0.3);
    bool depth = objects_level_value(target, level, GL_TEXTURE_DEPTH_SIZE);
    gl.GetTexImage(target, level, depth ? GL_DEPTH_COMPONENT : GL_RGBA, GL_UNSIGNED_BYTE, texels);
    SEE_PIXELS(texels, sizeof texels, target);
}

/* A square whose pixels each lie well inside a texel. */
static void draw(struct dice *dice, GLuint program)
{
    GLenum image = objects_image_target(dice), target = objects_texture_target(image);
    bool shaded = target == GL_TEXTURE_2D && chance(dice, 0.3);
    float scale = target == GL_TEXTURE_RECTANGLE_ARB ? 16 : 1, z = roll(dice, -1, 1).v[0];
    if (objects_may_loop(image, GL_DRAW_FRAMEBUFFER))
        return;
    gl.PushAttrib(GL_ENABLE_BIT);
    gl.Enable(ONE_OF(dice, GL_DEPTH_TEST, GL_DEPTH_TEST, GL_STENCIL_TEST, GL_BLEND));
    gl.Enable(target);
    gl.UseProgram(shaded ? program : 0);
    gl.Color4fv(roll(dice, 0.3F, 1).v);
    gl.Begin(GL_TRIANGLE_STRIP);
    for (unsigned corner = 0; corner < 4; corner++) {
        float s = (float)(corner & 1) / 2, t = (float)(corner >> 1);
        gl.TexCoord3f(scale * (0.9F * s + 0.01F), scale * (0.9F * t + 0.01F),
                      target == GL_TEXTURE_3D ? 0.7F : 2);
        gl.Vertex3f(2 * s - 0.75F, 2 * t - 1, z);
    }
    gl.End();
    gl.UseProgram(0);
    gl.PopAttrib();
}

static void clear_or_blit(struct dice *dice)
{
    GLbitfield buffers =
        ONE_OF(dice, GL_COLOR_BUFFER_BIT, GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT,
               GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    struct roll color = roll(dice, 0, 1);
    gl.ClearColor(color.v[0], color.v[1], color.v[2], color.v[3]);
    gl.ClearStencil((GLint)below(dice, 200));
    if (chance(dice, 0.4))
        gl.Clear(buffers);
    else
        gl.BlitFramebuffer(0, 0, 4, 1, 4, 0, 8, chance(dice, 0.7) ? 1 : 8, buffers, GL_NEAREST);
}

static void set_up_context(void)
{
    gl.Viewport(0, 0, 16, 16);
    gl.BlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    gl.StencilOp(GL_KEEP, GL_KEEP, GL_INVERT);
}

/* GL shows a context what another has done to an object only once it binds the object again. */
static void change_context(unsigned which)
{
    gl.Finish();
    twin_use_context(which);
    set_up_context();
    gl.BindFramebuffer(GL_FRAMEBUFFER, 0);
    gl.ClearColor(0, 0, 0, 0);
    gl.Clear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

static void take_step(struct dice *dice, GLuint program, bool share)
{
    unsigned kind = below(dice, 40);
    if (kind < 18)
        objects_make_call(dice);
    else if (kind < 20)
        objects_make_framebuffer(dice);
    else if (kind < 27)
        draw(dice, program);
    else if (kind < 30)
        clear_or_blit(dice);
    else if (kind < 35)
        see_framebuffer(dice);
    else if (kind < 37)
        see_texture(dice);
    else if (kind < 39 || !share)
        see_descriptions(dice);
    else
        change_context(below(dice, 2));
}

/* Each step has dice of its own, so that steps can be left out to find the cause of a failure. */
static void run_program(struct dice *dice, bool share)
{
    GLuint program = shaders_link(NULL, TEXTURING_SHADER);
    set_up_context();
    for (unsigned step = 0; step < 400; step++) {
        struct dice own = dice_seeded(below(dice, UINT32_MAX));
        take_step(&own, program, share);
        SEE_ERROR(step);
        wake_mesa();
    }
}

static void objects_of_one_context(struct dice *dice)
{
    run_program(dice, false);
}

static void objects_of_two_contexts(struct dice *dice)
{
    run_program(dice, true);
}

static void popping_restores_bindings_and_parameters(struct dice *dice)
{
    GLint filter = 0;
    gl.BindTexture(GL_TEXTURE_2D, 1);
    gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    gl.PushAttrib(GL_TEXTURE_BIT);
    gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    gl.BindTexture(GL_TEXTURE_2D, 2);
    gl.DeleteTextures(1, &(GLuint){below(dice, 3)});
    gl.ActiveTexture(GL_TEXTURE5);
    gl.BindTexture(GL_TEXTURE_2D, 3);
    gl.PopAttrib();
    gl.GetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, &filter);
    SEE_VALUE(filter, 0);
    SEE_VALUE(get(GL_TEXTURE_BINDING_2D), 0);
    gl.ActiveTexture(GL_TEXTURE5);
    SEE_VALUE(get(GL_TEXTURE_BINDING_2D), 0);
}

/* As a program does whose window has shrunk: the mipmaps are still those of the old picture. */
static void stale_mipmaps_do_not_hinder_drawing(struct dice *dice)
{
    const uint8_t zeros[32 * 32 * 4] = {0};
    gl.BindTexture(GL_TEXTURE_2D, 1);
    gl.TexImage2D(GL_TEXTURE_2D, 1, GL_DEPTH_COMPONENT, 16, 16, 0, GL_DEPTH_COMPONENT,
                  GL_UNSIGNED_BYTE, zeros);
    gl.TexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE, zeros);
    gl.BindFramebuffer(GL_FRAMEBUFFER, 1);
    gl.FramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0);
    gl.UseProgram(shaders_link(SHRINKING_SHADER, NULL));
    gl.Color4fv(roll(dice, 0, 1).v);
    gl.Rectf(-2, -2, 2, 2);
    uint8_t pixel[4];
    gl.ReadPixels(1, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    SEE_PIXELS(pixel, sizeof pixel, 0);
}

static void proxies_say_what_fits(struct dice *dice)
{
    (void)dice;
    const GLsizei sides[] = {0, 1, 66, 2048, 4096, 16385, 1 << 20};
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        GLint widths[3] = {-1, -1, -1};
        gl.TexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGBA8, sides[i], 4, sides[i] == 66, GL_RGBA,
                      GL_UNSIGNED_BYTE, NULL);
        gl.TexImage3D(GL_PROXY_TEXTURE_3D, 0, GL_RGBA8, sides[i], 2, 2, 0, GL_RGBA,
                      GL_UNSIGNED_BYTE, NULL);
        gl.TexImage2D(GL_PROXY_TEXTURE_CUBE_MAP, 3, GL_RGBA8, sides[i], sides[i], 0, GL_RGBA,
                      GL_UNSIGNED_BYTE, NULL);
        gl.GetTexLevelParameteriv(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &widths[0]);
        gl.GetTexLevelParameteriv(GL_PROXY_TEXTURE_3D, 0, GL_TEXTURE_WIDTH, &widths[1]);
        gl.GetTexLevelParameteriv(GL_PROXY_TEXTURE_CUBE_MAP, 3, GL_TEXTURE_WIDTH, &widths[2]);
        SEE(widths, sizeof widths);
        SEE_ERROR((unsigned)sides[i]);
    }
}

int main(void)
{
    const struct twin_test tests[] = {
        TWIN(objects_of_one_context, 4),
        TWIN(objects_of_two_contexts, 4),
        TWIN(popping_restores_bindings_and_parameters, 6),
        TWIN(stale_mipmaps_do_not_hinder_drawing, 1),
        TWIN(proxies_say_what_fits, 1),
    };
    return twin_main(tests, COUNT_OF(tests));
}
