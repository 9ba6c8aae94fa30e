/* A server cannot make a query write more than the program's own object holds. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <string.h>

#include "tests/library/fake_link.h"

#include <cmocka.h>

static fl_session *open_with_context(void)
{
    fl_session *session = fake_session_open("raw", NULL, NULL);
    fl_make_current(fl_context_new(session, NULL), NULL, NULL);
    return session;
}

static void say_reply(uint32_t ticket, GLint result, ProtobufCBinaryData *data, size_t count)
{
    Wire__Reply reply = WIRE__REPLY__INIT;
    reply.ticket = ticket;
    reply.result = (uint32_t)result;
    reply.n_data = count;
    reply.data = data;
    FAKE_SAY(REPLY, reply, &reply);
}

static fl_result close_session(fl_session *session)
{
    fl_result status = fl_status(session);
    fl_session_free(session);
    return status;
}

/* How a session ends when the server gives so many bytes for a level that has eight. */
static fl_result read_texture(bool compressed, size_t size)
{
    uint8_t bytes[16] = {0}, out[8];
    fl_session *session = open_with_context();
    say_reply(1, 0, &(ProtobufCBinaryData){size, bytes}, 1);
    flTexImage2D(GL_TEXTURE_2D, 1, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 4, 2, 0, GL_RGB,
                 GL_UNSIGNED_BYTE, NULL);
    if (compressed)
        flGetCompressedTexImage(GL_TEXTURE_2D, 1, out);
    else
        flGetTexImage(GL_TEXTURE_2D, 1, GL_RED, GL_UNSIGNED_BYTE, out);
    return close_session(session);
}

static void texels_fill_just_the_level(void **state)
{
    (void)state;
    for (unsigned compressed = 0; compressed < 2; compressed++) {
        assert_int_equal(read_texture(compressed, 8), FL_OK);
        assert_int_equal(read_texture(compressed, 9), FL_PROTOCOL);
    }
}

/* The program has room for four characters, or for four names. */
static fl_result read_counted(bool text, GLsizei count, const char *bytes, size_t size)
{
    GLuint out[4];
    fl_session *session = open_with_context();
    say_reply(1, 0,
              (ProtobufCBinaryData[]){{sizeof count, (uint8_t *)&count}, {size, (uint8_t *)bytes}},
              2);
    if (text)
        flGetShaderInfoLog(1, 4, &(GLsizei){0}, (GLchar *)out);
    else
        flGetAttachedShaders(2, 4, &(GLsizei){0}, out);
    return close_session(session);
}

static void counts_and_texts_end_inside_the_programs_room(void **state)
{
    (void)state;
    assert_int_equal(read_counted(true, 3, "abc", 4), FL_OK);
    assert_int_equal(read_counted(true, 4, "abc", 4), FL_PROTOCOL);
    assert_int_equal(read_counted(true, -1, "abc", 4), FL_PROTOCOL);
    assert_int_equal(read_counted(true, 3, "abcd", 4), FL_PROTOCOL);
    assert_int_equal(read_counted(true, 0, "", 0), FL_PROTOCOL);
    assert_int_equal(read_counted(false, 4, "aaaabbbbccccdddd", 16), FL_OK);
    assert_int_equal(read_counted(false, 5, "aaaabbbbccccdddd", 16), FL_PROTOCOL);
}

/* The program has buffers of five values. Leaving `mode` gives four: a hit with so many names. */
static fl_result leave_mode(GLenum mode, GLint result, GLuint names)
{
    GLuint selection[5], hit[4] = {names};
    GLfloat feedback[5];
    fl_session *session = open_with_context();
    say_reply(1, result, &(ProtobufCBinaryData){sizeof hit, (uint8_t *)hit}, 1);
    flSelectBuffer(5, selection);
    flFeedbackBuffer(5, GL_2D, feedback);
    flRenderMode(mode);
    flRenderMode(GL_RENDER);
    return close_session(session);
}

static void records_are_all_there(void **state)
{
    (void)state;
    assert_int_equal(leave_mode(GL_FEEDBACK, 4, 0), FL_OK);
    assert_int_equal(leave_mode(GL_SELECT, 1, 1), FL_OK);
    assert_int_equal(leave_mode(GL_SELECT, -1, 9), FL_OK);
    assert_int_equal(leave_mode(GL_FEEDBACK, 6, 0), FL_PROTOCOL);
    assert_int_equal(leave_mode(GL_SELECT, 2, 1), FL_PROTOCOL);
    assert_int_equal(leave_mode(GL_SELECT, 1, UINT32_MAX), FL_PROTOCOL);
}

static void nothing_is_offered_that_the_server_has_not_announced(void **state)
{
    (void)state;
    fl_session *session = open_with_context();
    assert_null(strstr((const char *)flGetString(GL_EXTENSIONS), "GL_ARB_clip_control"));
    flClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    assert_int_equal(flGetError(), GL_INVALID_OPERATION);
    flEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    assert_int_equal(flGetError(), GL_INVALID_ENUM);
    flTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT32F, 1, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT,
                 NULL);
    assert_int_equal(flGetError(), GL_INVALID_VALUE);
    assert_null(fl_surface_new(session, 8, 8, FL_MULTISAMPLE));
    assert_non_null(strstr(fl_error(session), "too old"));
    assert_int_equal(close_session(session), FL_OK);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(texels_fill_just_the_level),
        cmocka_unit_test(counts_and_texts_end_inside_the_programs_room),
        cmocka_unit_test(nothing_is_offered_that_the_server_has_not_announced),
        cmocka_unit_test(records_are_all_there),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
