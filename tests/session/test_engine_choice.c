/* Which engine draws a picture, and that the change from one to the other cannot be seen. */
#include <stdio.h>
#include <string.h>

#include "proto/wire/sanitized.h"
#include "tests/library/stage.h"
#include "tests/support/dice.h"
#include "tests/support/shaders.h"

static struct stage open_with(const struct test_server *server, const char *engine, unsigned flags)
{
    struct stage stage = {.session = test_session_open(server, "engine", engine, NULL)};
    stage.surface = fl_surface_new(stage.session, WIDTH, HEIGHT, flags);
    assert_int_equal(fl_make_current(fl_context_new(stage.session, NULL), stage.surface, NULL),
                     FL_OK);
    return stage;
}

static struct stage open_on(const struct test_server *server, const char *engine)
{
    return open_with(server, engine, FL_DEPTH | FL_STENCIL);
}

static struct photo picture_of(const struct stage *stage)
{
    struct photo image;
    assert_int_equal(fl_read_frame(stage->surface, image.pixels, STRIDE), FL_OK);
    return image;
}

static void slanted_triangles(void)
{
    struct dice dice = dice_seeded(1);
    flBegin(GL_TRIANGLES);
    for (unsigned i = 0; i < 90; i++)
        flVertex3fv(roll(&dice, -1, 1).v);
    flEnd();
}

struct count {
    unsigned red, green;
};

static struct count count_colors(const struct stage *stage)
{
    struct photo image = picture_of(stage);
    struct count count = {0};
    for (size_t i = 0; i < (size_t)WIDTH * HEIGHT; i++) {
        count.red += image.pixels[i / WIDTH][i % WIDTH][0] != 0;
        count.green += image.pixels[i / WIDTH][i % WIDTH][1] != 0;
    }
    return count;
}

/* Any red that is left is z-fighting. */
static void cover_red_with_green(const struct stage *stage, GLuint first, GLuint second)
{
    flDepthFunc(GL_LESS);
    flColor3f(1, 0, 0);
    flUseProgram(first);
    slanted_triangles();
    flFinish();
    flDepthFunc(GL_EQUAL);
    flColor3f(0, 1, 0);
    flUseProgram(second);
    slanted_triangles();
    flUseProgram(0);

    struct count count = count_colors(stage);
    assert_int_equal(count.red, 0);
    assert_true(count.green > WIDTH * HEIGHT / 8);
}

static void second_pass_covers_the_first(void **state)
{
    struct stage stage = open_on(*state, "auto");
    const GLuint shader = plain_program();
    flEnable(GL_DEPTH_TEST);
    /* Each kind of frame comes both first and after the other kinds. */
    const GLuint passes[][2] = {{0, shader}, {0, shader}, {0, 0}, {0, 0}, {shader, 0}, {0, shader}};
    for (size_t frame = 0; frame < COUNT_OF(passes); frame++) {
        flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        cover_red_with_green(&stage, passes[frame][0], passes[frame][1]);
    }
    assert_int_equal(stage_figure(stage.session, "frames"), 6);
    assert_int_equal(stage_figure(stage.session, "native_frames"), 2);
    assert_int_equal(stage_figure(stage.session, "mixed_frames"), 3);
    assert_int_equal(stage_figure(stage.session, "glUseProgram"), 4);
    assert_int_equal(stage_figure(stage.session, "native_draws"), 7);
    assert_int_equal(stage_figure(stage.session, "mesa_vertices"), 5 * 90);
    fl_session_free(stage.session);
}

static void clears_under_a_scissor_box_end_mesas_turn(void **state)
{
    struct stage stage = open_on(*state, "auto");
    const GLuint shader = plain_program();
    flEnable(GL_DEPTH_TEST);
    flEnable(GL_SCISSOR_TEST);
    flScissor(20, 10, 150, 110);
    for (unsigned frame = 0; frame < 24; frame++) {
        flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        cover_red_with_green(&stage, 0, frame % 12 == 11 || frame == 0 ? shader : 0);
    }
    assert_int_equal(stage_figure(stage.session, "native_frames"), 21);
    fl_session_free(stage.session);
}

