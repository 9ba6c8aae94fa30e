/* Draws frames that lean on each other in every way that GL allows, as a seed decides, and writes
 * each as it gets it: its width and height on a line, then its pixels.
 *
 *     improvise SEED FRAMES [die|read]
 *
 * With "die", it is killed while it draws one frame more. With "read", it takes its frames by
 * glReadPixels, as a headless program does. */
#include <farlight.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/dice.h"
#include "tests/support/shaders.h"

enum {
    MAX_SIDE = 96,
    SURFACES = 3,
    TEXTURE_SIDE = 32,
};

struct easel {
    fl_surface *surface;
    int width;
    int height;
};

static struct easel easels[SURFACES];
static fl_context *context;
static GLuint program;
static struct dice dice;

static void draw_triangle(void)
{
    flBegin(GL_TRIANGLES);
    for (int i = 0; i < 3; i++) {
        float values[6];
        for (size_t j = 0; j < COUNT_OF(values); j++)
            values[j] = between(&dice, 0, 1);
        flColor4fv(values);
        flTexCoord2fv(values + 1);
        flVertex3f(3 * values[3] - 1.5F, 3 * values[4] - 1.5F, values[5]);
    }
    flEnd();
}

static void clear(GLbitfield buffers)
{
    float shade = between(&dice, 0, 1);
    flClearColor(shade, 1 - shade, 0.5F, 1);
    flClear(buffers);
}

/* ---- Each of these leaves something for later frames, or uses what earlier ones left. ---- */

static void draw_textured(void)
{
    flEnable(GL_TEXTURE_2D);
    draw_triangle();
    flDisable(GL_TEXTURE_2D);
}

static void copy_to_texture(void)
{
    flCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 8, 8, TEXTURE_SIDE, TEXTURE_SIDE);
}

static void draw_into_texture(void)
{
    flBindFramebuffer(GL_FRAMEBUFFER, 1);
    flFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0);
    draw_triangle();
    flBindFramebuffer(GL_FRAMEBUFFER, 0);
}

static void compile_list(void)
{
    flNewList(1, GL_COMPILE_AND_EXECUTE);
    flRotatef(5, 0, 0, 1);
    draw_triangle();
    flEndList();
}

static void call_list(void)
{
    flCallList(1);
}

static void accumulate(void)
{
    flAccum(GL_MULT, 0.5F);
    flAccum(GL_ACCUM, 0.5F);
}

static void return_accumulated(void)
{
    flAccum(GL_RETURN, 1);
}

static void copy_pixels(void)
{
    flWindowPos2i((GLint)below(&dice, 20), 4);
    flCopyPixels(10, 10, 30, 30, GL_COLOR);
}

static void copy_from_front(void)
{
    flReadBuffer(GL_FRONT);
    copy_pixels();
    flReadBuffer(GL_BACK);
}

static void draw_on_front(void)
{
    flDrawBuffer(GL_FRONT);
    draw_triangle();
    flDrawBuffer(GL_BACK);
}

static void clear_part(void)
{
    flEnable(GL_SCISSOR_TEST);
    flScissor((GLint)below(&dice, 30), 5, 30, 30);
    clear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    flDisable(GL_SCISSOR_TEST);
}

static void draw_through_stencil(void)
{
    flEnable(GL_STENCIL_TEST);
    flStencilFunc(GL_EQUAL, 0, 1);
    flStencilOp(GL_INCR, GL_INCR, GL_INCR);
    draw_triangle();
    flDisable(GL_STENCIL_TEST);
}

/* The raster position moves on from frame to frame. */
static void write_letter(void)
{
    flBitmap(8, 2, 0, 0, 3, 2, (const GLubyte[8]){0xdb, [4] = 0x7e});
}

