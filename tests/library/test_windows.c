/* Windows, as the drop-in libraries show them, on a real server. */
#include "tests/library/stage.h"

#include <stdatomic.h>
#include <unistd.h>

#include "client/library/frames.h"
#include "client/library/meter.h"

enum {
    WINDOW_FLAGS = FL_DOUBLE_BUFFER | FL_OPAQUE,
    LAST_PICTURE = 29,
};

struct screen {
    struct photo photo; /* It is given only what a frame says has changed. */
    struct photo last;
    _Atomic unsigned shown;
    _Atomic unsigned lossy;
    _Atomic bool at_rest;
};

static void show(void *user, const fl_frame *frame)
{
    struct screen *screen = user;
    frame_copy(frame, frame->changed,
               &(struct pixel_target){(uint8_t *)&screen->photo, STRIDE, PIXELS_RGBA});
    if (screen->shown >= LAST_PICTURE) {
        screen->at_rest = photo_distance(&screen->last, &screen->photo) == 0;
        screen->lossy += !screen->at_rest;
    }
    screen->shown++;
}

static struct stage animate(const struct test_server *server, const char *codec,
                            struct screen *screen)
{
    *screen = (struct screen){.last = stage_expected(server, LAST_PICTURE, WINDOW_FLAGS)};
    struct stage stage = stage_open(server, codec, WINDOW_FLAGS);
    for (unsigned i = 0; i <= LAST_PICTURE; i++) {
        stage_draw(i);
        assert_int_equal(frames_show(stage.surface, true, show, screen), FL_OK);
        /* If this loop is held up, a lossy window is mended meanwhile, and shown more often. */
        assert_true(screen->shown + METER_MAX_IN_FLIGHT > i);
    }
    assert_true(stage_figure(stage.session, "round_trips") == 0);
    return stage;
}

static void a_lossless_window_is_shown_once_a_swap(void **state)
{
    const char *codecs[] = {"raw", "lz4", "zstd"};
    for (size_t i = 0; i < COUNT_OF(codecs); i++) {
        struct screen screen;
        struct stage stage = animate(*state, codecs[i], &screen);
        assert_int_equal(fl_wait(stage.session), FL_OK);
        assert_int_equal(screen.shown, LAST_PICTURE + 1);
        assert_true(screen.at_rest);
        fl_session_free(stage.session);
    }
}

static void a_lossy_window_becomes_exact_at_rest(void **state)
{
    struct screen screen;
    struct stage stage = animate(*state, "jpeg", &screen);
    for (unsigned waits = 0; !screen.at_rest && waits < 3000; waits++)
        usleep(10000);
    assert_true(screen.lossy > 0);
    assert_true(screen.at_rest);
    fl_session_free(stage.session);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_lossless_window_is_shown_once_a_swap),
        cmocka_unit_test(a_lossy_window_becomes_exact_at_rest),
    };
    return cmocka_run_group_tests(tests, stage_start_server, stage_stop_server);
}
