/* Which commands a play gives, and where it switches drawing off. sample.h explains the scripts. */
#include <setjmp.h>
#include <stdarg.h>
#include <unistd.h>

#include "tests/recording/sample.h"

#include <cmocka.h>

#define ALL UINT64_MAX

static void check(const char *script, uint64_t wanted, const char *expected)
{
    struct sample sample = sample_of(script);
    struct recording recording;
    assert_null(recording_init(&recording, sample.file));
    assert_string_equal(sample_play(&recording, wanted), expected);
    recording_destroy(&recording);
    close(sample.file);
}

static void a_whole_play_skips_nothing(void **state)
{
    (void)state;
    check("m1 d i1 d p1 d i1 d", ALL, "m1 d #0 d #1 d #2");
}

static void nothing_is_played_for_no_frame(void **state)
{
    (void)state;
    check("m1 d i1 d i1", 0, "");
}

static void independent_frames_are_drawn_alone(void **state)
{
    (void)state;
    check("m1 d i1 d i1 d i1 d i1", BIT(2), "m1 off d x1 d x1 on d #2");
    check("m1 d i1 d i1 d i1 d i1", BIT(0) | BIT(2), "m1 d #0 off d x1 on d #2");
}

static void drawing_starts_at_the_last_independent_frame(void **state)
{
    (void)state;
    check("m1 d i1 d i1 d p1 d p1", BIT(3), "m1 off d x1 on d x1 d x1 d #3");
}

static void a_captured_frame_and_the_one_before_are_drawn(void **state)
{
    (void)state;
    check("m1 d i1 d i1 d c1 d i1 d i1", BIT(4), "m1 off d x1 on d x1 d x1 off d x1 on d #4");
}

static void frames_without_facts_are_all_drawn(void **state)
{
    (void)state;
    check("m1 d i1 d i1 d u1 d u1", BIT(3), "m1 off d x1 on d x1 d x1 d #3");
}

static void a_discarded_frame_has_no_number_and_no_facts(void **state)
{
    (void)state;
    check("m1 d i1 d x1 d i1 d i1", BIT(2), "m1 d x1 d x1 off d x1 on d #2");
}

static void each_surface_has_its_own_history(void **state)
{
    (void)state;
    check("m1 d i1 m2 d i2 m1 d p1 m2 d i2 m1 d p1 m2 d i2", BIT(4),
          "m1 d x1 m2 off d x2 m1 on d x1 m2 off d x2 on m1 d #4");
}

static void a_surface_that_is_never_presented_is_always_drawn(void **state)
{
    (void)state;
    check("m2 d m1 d i1 m2 d m1 d i1", BIT(1), "m2 d m1 off d x1 on m2 d m1 d #1");
}

static void answers_are_not_asked_for(void **state)
{
    (void)state;
    check("m1 q l f z i1 q l f z r i1", BIT(1), "m1 off q x1 on q z r #1");
}

static void reads_are_the_frames_of_a_session_that_shows_none(void **state)
{
    (void)state;
    check("m1 d r z d r d r d", ALL, "m1 d @0 z d @1 d @2");
    check("m1 d r z d r d r d", BIT(1), "m1 d z d @1");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_whole_play_skips_nothing),
        cmocka_unit_test(nothing_is_played_for_no_frame),
        cmocka_unit_test(independent_frames_are_drawn_alone),
        cmocka_unit_test(drawing_starts_at_the_last_independent_frame),
        cmocka_unit_test(a_captured_frame_and_the_one_before_are_drawn),
        cmocka_unit_test(frames_without_facts_are_all_drawn),
        cmocka_unit_test(a_discarded_frame_has_no_number_and_no_facts),
        cmocka_unit_test(each_surface_has_its_own_history),
        cmocka_unit_test(a_surface_that_is_never_presented_is_always_drawn),
        cmocka_unit_test(answers_are_not_asked_for),
        cmocka_unit_test(reads_are_the_frames_of_a_session_that_shows_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
