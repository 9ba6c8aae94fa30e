/* The client's mirror against the server's own answers, and what never has to cross the link. */
#include <string.h>

#include "client/gl/calls.h"
#include "tests/gl/commands.h"
#include "tests/gl/objects.h"
#include "tests/library/stage.h"

/* Makes a query whose output comes last, then asks the server the same past the mirror. */
static void compare(unsigned seed, enum opcode opcode, GLenum first, GLenum pname)
{
    float mirrored[16];
    unsigned last = call_table[opcode].param_count - 1U;
    union arg args[4] = {{.u = first}};
    if (opcode == OP_GetFramebufferAttachmentParameteriv)
        args[1].u = current_context->mirror.draw_framebuffer ? GL_COLOR_ATTACHMENT0 : GL_DEPTH;
    args[last - 1].u = pname;
    args[last].out = mirrored;
    calls_make(opcode, args);
    GLenum error = flGetError();
    if (error)
        fail_msg("seed %u: %s raises 0x%x for 0x%x", seed, call_table[opcode].name, error, pname);

    fl_context *context = context_enter();
    const Wire__Reply *reply = calls_ask(context, &(struct call){opcode, args}, sizeof mirrored);
    bool same = reply && memcmp(reply->data[0].data, mirrored, reply->data[0].len) == 0;
    context_leave(context, GL_NO_ERROR);
    if (!same)
        fail_msg("seed %u: %s differs for 0x%x, 0x%x", seed, call_table[opcode].name, first, pname);
}

static void compare_all(unsigned seed)
{
    for (GLenum name = 0; name < 0x10000; name++) {
        float values[16];
        struct call call = {OP_GetFloatv, (union arg[]){{.u = name}, {.out = values}}};
        if (machine_apply(&current_context->mirror, &call) == GL_NO_ERROR)
            compare(seed, OP_GetFloatv, 0, name);
    }
    for (GLenum light = GL_LIGHT0; light <= GL_LIGHT7; light++)
        for (GLenum pname = GL_AMBIENT; pname <= GL_QUADRATIC_ATTENUATION; pname++)
            compare(seed, OP_GetLightfv, light, pname);
    const GLenum properties[] = {GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_EMISSION, GL_SHININESS};
    for (size_t i = 0; i < 2 * COUNT_OF(properties); i++)
        compare(seed, OP_GetMaterialfv, i % 2 ? GL_BACK : GL_FRONT, properties[i / 2]);
    for (GLenum coord = GL_S; coord <= GL_Q; coord++)
        compare(seed, OP_GetTexGenfv, coord, GL_EYE_PLANE);
    for (GLenum pname = GL_TEXTURE_MAG_FILTER; pname <= GL_TEXTURE_WRAP_T; pname++)
        compare(seed, OP_GetTexParameterfv, GL_TEXTURE_2D, pname);
    compare(seed, OP_GetTexLevelParameterfv, GL_TEXTURE_2D, GL_TEXTURE_WIDTH);
    compare(seed, OP_GetTexLevelParameterfv, GL_TEXTURE_2D, GL_TEXTURE_INTERNAL_FORMAT);
    compare(seed, OP_GetFramebufferAttachmentParameteriv, GL_FRAMEBUFFER,
            GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE);
}

/* The first error as the mirror has it must be the server's. */
static void compare_error(unsigned seed)
{
    fl_context *context = context_enter();
    GLenum mirrored = context->mirror.error;
    assert_false(context->error_unknown);
    context->error_unknown = true;
    context_leave(context, GL_NO_ERROR);
    GLenum error = flGetError();
    if (error != mirrored)
        fail_msg("seed %u: the error is 0x%x, and the mirror has 0x%x", seed, error, mirrored);
}

static void mirror_agrees_with_the_server(void **state)
{
    struct stage stage = stage_open(*state, "auto", FL_DEPTH | FL_STENCIL);
    gl_load(fl_get_proc_address);
    for (unsigned seed = 0; seed < 24; seed++) {
        struct dice dice = dice_seeded(seed);
        for (unsigned i = 0; i < 400; i++) {
            if (chance(&dice, 0.3))
                objects_make_call(&dice);
            else
                commands_make_one(&dice, true);
            if (chance(&dice, 0.05))
                flRasterPos3fv(roll(&dice, -1, 1).v);
            if (chance(&dice, 0.2))
                compare_error(seed);
        }
        compare_error(seed);
        compare_all(seed);
    }
    assert_int_equal(fl_wait(stage.session), FL_OK);
    fl_session_free(stage.session);
}

