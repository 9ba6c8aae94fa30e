/* What the library makes of a server that lies. */
#include "proto/calls/call.h"
#include "tests/library/fake_link.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

#include "client/library/commands.h"
#include "client/library/frames.h"

enum {
    SIDE = 4
};

/* A true answer to the first request of a session, for a test to spoil. */
struct answer {
    Wire__Frame frame;
    Wire__Patch patch;
    Wire__Patch *patches[2];
    uint8_t data[SIDE * SIDE * 3];
};

static Wire__Frame *true_answer(struct answer *answer)
{
    *answer = (struct answer){WIRE__FRAME__INIT, WIRE__PATCH__INIT, {0}, {1, 2, 3}};
    answer->patches[0] = answer->patches[1] = &answer->patch;
    answer->patch.width = answer->patch.height = SIDE;
    answer->patch.color = 0x04000000;
    answer->patch.channels = 3;
    answer->patch.codec = WIRE__CODEC__CODEC_RAW;
    answer->patch.size = sizeof answer->data;
    answer->frame.surface = 1;
    answer->frame.width = answer->frame.height = SIDE;
    answer->frame.last = true;
    answer->frame.patches = answer->patches;
    answer->frame.n_patches = 1;
    answer->frame.data = (ProtobufCBinaryData){sizeof answer->data, answer->data};
    return &answer->frame;
}

static void assert_refused(fl_session *session, const char *cause)
{
    assert_int_equal(fl_status(session), FL_PROTOCOL);
    if (!strstr(fl_error(session), cause))
        fail_msg("\"%s\" lacks \"%s\"", fl_error(session), cause);
    fl_session_free(session);
}

static fl_session *read_frame(Wire__Frame *frame, uint32_t pixels[SIDE * SIDE])
{
    fl_session *session = fake_session_open("raw", NULL, NULL);
    fl_surface *surface = fl_surface_new(session, SIDE, SIDE, 0);
    FAKE_SAY(FRAME, frame, frame);
    fl_read_frame(surface, pixels, SIDE * sizeof *pixels);
    return session;
}

static void a_true_frame_is_painted(void **state)
{
    (void)state;
    struct answer answer;
    uint32_t pixels[SIDE * SIDE];
    fl_session *session = read_frame(true_answer(&answer), pixels);
    assert_int_equal(fl_status(session), FL_OK);
    assert_int_equal(pixels[0], 0x04030201);
    fl_session_free(session);
}

#define ASSERT_LIE_FOUND(lie, cause)                                                               \
    do {                                                                                           \
        struct answer answer;                                                                      \
        uint32_t pixels[SIDE * SIDE];                                                              \
        true_answer(&answer);                                                                      \
        (lie);                                                                                     \
        assert_refused(read_frame(&answer.frame, pixels), cause);                                  \
    } while (0)

static void false_frames_fail_the_session(void **state)
{
    (void)state;
    ASSERT_LIE_FOUND(answer.frame.surface = 2, "not asked for");
    ASSERT_LIE_FOUND(answer.frame.width = SIDE + 1, "wrong size");
    ASSERT_LIE_FOUND(answer.frame.height = FAKE_MAX_SIDE + 1, "impossible size");
    ASSERT_LIE_FOUND(answer.frame.n_patches = 0, "holes");
    ASSERT_LIE_FOUND(answer.frame.data.len--, "without its data");
    ASSERT_LIE_FOUND((answer.frame.n_patches = 2, answer.patch.size = answer.patch.channels = 0),
                     "more patches");
    ASSERT_LIE_FOUND(answer.patch.x = 1, "outside");
    ASSERT_LIE_FOUND(answer.patch.y = UINT32_MAX, "outside");
    ASSERT_LIE_FOUND(answer.patch.width = 0, "empty");
    ASSERT_LIE_FOUND(answer.patch.channels = 5, "neither RGB nor RGBA");
    ASSERT_LIE_FOUND(answer.patch.channels = 4, "cannot be decoded");
    for (unsigned codec = WIRE__CODEC__CODEC_LZ4; codec <= WIRE__CODEC__CODEC_JPEG + 1; codec++)
        ASSERT_LIE_FOUND(answer.patch.codec = codec, "cannot be decoded");
}

