#include "tests/gl/twin.h"

#include <stdio.h>
#include <string.h>

#include "proto/base/bytes.h"

/* <GL/osmesa.h> brings <GL/gl.h>, whose constants farlight.h spells in another way. */
void *OSMesaCreateContextExt(GLenum format, GLint depth, GLint stencil, GLint accum, void *share);
GLboolean OSMesaMakeCurrent(void *context, void *buffer, GLenum type, GLsizei width, GLsizei rows);
void OSMesaDestroyContext(void *context);
void (*OSMesaGetProcAddress(const char *name))(void);

static struct test_server server;
static struct bytes transcript;
static struct {
    const char *engine; /* NULL while Mesa makes the transcript. */
    fl_session *session;
    unsigned seed;
    size_t at;
    void *contexts[2];
    fl_surface *surface;
} run;

bool twin_on_mesa(void)
{
    return !run.engine;
}

fl_session *twin_session(void)
{
    return run.session;
}

/* What Mesa's run saw at this point, which in that run is what it is given. */
static const void *expected(const void *seen, size_t size)
{
    size_t room = (size + 7) & ~(size_t)7;
    if (!run.engine) {
        void *kept = bytes_extend(&transcript, room);
        assert_non_null(kept);
        return memcpy(kept, seen, size);
    }
    assert_true(run.at + room <= transcript.size);
    run.at += room;
    return transcript.data + run.at - room;
}

#define DIFFER(format, ...)                                                                        \
    fail_msg("line %d, seed %u, engine %s: " format, line, run.seed, run.engine, __VA_ARGS__)

void twin_see_bytes(int line, unsigned detail, const void *bytes, size_t size)
{
    const uint8_t *seen = bytes, *right = expected(bytes, size);
    for (size_t i = 0; i < size; i++)
        if (seen[i] != right[i])
            DIFFER("byte %zu for 0x%x is 0x%x, not 0x%x", i, detail, seen[i], right[i]);
}

void twin_see_floats(int line, unsigned detail, const float *values, size_t count)
{
    const float *right = expected(values, count * sizeof *values);
    for (size_t i = 0; i < count; i++)
        if (!(fabsf(values[i] - right[i]) <= 1e-3F * fmaxf(1, fabsf(right[i]))))
            DIFFER("value %zu for 0x%x is %g, not %g", i, detail, values[i], right[i]);
}

void twin_see_pixels(int line, unsigned detail, const uint8_t *bytes, size_t size)
{
    const uint8_t *right = expected(bytes, size);
    for (size_t i = 0; i < size; i++)
        if (abs(bytes[i] - right[i]) > 4)
            DIFFER("byte %zu for 0x%x is %u, not %u", i, detail, bytes[i], right[i]);
}

void twin_see_picture(int line)
{
    static uint8_t seen[SIDE * SIDE][4];
    gl.ReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, seen);
    const uint8_t(*right)[4] = expected(seen, sizeof seen);
    unsigned wrong = 0;
    for (size_t i = 0; i < COUNT_OF(seen); i++) {
        int distance = 0;
        for (size_t channel = 0; channel < 4; channel++)
            distance = MAX(distance, abs(seen[i][channel] - right[i][channel]));
        wrong += distance > 3;
    }
    if (wrong > COUNT_OF(seen) / 200)
        DIFFER("%u pixels differ", wrong);
}

void twin_use_context(unsigned which)
{
    static uint32_t pixels[SIDE * SIDE];
    if (run.engine)
        assert_int_equal(fl_make_current(run.contexts[which], run.surface, NULL), FL_OK);
    else
        assert_true(OSMesaMakeCurrent(run.contexts[which], pixels, GL_UNSIGNED_BYTE, SIDE, SIDE));
}

static void play(const struct twin_test *test)
{
    struct dice dice = dice_seeded(run.seed);
    twin_use_context(0);
    gl.ClearColor(0, 0, 0, 0);
    gl.Clear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    test->program(&dice);
    SEE_ERROR(0);
}

static void play_on_mesa(const struct twin_test *test)
{
    for (unsigned i = 0; i < 2; i++)
        run.contexts[i] = OSMesaCreateContextExt(GL_RGBA, 24, 8, 16, i ? run.contexts[0] : NULL);
    gl_load(OSMesaGetProcAddress);
    run.engine = NULL;
    transcript.size = 0;
    play(test);
    OSMesaMakeCurrent(NULL, NULL, GL_UNSIGNED_BYTE, 0, 0);
    for (unsigned i = 0; i < 2; i++)
        OSMesaDestroyContext(run.contexts[i]);
}

static void play_on_farlight(const struct twin_test *test, fl_session *session, const char *engine)
{
    for (unsigned i = 0; i < 2; i++)
        run.contexts[i] = fl_context_new(session, i ? run.contexts[0] : NULL);
    run.surface = fl_surface_new(session, SIDE, SIDE, FL_DEPTH | FL_STENCIL | FL_ACCUM);
    gl_load(fl_get_proc_address);
    run.engine = engine;
    run.session = session;
    run.at = 0;
    play(test);
    if (fl_wait(session) != FL_OK)
        fail_msg("seed %u, engine %s: %s", run.seed, engine, fl_error(session));
    assert_int_equal(run.at, transcript.size);
    for (unsigned i = 0; i < 2; i++)
        fl_context_free(run.contexts[i]);
    fl_surface_free(run.surface);
}

static const char *const engines[] = {"osmesa", "auto"};
static fl_session *sessions[COUNT_OF(engines)];

static void compare(void **state)
{
    const struct twin_test *test = *state;
    const char *more = getenv("TWIN_SEEDS");
    unsigned seeds = test->seeds * (more && test->seeds > 1 ? strtoul(more, NULL, 10) : 1);
    for (run.seed = 0; run.seed < seeds; run.seed++) {
        play_on_mesa(test);
        for (size_t i = 0; i < COUNT_OF(engines); i++)
            play_on_farlight(test, sessions[i], engines[i]);
    }
}

int twin_main(const struct twin_test *tests, size_t count)
{
    setenv("MESA_GL_VERSION_OVERRIDE", "2.1", 1);
    setenv("MESA_GLSL_VERSION_OVERRIDE", "120", 1);
    setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);
    setenv("LP_NUM_THREADS", "0", 1);
    test_server_start(&server, NULL);
    for (size_t i = 0; i < COUNT_OF(engines); i++)
        sessions[i] = test_session_open(&server, "engine", engines[i], NULL);

    struct CMUnitTest units[count];
    for (size_t i = 0; i < count; i++)
        units[i] = (struct CMUnitTest){tests[i].name, compare, .initial_state = (void *)&tests[i]};
    int failures = cmocka_run_group_tests(units, NULL, NULL);

    for (size_t i = 0; i < COUNT_OF(engines); i++)
        fl_session_free(sessions[i]);
    test_server_stop(&server);
    bytes_destroy(&transcript);
    return failures;
}