static void depths_behind_a_stencil_and_an_alpha_test_are_redrawn(void **state)
{
    struct stage stage = open_on(*state, "auto");
    const GLuint shader = plain_program();
    flTexImage2D(GL_TEXTURE_2D, 0, GL_ALPHA, 4, 1, 0, GL_ALPHA, GL_UNSIGNED_BYTE, "\xff\0\xff\xff");
    flTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    flTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    flTexGeni(GL_S, GL_TEXTURE_GEN_MODE, GL_OBJECT_LINEAR);
    flEnable(GL_TEXTURE_GEN_S);
    flAlphaFunc(GL_GREATER, 0.5F);
    flClear(GL_STENCIL_BUFFER_BIT);
    flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);

    flEnable(GL_STENCIL_TEST);
    flStencilFunc(GL_NEVER, 1, 1);
    flStencilOp(GL_REPLACE, GL_KEEP, GL_KEEP);
    flRecti(-1, -1, 1, 0);
    flStencilFunc(GL_EQUAL, 1, 1);
    flStencilOp(GL_KEEP, GL_KEEP, GL_KEEP);
    flEnable(GL_DEPTH_TEST);
    flEnable(GL_TEXTURE_2D);
    flEnable(GL_ALPHA_TEST);
    flColor3f(1, 0, 0);
    slanted_triangles();
    const unsigned drawn = count_colors(&stage).red;

    flDisable(GL_STENCIL_TEST);
    flDisable(GL_ALPHA_TEST);
    flDepthFunc(GL_EQUAL);
    flColor3f(0, 1, 0);
    flUseProgram(shader);
    slanted_triangles();
    struct count count = count_colors(&stage);
    assert_in_range(drawn, WIDTH * HEIGHT / 8, WIDTH * HEIGHT / 2);
    assert_in_range(count.red, 0, 4);
    assert_in_range(count.green, drawn - 4, drawn + 4);
    fl_session_free(stage.session);
}

static void an_overlay_leaves_the_scene_native(void **state)
{
    struct stage stage = open_on(*state, "auto");
    const GLuint shader = plain_program();
    for (unsigned round = 0; round < 2; round++) {
        flUseProgram(shader);
        flDisable(GL_DEPTH_TEST);
        flColor3f(0, 1, 0);
        flRecti(-1, -1, 1, 0);
        flUseProgram(0);
        flEnable(GL_DEPTH_TEST);
        flDepthFunc(GL_ALWAYS);
        flColor3f(1, 0, 0);
        flRecti(0, -1, 1, 1);
    }
    struct photo image = picture_of(&stage);
    assert_memory_equal(image.pixels[HEIGHT - 1][0], "\0\xff\0", 3);
    assert_memory_equal(image.pixels[HEIGHT - 1][WIDTH - 1], "\xff\0\0", 3);
    assert_memory_equal(image.pixels[0][0], "\0\0\0", 3);
    assert_int_equal(stage_figure(stage.session, "native_draws"), 2);
    assert_int_equal(stage_figure(stage.session, "mesa_draws"), 2);
    fl_session_free(stage.session);
}

/* The same picture, drawn by the engines in turn and by Mesa alone. */
static void compare_with_mesa(void **state, unsigned flags, void (*draw)(void), int tolerance)
{
    struct photo images[2];
    for (size_t i = 0; i < 2; i++) {
        struct stage stage = open_with(*state, i ? "auto" : "osmesa", flags);
        flClearColor(1, 1, 1, 1);
        flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        flEnable(GL_DEPTH_TEST);
        draw();
        assert_int_equal(flGetError(), GL_NO_ERROR);
        images[i] = picture_of(&stage);
        assert_int_equal(stage_figure(stage.session, "mixed_frames"), i);
        fl_session_free(stage.session);
    }
    assert_in_range(photo_distance(&images[0], images[1].pixels), 0, tolerance);
}

/* Had the samples crossed as their mean, the white of the clear would show along the edge. */
static void draw_behind_an_edge(void)
{
    flColor3f(1, 0, 0);
    flRectf(-0.503F, -0.509F, 0.507F, 0.204F);
    flUseProgram(plain_program());
    flColor3f(0, 0, 1);
    flTranslatef(0, 0, 0.5F);
    flRecti(-1, -1, 1, 1);
}

static void samples_cross_one_by_one(void **state)
{
    compare_with_mesa(state, FL_DEPTH | FL_MULTISAMPLE | FL_DOUBLE_BUFFER, draw_behind_an_edge, 1);
}

static void sample_natively_what_mesa_drew(void)
{
    flBindTexture(GL_TEXTURE_2D, 1);
    flTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 256, 256, 0, GL_RGB, GL_UNSIGNED_BYTE, NULL);
    flBindFramebuffer(GL_FRAMEBUFFER, 1);
    flFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0);
    flUseProgram(fragment_program("void main() { gl_FragColor = gl_FragCoord / 200.0; }"));
    flRecti(-1, -1, 1, 1);
    flUseProgram(0);
    flBindFramebuffer(GL_FRAMEBUFFER, 0);
    flGenerateMipmap(GL_TEXTURE_2D);
    flTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 3);
    flEnable(GL_TEXTURE_2D);
    flTexCoord2f(0.3F, 0.4F);
    flRecti(-1, -1, 1, 0);
}

static void mipmaps_of_mesas_drawing_come_back(void **state)
{
    compare_with_mesa(state, FL_DEPTH, sample_natively_what_mesa_drew, 1);
}

static void draw_textured_bitmaps_between_shaders(void)
{
    const GLuint shader = plain_program();
    flTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, "\x40\x80\0\xff");
    flEnable(GL_TEXTURE_2D);
    for (int i = 0; i < 3; i++) {
        flWindowPos2i(20 * i, 100);
        flBitmap(8, 4, 0, 0, 0, 0, (const GLubyte *)"four rows of four bytes");
        flUseProgram(shader);
        flRectf(0.2F * (float)i, -1, 0.2F * (float)i + 0.1F, 0);
        flUseProgram(0);
    }
}