static void count_frame(void *user, const fl_frame *frame)
{
    (void)frame;
    ++*(unsigned *)user;
}

static void a_refinement_that_outlives_its_window_is_passed_over(void **state)
{
    (void)state;
    struct answer answer;
    unsigned shown = 0;
    fl_session *session = fake_session_open("zstd", NULL, NULL);
    fl_surface *window = fl_surface_new(session, SIDE, SIDE, 0);
    FAKE_SAY(FRAME, frame, true_answer(&answer));
    answer.frame.refinement = true;
    FAKE_SAY(FRAME, frame, &answer.frame);
    assert_int_equal(frames_show(window, true, count_frame, &shown), FL_OK);
    assert_int_equal(shown, 2);

    fl_surface_free(window);
    FAKE_SAY(FRAME, frame, &answer.frame);
    assert_int_equal(fl_wait(session), FL_LOST);
    assert_int_equal(shown, 2);
    fl_session_free(session);
}

/* Asks a question whose answer may have eight bytes, and gets `part` and then `rest`. */
static fl_session *ask(uint32_t ticket, const char *part, const char *rest, const char *expected)
{
    fl_session *session = fake_session_open("raw", NULL, NULL);
    Wire__ReplyPart start = WIRE__REPLY_PART__INIT;
    start.data = (ProtobufCBinaryData){strlen(part), (uint8_t *)part};
    Wire__Reply reply = WIRE__REPLY__INIT;
    reply.ticket = ticket;
    reply.n_data = 1;
    reply.data = &(ProtobufCBinaryData){strlen(rest), (uint8_t *)rest};
    FAKE_SAY(REPLY_PART, reply_part, &start);
    FAKE_SAY(REPLY, reply, &reply);
    FAKE_SAY(DRAWN, drawn, &(Wire__Drawn)WIRE__DRAWN__INIT);

    commands_lock(session);
    Wire__Call call = WIRE__CALL__INIT;
    call.opcode = OP_GetFloatv;
    const Wire__Reply *got = commands_ask(session, &call, 8);
    assert_int_equal(got != NULL, expected != NULL);
    if (got && expected) {
        assert_int_equal(got->data[0].len, strlen(expected));
        assert_memory_equal(got->data[0].data, expected, strlen(expected));
    }
    commands_unlock(session);
    return session;
}

static void replies_are_joined_within_their_limit(void **state)
{
    (void)state;
    fl_session_free(ask(1, "12345", "678", "12345678"));
    fl_session_free(ask(1, "", "678", "678"));
    assert_refused(ask(1, "12345", "6789", NULL), "too long");
    assert_refused(ask(1, "123456789", "", NULL), "too long");
    assert_refused(ask(2, "1", "2", NULL), "no question");
}

/* A glReadPixels gets so many rows of a frame, and then its reply. */
static fl_session *read_back(uint32_t rows, GLenum error, uint32_t pixels[SIDE * SIDE])
{
    fl_session *session = fake_session_open("raw", NULL, NULL);
    struct answer answer;
    true_answer(&answer)->surface = 0;
    answer.patch.height = rows;
    answer.patch.size = rows * SIDE * 3;
    answer.frame.last = rows == SIDE;
    if (rows)
        FAKE_SAY(FRAME, frame, &answer.frame);
    Wire__Reply reply = WIRE__REPLY__INIT;
    reply.ticket = 1;
    reply.error = error;
    FAKE_SAY(REPLY, reply, &reply);
    if (!rows)
        FAKE_SAY(FRAME, frame, &answer.frame);
    fake_read_pixels(session, SIDE, SIDE, pixels);
    return session;
}

static void pixels_that_are_read_come_before_their_reply(void **state)
{
    (void)state;
    uint32_t pixels[SIDE * SIDE];
    fl_session *session = read_back(SIDE, GL_NO_ERROR, pixels);
    assert_int_equal(fl_status(session), FL_OK);
    assert_int_equal(pixels[0], 0x04030201);
    fl_session_free(session);
    assert_refused(read_back(0, GL_NO_ERROR, pixels), "before its pixels");
    assert_refused(read_back(1, GL_INVALID_OPERATION, pixels), "before its pixels");
    assert_refused(read_back(0, GL_INVALID_OPERATION, pixels), "not asked for");
}

