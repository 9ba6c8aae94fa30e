/* A server cannot make a query write more than the program's own object holds. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <string.h>

#include "tests/library/fake_link.h"

#include <cmocka.h>

static void read_texture(void *out)
{
    flTexImage1D(GL_TEXTURE_1D, 0, GL_ALPHA, 16, 0, GL_ALPHA, GL_UNSIGNED_BYTE, NULL);
    flGetTexImage(GL_TEXTURE_1D, 1, GL_ALPHA, GL_UNSIGNED_BYTE, out);
}

static void read_compressed_texture(void *out)
{
    flCopyTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGBA, 0, 0, 9, 5, 0);
    flGetCompressedTexImage(GL_TEXTURE_2D, 0, out);
}

static void read_pixel_map(void *out)
{
    flPixelMapfv(GL_PIXEL_MAP_R_TO_R, 8, out);
    flGetPixelMapfv(GL_PIXEL_MAP_R_TO_R, out);
}

static void read_evaluator(void *out)
{
    flMap1f(GL_MAP1_INDEX, 0, 1, 1, 8, out);
    flGetMapfv(GL_MAP1_INDEX, GL_COEFF, out);
}

/* Whether the library stops at the size that the server claims. If not, the server hangs up. */
static bool is_refused(void (*read)(void *out), GLint size)
{
    float out[64] = {0};
    fl_session *session = fake_session_open("raw", NULL, NULL);
    fl_make_current(fl_context_new(session, NULL), NULL, NULL);
    Wire__Reply reply = WIRE__REPLY__INIT;
    reply.ticket = 1;
    reply.n_data = 1;
    reply.data = &(ProtobufCBinaryData){sizeof size, (uint8_t *)&size};
    FAKE_SAY(REPLY, reply, &reply);
    read(out);
    bool refused = strstr(fl_error(session), "larger than the program");
    fl_session_free(session);
    return refused;
}

static void sizes_are_believed_up_to_the_programs_own(void **state)
{
    (void)state;
    assert_false(is_refused(read_texture, 8));
    assert_true(is_refused(read_texture, 9));
    assert_false(is_refused(read_compressed_texture, 96));
    assert_true(is_refused(read_compressed_texture, 97));
    assert_false(is_refused(read_pixel_map, 8));
    assert_true(is_refused(read_pixel_map, 9));
    assert_false(is_refused(read_evaluator, 8));
    assert_true(is_refused(read_evaluator, 9));
    assert_true(is_refused(read_evaluator, -1));
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(sizes_are_believed_up_to_the_programs_own)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
