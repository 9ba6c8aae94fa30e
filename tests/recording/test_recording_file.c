/* Recordings as files: cut, damaged, shared between processes, and on a full disk. */
#include <errno.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/recording/sample.h"

#include <cmocka.h>

#include "tests/support/lone_command.h"

static const char three_frames[] = "m1 d i1 d i1 d i1";

struct verdict {
    size_t takes;
    size_t frames;
    bool cut;
    bool damaged;
    const char *play;
};

static struct verdict examine(const struct sample *sample)
{
    struct recording recording;
    assert_null(recording_init(&recording, sample->file));
    struct verdict verdict = {take_count(&recording), recording.frames, recording.cut,
                              recording.damaged_at != 0, sample_play(&recording, UINT64_MAX)};
    recording_destroy(&recording);
    return verdict;
}

/* The verdict's frames must be the first ones of `three_frames`. */
static void assert_first_frames(struct verdict verdict)
{
    static const char *const plays[] = {"", "m1 d #0", "m1 d #0 d #1", "m1 d #0 d #1 d #2"};
    assert_in_range(verdict.frames, 0, 3);
    assert_string_equal(verdict.play, plays[verdict.frames]);
}

static off_t size_of(const struct sample *sample)
{
    return lseek(sample->file, 0, SEEK_END);
}

static void flip(const struct sample *sample, off_t offset)
{
    uint8_t byte;
    assert_int_equal(pread(sample->file, &byte, 1, offset), 1);
    byte ^= 0x10;
    assert_int_equal(pwrite(sample->file, &byte, 1, offset), 1);
}

static struct recorder *start(const struct sample *sample, const char *script)
{
    struct recorder *recorder;
    assert_int_equal(recorder_open(&recorder, sample->path), 0);
    assert_int_equal(sample_record(recorder, script), 0);
    return recorder;
}

static int status_of(pid_t child)
{
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    return status;
}

static void a_closed_recording_is_whole(void **state)
{
    (void)state;
    struct sample sample = sample_of(three_frames);
    struct verdict verdict = examine(&sample);
    assert_true(recording_recognize(sample.path));
    assert_int_equal(verdict.frames, 3);
    assert_false(verdict.cut || verdict.damaged);
}

static void a_cut_at_any_byte_keeps_every_whole_frame(void **state)
{
    (void)state;
    struct sample sample = sample_new();
    struct recorder *recorder = start(&sample, "m1");
    off_t ends[3];
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        assert_int_equal(sample_record(recorder, "d i1"), 0);
        ends[i] = size_of(&sample);
    }
    assert_int_equal(recorder_close(recorder), 0);

    for (off_t size = size_of(&sample) - 1; size > PREAMBLE_SIZE; size--) {
        assert_int_equal(ftruncate(sample.file, size), 0);
        struct verdict verdict = examine(&sample);
        assert_int_equal(verdict.frames, (size >= ends[0]) + (size >= ends[1]) + (size >= ends[2]));
        assert_true(verdict.cut && !verdict.damaged);
        assert_first_frames(verdict);
    }
}

static void damage_to_any_byte_is_found(void **state)
{
    (void)state;
    struct sample sample = sample_of(three_frames);
    for (off_t offset = PREAMBLE_SIZE; offset < size_of(&sample); offset++) {
        flip(&sample, offset);
        struct verdict verdict = examine(&sample);
        assert_true(verdict.damaged);
        assert_first_frames(verdict);
        flip(&sample, offset);
    }
}

static void other_files_and_later_versions_are_refused(void **state)
{
    (void)state;
    struct recording recording;
    struct sample sample = sample_new();
    assert_string_equal(recording_init(&recording, sample.file), "it is not a farlight recording");
    assert_false(recording_recognize(sample.path));

    sample = sample_of(three_frames);
    flip(&sample, PREAMBLE_SIZE - 4);
    assert_non_null(strstr(recording_init(&recording, sample.file), "needs a newer farlight"));
}

static void a_file_that_changes_under_a_play_is_an_error(void **state)
{
    (void)state;
    struct sample sample = sample_of(three_frames);
    struct recording recording;
    assert_null(recording_init(&recording, sample.file));
    assert_int_equal(recorder_close(start(&sample, "m2 d")), 0);
    assert_string_equal(sample_play(&recording, 1), "the file changed while it was read");
    recording_destroy(&recording);
}

static void a_killed_program_loses_no_frame(void **state)
{
    (void)state;
    struct sample sample = sample_new();
    pid_t child = fork();
    if (child == 0) {
        start(&sample, three_frames);
        raise(SIGKILL);
    }
    assert_true(WIFSIGNALED(status_of(child)));
    struct verdict verdict = examine(&sample);
    assert_int_equal(verdict.frames, 3);
    assert_true(verdict.cut);
}

static void a_lone_recorder_starts_afresh(void **state)
{
    (void)state;
    struct sample sample = sample_of(three_frames);
    assert_int_equal(recorder_close(start(&sample, "m2 i2")), 0);
    assert_string_equal(examine(&sample).play, "m2 #0");
}

static void a_launcher_gathers_programs_that_run_in_turn(void **state)
{
    (void)state;
    struct sample sample = sample_new();
    struct recorder *launcher = start(&sample, "");
    assert_int_equal(recorder_close(start(&sample, "m1 q")), 0);
    assert_int_equal(recorder_close(start(&sample, "m2 i2 i2")), 0);
    assert_int_equal(recorder_close(start(&sample, "m3 r")), 0);
    assert_int_equal(recorder_close(launcher), 0);
    struct verdict verdict = examine(&sample);
    assert_string_equal(verdict.play, "m2 #0 #1 m3 @2");
    assert_false(verdict.cut);
}