static void never_called(void *user, GLenum error, const GLfloat *values, int count)
{
    (void)user;
    (void)values;
    fail_msg("got error %u and %d values", error, count);
}

static fl_session *query_light(uint32_t ticket, size_t count)
{
    fl_session *session = fake_session_open("raw", NULL, NULL);
    Wire__LightState light = WIRE__LIGHT_STATE__INIT;
    light.ticket = ticket;
    light.floats = (float[5]){0};
    light.n_floats = count;
    FAKE_SAY(LIGHT_STATE, light_state, &light);
    commands_lock(session);
    commands_query_light(session, GL_LIGHT0, GL_DIFFUSE, never_called, NULL);
    commands_unlock(session);
    return session;
}

static void false_lights_and_junk_fail_the_session(void **state)
{
    (void)state;
    assert_refused(query_light(2, 4), "not asked for");
    assert_refused(query_light(1, 5), "number of values");
    fl_session *session = fake_session_open("raw", NULL, NULL);
    fake_say_bytes((const uint8_t *)"\x5a\x05\x7a", 3);
    fl_wait(session);
    assert_refused(session, "malformed");
}

static void keep_advice(void *user, const char *code, const char *text)
{
    snprintf(user, 32, "%s: %s", code, text);
}

static void the_servers_words_stay_text(void **state)
{
    (void)state;
    char heard[32] = "";
    fl_session *session = fake_session_open("raw", keep_advice, heard);
    Wire__Advice advice = WIRE__ADVICE__INIT;
    advice.code = "dark";
    advice.text = "one\nline\x1b[2J";
    FAKE_SAY(ADVICE, advice, &advice);
    for (int i = 0; i < 100; i++) {
        char name[32];
        Wire__Drawn drawn = WIRE__DRAWN__INIT;
        snprintf(name, sizeof name, "gl\"\\\xff%d", i / 10 ? i : 0);
        drawn.fallback = name;
        FAKE_SAY(DRAWN, drawn, &drawn);
    }
    fl_wait(session);
    assert_string_equal(heard, "dark: one?line?[2J");

    char stats[4096];
    size_t length = fl_stats(session, stats, sizeof stats);
    assert_int_equal(length, strlen(stats));
    assert_non_null(strstr(stats, "\"frames\": 100, \"native_frames\": 0,"));
    assert_non_null(strstr(stats, "{\"gl???0\": 10, \"gl???10\": 1,"));
    assert_non_null(strstr(stats, "\"other\": 28}}"));
    assert_true(fl_stats(session, stats, 5) > 5);
    assert_string_equal(stats, "{\"fr");
    fl_session_free(session);
}

/* A recording may hold one. */
static void a_command_too_large_to_send_fails_the_session(void **state)
{
    (void)state;
    static uint8_t bytes[MESSAGE_SAFE_FROM_CLIENT];
    Wire__Upload upload = WIRE__UPLOAD__INIT;
    upload.data = (ProtobufCBinaryData){sizeof bytes, bytes};
    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_UPLOAD;
    command.upload = &upload;
    fl_session *session = fake_session_open("raw", NULL, NULL);
    commands_lock(session);
    commands_add(session, &command);
    commands_unlock(session);
    assert_refused(session, "too large to send");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_true_frame_is_painted),
        cmocka_unit_test(false_frames_fail_the_session),
        cmocka_unit_test(a_refinement_that_outlives_its_window_is_passed_over),
        cmocka_unit_test(replies_are_joined_within_their_limit),
        cmocka_unit_test(pixels_that_are_read_come_before_their_reply),
        cmocka_unit_test(false_lights_and_junk_fail_the_session),
        cmocka_unit_test(the_servers_words_stay_text),
        cmocka_unit_test(a_command_too_large_to_send_fails_the_session),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
