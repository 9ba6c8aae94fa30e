/* Which engine draws a picture, and that the change from one to the other cannot be seen. */
#include <stdio.h>
#include <string.h>

#include "proto/wire/sanitized.h"
#include "tests/library/stage.h"
#include "tests/support/dice.h"

static struct stage open_on(const struct test_server *server, const char *engine)
{
    struct stage stage = {.session = test_session_open(server, "engine", engine, NULL)};
    stage.surface = fl_surface_new(stage.session, WIDTH, HEIGHT, FL_DEPTH);
    assert_int_equal(fl_make_current(fl_context_new(stage.session, NULL), stage.surface, NULL),
                     FL_OK);
    return stage;
}

static struct photo picture_of(const struct stage *stage)
{
    struct photo image;
    assert_int_equal(fl_read_frame(stage->surface, image.pixels, STRIDE), FL_OK);
    return image;
}

/* Only Mesa can do it, and it leaves no mark. */
static void need_mesa(void)
{
    flCopyPixels(0, 0, 0, 0, GL_COLOR);
}

static void slanted_triangles(void)
{
    struct dice dice = dice_seeded(1);
    flBegin(GL_TRIANGLES);
    for (unsigned i = 0; i < 90; i++)
        flVertex3fv(roll(&dice, -1, 1).v);
    flEnd();
}

static void second_pass_covers_the_first(void **state)
{
    struct stage stage = open_on(*state, "auto");
    flEnable(GL_DEPTH_TEST);
    /* Each kind of frame comes both first and after the other kind. */
    const bool mixed[] = {true, true, false, false, true};
    for (size_t frame = 0; frame < COUNT_OF(mixed); frame++) {
        flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        flDepthFunc(GL_LESS);
        flColor3f(1, 0, 0);
        slanted_triangles();
        flFinish();
        if (mixed[frame])
            need_mesa();
        flDepthFunc(GL_EQUAL);
        flColor3f(0, 1, 0);
        slanted_triangles();

        struct photo image = picture_of(&stage);
        unsigned red = 0, green = 0;
        for (size_t i = 0; i < (size_t)WIDTH * HEIGHT; i++) {
            red += image.pixels[i / WIDTH][i % WIDTH][0] != 0;
            green += image.pixels[i / WIDTH][i % WIDTH][1] != 0;
        }
        assert_int_equal(red, 0);
        assert_true(green > WIDTH * HEIGHT / 3);
    }
    assert_int_equal(stage_figure(stage.session, "frames"), 5);
    assert_int_equal(stage_figure(stage.session, "native_frames"), 2);
    assert_int_equal(stage_figure(stage.session, "glCopyPixels"), 3);
    fl_session_free(stage.session);
}

static void late_change_gives_mesas_own_picture(void **state)
{
    struct photo images[2];
    for (size_t i = 0; i < 2; i++) {
        struct stage stage = open_on(*state, i ? "auto" : "osmesa");
        stage_draw(3);
        picture_of(&stage);
        need_mesa();
        images[i] = picture_of(&stage);
        fl_session_free(stage.session);
    }
    assert_int_equal(photo_distance(&images[0], images[1].pixels), 0);
}

static void native_engine_fails_and_names_the_command(void **state)
{
    struct stage stage = open_on(*state, "native");
    stage_draw(1);
    assert_int_equal(fl_wait(stage.session), FL_OK);
    need_mesa();
    assert_int_equal(fl_wait(stage.session), FL_UNSUPPORTED);
    assert_non_null(strstr(fl_error(stage.session), "glCopyPixels"));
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
    static float corners[MIB / 2][2] = {{-1, -1}, {3, -1}, [MIB / 2 - 1] = {-1, 3}};
    flBindBuffer(GL_ARRAY_BUFFER, 1);
    flVertexPointer(2, GL_FLOAT, 0, NULL);
    flEnableClientState(GL_VERTEX_ARRAY);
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

static void one_huge_picture_goes_to_mesa_whole(void **state)
{
    struct stage stage = open_on(*state, "auto");
    draw_without_clearing(&stage, 70, false);
    assert_int_equal(picture_of(&stage).pixels[7][9][0], 70);
    assert_int_equal(stage_figure(stage.session, "too much drawing without a full glClear"), 1);
    fl_session_free(stage.session);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(second_pass_covers_the_first),
        cmocka_unit_test(late_change_gives_mesas_own_picture),
        cmocka_unit_test(native_engine_fails_and_names_the_command),
        cmocka_unit_test(memory_is_bounded_in_a_program_that_never_clears),
        cmocka_unit_test(one_huge_picture_goes_to_mesa_whole),
    };
    return cmocka_run_group_tests(tests, stage_start_server, stage_stop_server);
}