static void processes_share_a_file_and_forks_leave_it_alone(void **state)
{
    (void)state;
    struct sample sample = sample_new();
    struct recorder *parent = start(&sample, "m1 i1");
    pid_t children[4];
    for (size_t i = 0; i < COUNT_OF(children); i++) {
        children[i] = fork();
        if (children[i] != 0)
            continue;
        recorder_abandon(parent);
        int error = sample_record(parent, "i1") || recorder_close(parent);
        struct recorder *own = start(&sample, "m2");
        for (int frame = 0; frame < 500; frame++)
            error |= sample_record(own, "d i2");
        _exit(error || recorder_close(own));
    }
    for (size_t i = 0; i < COUNT_OF(children); i++)
        assert_int_equal(status_of(children[i]), 0);
    assert_int_equal(sample_record(parent, "i1"), 0);
    assert_int_equal(recorder_close(parent), 0);

    struct verdict verdict = examine(&sample);
    assert_int_equal(verdict.takes, 5);
    assert_int_equal(verdict.frames, 2 + 4 * 500);
    assert_false(verdict.cut || verdict.damaged);
}

static void a_block_that_another_left_half_written_is_dropped(void **state)
{
    (void)state;
    struct sample sample = sample_new();
    struct recorder *survivor = start(&sample, "m1 i1");
    struct recorder *victim = start(&sample, "m2 i2 i2");
    recorder_abandon(victim);
    assert_int_equal(recorder_close(victim), 0);
    assert_int_equal(ftruncate(sample.file, size_of(&sample) - 1), 0);
    assert_int_equal(sample_record(survivor, "i1"), 0);
    assert_int_equal(recorder_close(survivor), 0);

    struct verdict verdict = examine(&sample);
    assert_string_equal(verdict.play, "m1 #0 #1 m2 #2");
    assert_true(verdict.cut && !verdict.damaged);
}

static void running_out_of_room_is_an_error_and_keeps_the_frames(void **state)
{
    (void)state;
    struct sample sample = sample_new();
    pid_t child = fork();
    if (child == 0) {
        struct recorder *recorder = start(&sample, "m1 d i1 d i1");
        rlim_t room = (rlim_t)size_of(&sample) + 30;
        signal(SIGXFSZ, SIG_IGN);
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){room, room});
        _exit(sample_record(recorder, "d i1") != EFBIG || recorder_close(recorder) != EFBIG);
    }
    assert_int_equal(status_of(child), 0);
    struct verdict verdict = examine(&sample);
    assert_int_equal(verdict.frames, 2);
    assert_true(verdict.cut && !verdict.damaged);

    struct recorder *recorder;
    assert_int_equal(recorder_open(&recorder, "/dev/full"), ENOSPC);
}

/* An Upload of noise, which compression cannot shrink, as a message of exactly `size` bytes. */
static int record_noise(struct recorder *recorder, size_t size)
{
    Wire__Upload upload = WIRE__UPLOAD__INIT;
    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_UPLOAD;
    command.upload = &upload;
    Wire__ClientMessage message = MESSAGE_OF(&command);

    static uint8_t noise[RECORDING_MAX_MESSAGE];
    static uint8_t packed[RECORDING_MAX_MESSAGE + 1];
    unsigned short seed[3] = {1, 2, 3};
    for (size_t i = 0; i < sizeof noise; i++)
        noise[i] = (uint8_t)(nrand48(seed) >> 16);
    upload.data = (ProtobufCBinaryData){size - 64, noise};
    upload.data.len += size - wire__client_message__get_packed_size(&message);
    assert_int_equal(wire__client_message__pack(&message, packed), size);
    return recorder_message(recorder, packed, size);
}

static void the_largest_messages_fit_and_repeats_cost_little(void **state)
{
    (void)state;
    struct sample sample = sample_new();
    struct recorder *recorder = start(&sample, "");
    for (int i = 0; i < 8; i++)
        assert_int_equal(record_noise(recorder, RECORDING_MAX_MESSAGE), 0);
    assert_int_equal(sample_record(recorder, "i1"), 0);
    assert_int_equal(record_noise(recorder, RECORDING_MAX_MESSAGE + 1), EMSGSIZE);
    assert_int_equal(recorder_close(recorder), EMSGSIZE);
    assert_in_range(size_of(&sample), RECORDING_MAX_MESSAGE, RECORDING_MAX_MESSAGE * 11 / 10);
    assert_int_equal(examine(&sample).frames, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_closed_recording_is_whole),
        cmocka_unit_test(a_cut_at_any_byte_keeps_every_whole_frame),
        cmocka_unit_test(damage_to_any_byte_is_found),
        cmocka_unit_test(other_files_and_later_versions_are_refused),
        cmocka_unit_test(a_file_that_changes_under_a_play_is_an_error),
        cmocka_unit_test(a_killed_program_loses_no_frame),
        cmocka_unit_test(a_lone_recorder_starts_afresh),
        cmocka_unit_test(a_launcher_gathers_programs_that_run_in_turn),
        cmocka_unit_test(processes_share_a_file_and_forks_leave_it_alone),
        cmocka_unit_test(a_block_that_another_left_half_written_is_dropped),
        cmocka_unit_test(running_out_of_room_is_an_error_and_keeps_the_frames),
        cmocka_unit_test(the_largest_messages_fit_and_repeats_cost_little),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
