/* The life of a session, through the public header, the static library and a real server. */
#include "tests/library/stage.h"
#include "tests/support/shaders.h"

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static struct photo expected;

static int start(void **state)
{
    stage_start_server(state);
    expected = stage_expected(*state, 0, 0);
    return 0;
}

static bool draws_rightly(fl_surface *surface)
{
    struct photo photo;
    stage_draw(0);
    return fl_read_frame(surface, &photo, STRIDE) == FL_OK && !photo_distance(&expected, &photo);
}

static void assert_error_has(fl_session *session, const char *words)
{
    if (!strstr(fl_error(session), words))
        fail_msg("\"%s\" lacks \"%s\"", fl_error(session), words);
}

static void options_come_from_the_program_and_then_the_environment(void **state)
{
    const struct test_server *server = *state;
    setenv("FARLIGHT_SERVER", server->address, 1);
    setenv("FARLIGHT_CODEC", "gif", 1);
    fl_session *session = fl_session_new();
    assert_int_equal(fl_connect(session), FL_INVALID);
    assert_error_has(session, "FARLIGHT_CODEC is \"gif\", and must be auto, raw");
    fl_session_free(session);

    session = fl_session_new();
    assert_int_equal(fl_set_option(session, "colour", "red"), FL_INVALID);
    assert_error_has(session, "no option \"colour\"");
    assert_int_equal(fl_set_option(session, "engine", "steam"), FL_INVALID);
    assert_int_equal(fl_set_option(session, "engine", "Native"), FL_OK);
    assert_int_equal(fl_set_option(session, "codec", ""), FL_OK);
    assert_int_equal(fl_connect(session), FL_OK);
    unsetenv("FARLIGHT_SERVER");
    unsetenv("FARLIGHT_CODEC");
    assert_int_equal(fl_set_option(session, "codec", "raw"), FL_INVALID);
    assert_int_equal(fl_explain(session, NULL, NULL), FL_INVALID);
    assert_int_equal(fl_connect(session), FL_INVALID);
    assert_int_equal(fl_wait(session), FL_OK);
    fl_session_free(session);
}

static void a_wrong_call_is_refused_and_the_session_goes_on(void **state)
{
    struct stage stage = stage_open(*state, "auto", 0);
    assert_null(fl_surface_new(stage.session, 0, 5, 0));
    assert_null(fl_surface_new(stage.session, 5, 5, 1024));
    assert_error_has(stage.session, "flags");
    assert_int_equal(fl_surface_resize(stage.surface, 5, 16385), FL_LIMIT);
    assert_error_has(stage.session, "5x16385");
    assert_true(draws_rightly(stage.surface));
    fl_session_free(stage.session);
}

/* Uses everything, whatever became of the session. Returns the first failure's status. */
static fl_result use_blindly(fl_session *session)
{
    struct photo photo;
    char stats[1024];
    fl_surface *surface = fl_surface_new(session, WIDTH, HEIGHT, 0);
    fl_context *context = fl_context_new(session, NULL);
    fl_make_current(context, surface, NULL);
    stage_draw(0);
    flReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, &photo);
    flFinish();
    fl_read_frame(surface, &photo, STRIDE);
    fl_surface_resize(surface, 1, 1);
    fl_wait(session);
    fl_stats(session, stats, sizeof stats);
    fl_context_free(context);
    fl_surface_free(surface);
    return fl_status(session);
}

static void a_session_that_never_began_can_be_used_blindly(void **state)
{
    (void)state;
    assert_int_equal(use_blindly(NULL), FL_NO_MEMORY);
    fl_session_free(NULL);
    fl_session *session = fl_session_new();
    assert_int_equal(use_blindly(session), FL_OK);
    assert_error_has(session, "not connected");

    struct test_server gone;
    test_server_start(&gone, NULL);
    test_server_stop(&gone);
    fl_set_option(session, "server", gone.address);
    assert_int_equal(fl_connect(session), FL_UNREACHABLE);
    assert_int_equal(use_blindly(session), FL_UNREACHABLE);
    assert_error_has(session, gone.address);
    fl_session_free(session);
}

static void the_native_engine_names_what_it_cannot_do(void **state)
{
    fl_session *session = test_session_open(*state, "engine", "native", NULL);
    fl_surface *surface = fl_surface_new(session, WIDTH, HEIGHT, 0);
    fl_make_current(fl_context_new(session, NULL), surface, NULL);
    flUseProgram(plain_program());
    assert_false(draws_rightly(surface));
    assert_int_equal(use_blindly(session), FL_UNSUPPORTED);
    assert_error_has(session, "glUseProgram");
    fl_session_free(session);
}