/* Mesa 22.3 has crashed on this. */
static void a_shader_may_follow_a_textured_bitmap(void **state)
{
    compare_with_mesa(state, FL_DEPTH, draw_textured_bitmaps_between_shaders, 0);
}

static void native_engine_fails_and_names_the_command(void **state)
{
    struct stage stage = open_on(*state, "native");
    stage_draw(1);
    flUseProgram(plain_program());
    assert_int_equal(fl_wait(stage.session), FL_OK);
    flRecti(0, 0, 1, 1);
    assert_int_equal(fl_wait(stage.session), FL_UNSUPPORTED);
    assert_non_null(strstr(fl_error(stage.session), "glUseProgram"));
    fl_session_free(stage.session);
}

/* The most that any of the server's sessions has had resident, in MiB. */
static long peak_memory(const struct test_server *server)
{
    char text[256];
    long most = 0, value;
    snprintf(text, sizeof text, "/proc/%d/task/%d/children", server->pid, server->pid);
    FILE *children = fopen(text, "r");
    assert_non_null(children);
    /* NOLINTNEXTLINE(clang-analyzer-core.NonNullParamChecker): the assertion has ended it. */
    while (fscanf(children, "%ld", &value) == 1) { // NOLINT(cert-err34-c): the kernel wrote it
        snprintf(text, sizeof text, "/proc/%ld/status", value);
        FILE *status = fopen(text, "r");
        while (status && fgets(text, sizeof text, status))
            if (strncmp(text, "VmHWM:", 6) == 0)
                most = MAX(most, strtol(text + 6, NULL, 10) / 1024);
        if (status)
            fclose(status);
    }
    fclose(children);
    assert_true(most > 0);
    return most;
}

/* Each draw brings 4 MiB of new vertices, of which three are used. */
static void draw_without_clearing(const struct stage *stage, unsigned draws, bool present)
{
    /* With an initialiser of this size, Clang 19's analyser takes minutes. */
    static float corners[MIB / 2][2];
    corners[0][0] = corners[0][1] = corners[1][1] = corners[MIB / 2 - 1][0] = -1;
    corners[1][0] = corners[MIB / 2 - 1][1] = 3;
    flBindBuffer(GL_ARRAY_BUFFER, 1);
    flVertexPointer(2, GL_FLOAT, 0, NULL);
    flEnableClientState(GL_VERTEX_ARRAY);
    flEnable(GL_DEPTH_TEST);
    flDepthFunc(GL_ALWAYS);
    flEnable(GL_BLEND);
    flBlendFunc(GL_ONE, GL_ONE);
    flColor4ub(1, 0, 0, 0);
    for (unsigned i = 0; i < draws; i++) {
        flBufferData(GL_ARRAY_BUFFER, sizeof corners, corners, GL_STREAM_DRAW);
        flDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT, (GLuint[]){0, 1, MIB / 2 - 1});
        if (present)
            picture_of(stage);
    }
}

static void memory_is_bounded_in_a_program_that_never_clears(void **state)
{
    const char *const engines[] = {"auto", "native"};
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        struct stage stage = open_on(*state, engines[i]);
        draw_without_clearing(&stage, 20, true);
        long before = peak_memory(*state);
        draw_without_clearing(&stage, 60, true);
        assert_int_equal(picture_of(&stage).pixels[7][9][0], 80);
        /* AddressSanitizer holds on to freed memory. */
        if (!SANITIZED)
            assert_true(peak_memory(*state) < before + 40);
        fl_session_free(stage.session);
    }
}

static void one_huge_picture_stays_native(void **state)
{
    struct stage stage = open_on(*state, "auto");
    draw_without_clearing(&stage, 70, false);
    assert_int_equal(picture_of(&stage).pixels[7][9][0], 70);
    assert_int_equal(stage_figure(stage.session, "native_frames"), 1);
    fl_session_free(stage.session);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(second_pass_covers_the_first),
        cmocka_unit_test(clears_under_a_scissor_box_end_mesas_turn),
        cmocka_unit_test(depths_behind_a_stencil_and_an_alpha_test_are_redrawn),
        cmocka_unit_test(an_overlay_leaves_the_scene_native),
        cmocka_unit_test(samples_cross_one_by_one),
        cmocka_unit_test(mipmaps_of_mesas_drawing_come_back),
        cmocka_unit_test(a_shader_may_follow_a_textured_bitmap),
        cmocka_unit_test(native_engine_fails_and_names_the_command),
        cmocka_unit_test(memory_is_bounded_in_a_program_that_never_clears),
        cmocka_unit_test(one_huge_picture_stays_native),
    };
    return cmocka_run_group_tests(tests, stage_start_server, stage_stop_server);
}