static void read_back(void)
{
    GLfloat depth;
    flReadPixels(1, 1, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
}

/* It takes the depth buffer to Mesa, until that is cleared. */
static void draw_with_shader(void)
{
    flUseProgram(program);
    draw_triangle();
    flUseProgram(0);
}

static void overlay_with_shader(void)
{
    flDisable(GL_DEPTH_TEST);
    draw_with_shader();
    flEnable(GL_DEPTH_TEST);
}

static void play_trick(void)
{
    static void (*const tricks[])(void) = {
        draw_textured,       draw_textured,   copy_to_texture, draw_into_texture,
        compile_list,        call_list,       copy_pixels,     accumulate,
        return_accumulated,  copy_from_front, draw_on_front,   draw_through_stencil,
        clear_part,          write_letter,    read_back,       draw_with_shader,
        overlay_with_shader,
    };
    tricks[below(&dice, COUNT_OF(tricks))]();
}

static struct easel *pick_easel(void)
{
    return &easels[below(&dice, 3) ? 0 : below(&dice, SURFACES)];
}

static void resize(struct easel *easel)
{
    easel->width = MAX_SIDE - (int)below(&dice, 40);
    easel->height = MAX_SIDE - (int)below(&dice, 40);
    fl_surface_resize(easel->surface, easel->width, easel->height);
}

static void paint(struct easel *easel)
{
    const GLbitfield all = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT;
    fl_make_current(context, easel->surface, below(&dice, 4) ? NULL : pick_easel()->surface);
    if (!below(&dice, 15))
        resize(easel);
    flViewport(0, 0, easel->width, easel->height);
    if (!below(&dice, 5))
        play_trick();
    if (below(&dice, 6))
        clear(below(&dice, 6) ? all : GL_COLOR_BUFFER_BIT);
    draw_triangle();
    while (below(&dice, 2))
        play_trick();
    if (!below(&dice, 20))
        clear(all);
}

static void set_up(fl_session *session)
{
    const unsigned flags[SURFACES] = {FL_DEPTH | FL_STENCIL | FL_ACCUM | FL_DOUBLE_BUFFER,
                                      FL_DEPTH | FL_ACCUM, FL_DOUBLE_BUFFER | FL_OPAQUE};
    for (int i = 0; i < SURFACES; i++) {
        easels[i].surface = fl_surface_new(session, 1, 1, flags[i]);
        resize(&easels[i]);
    }
    context = fl_context_new(session, NULL);
    fl_make_current(context, easels[0].surface, NULL);
    program = fragment_program("uniform sampler2D image; void main() { gl_FragColor = "
                               "mix(gl_Color, texture2D(image, gl_TexCoord[0].xy), 0.3); }");
    flEnable(GL_DEPTH_TEST);
    flBindTexture(GL_TEXTURE_2D, 1);
    flTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    flTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, TEXTURE_SIDE, TEXTURE_SIDE, 0, GL_RGBA,
                 GL_UNSIGNED_BYTE, NULL);
}

static void write_frame(const struct easel *easel, bool read)
{
    static uint32_t pixels[MAX_SIDE * MAX_SIDE]; /* From the bottom. */
    ptrdiff_t width = easel->width;
    if (read) {
        fl_make_current(context, easel->surface, NULL);
        flReadPixels(0, 0, easel->width, easel->height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    } else {
        fl_read_frame(easel->surface, pixels + (easel->height - 1) * width, -4 * width);
    }
    printf("%d %d\n", easel->width, easel->height);
    for (int row = easel->height; row-- > 0;)
        fwrite(pixels + row * width, sizeof *pixels, (size_t)width, stdout);
    fflush(stdout);
}

int main(int count, char **words)
{
    if (count < 3)
        return 2;
    const char *manner = count > 3 ? words[3] : "";
    /* Not dice_seeded: test_replay.py has chosen a seed for what this state draws. */
    dice.state[1] = (unsigned short)strtol(words[1], NULL, 10);
    fl_session *session = fl_session_new();
    fl_connect(session);
    set_up(session);
    for (long frames = strtol(words[2], NULL, 10); frames > 0; frames--) {
        struct easel *easel = pick_easel();
        if (!below(&dice, 5))
            paint(pick_easel());
        if (below(&dice, 12))
            paint(easel);
        write_frame(easel, strcmp(manner, "read") == 0);
    }
    if (strcmp(manner, "die") == 0) {
        paint(&easels[0]);
        fl_wait(session);
        raise(SIGKILL);
    }
    bool failed = fl_status(session) != FL_OK;
    if (failed)
        fprintf(stderr, "improvise: %s\n", fl_error(session));
    fl_session_free(session);
    return failed;
}