static void ignore_frame(void *user, const fl_frame *frame)
{
    (void)user;
    (void)frame;
}

/* SIGPIPE keeps its default here, so a careless write would end the test. */
static void a_lost_server_fails_the_session_without_a_word(void **state)
{
    (void)state;
    struct test_server server;
    test_server_start(&server, "--resume-grace=1", NULL);
    int output = memfd_create("output", 0);
    int saved[] = {dup(STDOUT_FILENO), dup(STDERR_FILENO)};
    fflush(NULL);
    dup2(output, STDOUT_FILENO);
    dup2(output, STDERR_FILENO);

    struct stage stage = stage_open(&server, "auto", 0);
    bool began = draws_rightly(stage.surface);
    kill(server.pid, SIGKILL);
    waitpid(server.pid, NULL, 0);
    fl_result result = FL_OK;
    for (unsigned i = 0; i < 100 && result == FL_OK; i++) {
        stage_draw(i);
        result = fl_stream_frame(stage.surface, ignore_frame, NULL);
    }
    fl_result later = use_blindly(stage.session);

    fflush(NULL);
    dup2(saved[0], STDOUT_FILENO);
    dup2(saved[1], STDERR_FILENO);
    assert_true(began);
    assert_int_equal(result, FL_LOST);
    assert_int_equal(later, FL_LOST);
    assert_error_has(stage.session, "lost the connection");
    assert_int_equal(lseek(output, 0, SEEK_END), 0);
    fl_session_free(stage.session);
}

static bool live_as_a_child(const struct test_server *server, struct stage inherited)
{
    bool cut_off =
        !draws_rightly(inherited.surface) && use_blindly(inherited.session) == FL_INVALID;
    fl_session_free(inherited.session);
    return cut_off && draws_rightly(stage_open(server, "zstd", 0).surface);
}

static void a_child_of_fork_opens_its_own_session_and_spares_its_parents(void **state)
{
    struct stage stage = stage_open(*state, "zstd", 0);
    for (unsigned i = 0; i < 3; i++) {
        stage_draw(i);
        if (i > 0)
            fl_stream_frame(stage.surface, ignore_frame, NULL);
        assert_int_equal(fl_wait(stage.session), FL_OK);
        pid_t child = fork();
        if (child == 0)
            _exit(!live_as_a_child(*state, stage));
        int status = -1;
        waitpid(child, &status, 0);
        assert_int_equal(status, 0);
        assert_true(draws_rightly(stage.surface));
    }
    assert_true(stage_figure(stage.session, "resumes") == 0);
    fl_session_free(stage.session);
}

/* Returns NULL if a picture was wrong. */
static void *draw_on_a_thread(void *session)
{
    fl_surface *surface = fl_surface_new(session, WIDTH, HEIGHT, 0);
    fl_context *context = fl_context_new(session, NULL);
    bool right = fl_make_current(context, surface, NULL) == FL_OK;
    for (unsigned i = 1; i <= 20; i++) {
        stage_draw(i);
        right &= fl_stream_frame(surface, ignore_frame, NULL) == FL_OK && draws_rightly(surface);
    }
    fl_context_free(context);
    fl_surface_free(surface);
    return right ? session : NULL;
}

static void threads_share_a_session(void **state)
{
    pthread_t threads[4];
    fl_session *session = test_session_open(*state, "codec", "lz4", NULL);
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, draw_on_a_thread, session), 0);
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        void *result = NULL;
        pthread_join(threads[i], &result);
        assert_non_null(result);
    }
    fl_session_free(session);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(options_come_from_the_program_and_then_the_environment),
        cmocka_unit_test(a_wrong_call_is_refused_and_the_session_goes_on),
        cmocka_unit_test(a_session_that_never_began_can_be_used_blindly),
        cmocka_unit_test(the_native_engine_names_what_it_cannot_do),
        cmocka_unit_test(a_lost_server_fails_the_session_without_a_word),
        cmocka_unit_test(a_child_of_fork_opens_its_own_session_and_spares_its_parents),
        cmocka_unit_test(threads_share_a_session),
    };
    return cmocka_run_group_tests(tests, start, stage_stop_server);
}
