/* Random calls from a small stock, some of them wrong, so that each comes again in many states. */
#include <stdio.h>

#include "tests/gl3/program.h"
#include "tests/support/dice.h"

static struct dice dice;
static GLuint textures[3], framebuffers[3], queries[2];

static GLenum any_of(const GLenum *values, size_t count)
{
    return values[below(&dice, count)];
}

#define ANY_OF(...)                                                                                \
    any_of((const GLenum[]){__VA_ARGS__}, sizeof((const GLenum[]){__VA_ARGS__}) / sizeof(GLenum))

/* Mostly the first. */
static GLenum usually(GLenum right, GLenum wrong)
{
    return chance(&dice, 0.97) ? right : wrong;
}

static GLint place_of(const GLuint *names, GLint name)
{
    return (GLuint)name == names[0]   ? 0
           : (GLuint)name == names[1] ? 1
           : (GLuint)name == names[2] ? 2
                                      : -1;
}

static void change_an_object(void)
{
    GLint bound = 0;
    GLuint texture = textures[below(&dice, 2)];
    GLsizei side = (GLsizei)ANY_OF(4, 4, 8, 0);
    GLenum point = ANY_OF(GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT0, GL_DEPTH_ATTACHMENT);
    switch (below(&dice, 5)) {
    case 0:
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, side, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        break;
    case 1:
        glFramebufferTexture2D(GL_FRAMEBUFFER, point, GL_TEXTURE_2D, side ? texture : 0, 0);
        break;
    case 2:
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, 0, 0);
        break;
    case 3:
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER,
                        (GLint)usually(side ? GL_NEAREST : GL_LINEAR, GL_REPEAT));
        break;
    default:
        glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &bound);
        if (bound)
            glDrawBuffer(side ? GL_COLOR_ATTACHMENT0 : GL_NONE);
    }
}

static void make_a_call(void)
{
    static const GLubyte texels[8 * 4];
    GLenum one = below(&dice, 2);
    switch (below(&dice, 12)) {
    case 0:
        glBindTexture(GL_TEXTURE_2D, textures[usually(one, 2)]);
        break;
    case 1:
        glBindFramebuffer(GL_FRAMEBUFFER, one ? framebuffers[below(&dice, 2)] : 0);
        break;
    case 2:
        glActiveTexture(usually(GL_TEXTURE0 + one, GL_TEXTURE0 - 1));
        break;
    case 3:
        glViewport(0, 0, (GLsizei)usually(8 + one, ~0U), 8);
        break;
    case 4:
        (one ? glEnable : glDisable)(usually(GL_BLEND, GL_LIGHTING));
        break;
    case 5:
        glBlendFunc(usually(one, GL_LINEAR), GL_ONE);
        break;
    case 6:
        glColorMaski(usually(below(&dice, 2), 99), (GLboolean)one, 1, 1, 1);
        break;
    case 7:
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, (GLsizei)usually(0, 8), 1, GL_RGBA,
                        GL_UNSIGNED_BYTE, texels);
        break;
    case 8:
        glClear(GL_COLOR_BUFFER_BIT);
        break;
    case 9:
        glDrawArrays(usually(GL_TRIANGLES, GL_QUADS), 0, 3);
        break;
    case 10:
        glBeginQuery(GL_SAMPLES_PASSED, queries[one]);
        if (usually(true, false))
            glEndQuery(GL_SAMPLES_PASSED);
        break;
    default:
        change_an_object();
    }
}

static void ask(unsigned step)
{
    GLint values[4] = {-1, -1, -1, -1};
    GLenum pname = ANY_OF(GL_VIEWPORT, GL_BLEND, GL_BLEND_SRC_RGB, GL_COLOR_WRITEMASK,
                          GL_ACTIVE_TEXTURE, GL_TEXTURE_BINDING_2D, GL_DRAW_FRAMEBUFFER_BINDING,
                          GL_TEXTURE_WIDTH, GL_TEXTURE_MIN_FILTER, GL_FRAMEBUFFER);
    if (pname == GL_TEXTURE_WIDTH)
        glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, pname, values);
    else if (pname == GL_TEXTURE_MIN_FILTER)
        glGetTexParameteriv(GL_TEXTURE_2D, pname, values);
    else if (pname == GL_FRAMEBUFFER)
        values[0] = (GLint)glCheckFramebufferStatus(pname);
    else
        glGetIntegerv(pname, values);
    if (pname == GL_TEXTURE_BINDING_2D || pname == GL_DRAW_FRAMEBUFFER_BINDING)
        values[0] = place_of(pname == GL_TEXTURE_BINDING_2D ? textures : framebuffers, values[0]);
    printf("%u: %#x is %d %d %d %d\n", step, pname, values[0], values[1], values[2], values[3]);
}

void play_mistakes(unsigned seed)
{
    GLuint arrays;
    dice = dice_seeded(seed);
    glUseProgram(program_new("void main() { gl_Position = vec4(0); }",
                             "out vec4 pixel; void main() { pixel = vec4(1); }", NULL));
    glGenVertexArrays(1, &arrays);
    glBindVertexArray(arrays);
    glGenTextures(3, textures);
    glGenFramebuffers(3, framebuffers);
    glGenQueries(2, queries);
    glBindTexture(GL_TEXTURE_3D, textures[2]);
    for (int i = 0; i < 2; i++) {
        glBindTexture(GL_TEXTURE_2D, textures[i]);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffers[i]);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, textures[i], 0);
    }
    for (unsigned step = 0; step < 5000; step++) {
        make_a_call();
        if (chance(&dice, 0.5))
            ask(step);
        if (chance(&dice, 0.5))
            see_error((int)step);
    }
}