static void common_queries_and_names_take_no_round_trip(void **state)
{
    struct stage stage = stage_open(*state, "auto", 0);
    double before = stage_figure(stage.session, "round_trips");
    for (unsigned round = 0; round < 100; round++) {
        float values[16];
        GLuint name;
        flLightf(GL_LIGHT3, GL_SPOT_EXPONENT, (float)round);
        flGetLightfv(GL_LIGHT3, GL_SPOT_EXPONENT, values);
        assert_float_equal(values[0], round, 0);
        flGetMaterialfv(GL_FRONT, GL_DIFFUSE, values);
        flGetFloatv(GL_MODELVIEW_MATRIX, values);
        assert_false(flIsEnabled(GL_LIGHTING));
        flGenTextures(1, &name);
        flBindTexture(GL_TEXTURE_2D, name);
        flTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
        flTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        flGetTexLevelParameterfv(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, values);
        assert_float_equal(values[0], 4, 0);
        flBindFramebuffer(GL_FRAMEBUFFER, name);
        flFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, name, 0);
        assert_int_equal(flCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
        flRectf(0, 0, 1, 1);
        flRasterPos2i(0, 0);
        flBitmap(0, 0, 0, 0, 2, 0, NULL);
        flGetFloatv(GL_CURRENT_RASTER_POSITION, values);
        assert_float_equal(values[0], WIDTH / 2.0 + 2, 0);
        flGenBuffers(1, &name);
        assert_int_equal(flGenLists(2), 2 * round + 1);
        flEnable(round % 2 ? GL_DITHER : GL_LIGHT0 + 8);
        assert_int_equal(flGetError(), round % 2 ? GL_NO_ERROR : GL_INVALID_ENUM);
    }
    assert_float_equal(stage_figure(stage.session, "round_trips"), before, 0);
    assert_int_equal(fl_wait(stage.session), FL_OK);
    fl_session_free(stage.session);
}

static double upload_of_frame(const struct stage *stage, const float (*corners)[2], size_t count)
{
    double before = stage_figure(stage->session, "bytes_sent");
    flClear(GL_COLOR_BUFFER_BIT);
    flBegin(GL_TRIANGLES);
    for (size_t i = 0; i < count; i++)
        flVertex2fv(corners[i]);
    flEnd();
    flVertexPointer(2, GL_FLOAT, 0, corners);
    flDrawArrays(GL_POINTS, 0, (GLsizei)count);
    flFinish();
    return stage_figure(stage->session, "bytes_sent") - before;
}

static uint32_t middle_pixel(void)
{
    uint32_t pixel = 1;
    flReadPixels(WIDTH / 2, HEIGHT / 2, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &pixel);
    return pixel;
}

static void geometry_that_repeats_is_sent_once(void **state)
{
    static float corners[30000][2];
    struct stage stage = stage_open(*state, "raw", 0);
    for (size_t i = 0; i < COUNT_OF(corners); i++)
        corners[i][0] = corners[i][1] = 2 + (float)i;
    flEnableClientState(GL_VERTEX_ARRAY);
    double first = upload_of_frame(&stage, corners, COUNT_OF(corners));
    assert_true(upload_of_frame(&stage, corners, COUNT_OF(corners)) < first / 100);
    assert_int_equal(middle_pixel(), 0);

    corners[12345][0] = corners[12345][1] = 0;
    upload_of_frame(&stage, corners, COUNT_OF(corners));
    assert_int_equal(middle_pixel(), 0xffffffff);
    assert_int_equal(fl_wait(stage.session), FL_OK);
    fl_session_free(stage.session);
}

static void a_loop_of_pictures_is_sent_at_most_twice(void **state)
{
    enum {
        PICTURES = 30
    };
    static float corners[15000][2];
    struct stage stage = stage_open(*state, "raw", 0);
    struct photo photo;
    double sent[3] = {0};
    for (size_t i = 0; i < COUNT_OF(sent) * PICTURES; i++) {
        for (size_t at = 0; at < COUNT_OF(corners); at++)
            corners[at][0] = (float)(at * PICTURES + i % PICTURES);
        sent[i / PICTURES] += upload_of_frame(&stage, corners, COUNT_OF(corners));
        assert_int_equal(fl_read_frame(stage.surface, &photo, STRIDE), FL_OK);
    }
    assert_true(sent[2] < sent[0] / 20);
    fl_session_free(stage.session);
}

static void cache_is_bounded(void **state)
{
    static float points[MIB / 2][2];
    struct stage stage = stage_open(*state, "auto", 0);
    flEnableClientState(GL_VERTEX_ARRAY);
    flVertexPointer(2, GL_FLOAT, 0, points);
    for (unsigned round = 0; round < 40; round++) {
        points[0][0] = (float)round;
        flClear(GL_COLOR_BUFFER_BIT);
        flDrawArrays(GL_TRIANGLES, 0, COUNT_OF(points));
    }
    assert_in_range(current_context->front_end->cache.size, 64 * MIB, 128 * MIB);
    assert_int_equal(fl_wait(stage.session), FL_OK);
    fl_session_free(stage.session);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mirror_agrees_with_the_server),
        cmocka_unit_test(common_queries_and_names_take_no_round_trip),
        cmocka_unit_test(geometry_that_repeats_is_sent_once),
        cmocka_unit_test(a_loop_of_pictures_is_sent_at_most_twice),
        cmocka_unit_test(cache_is_bounded),
    };
    return cmocka_run_group_tests(tests, stage_start_server, stage_stop_server);
}
