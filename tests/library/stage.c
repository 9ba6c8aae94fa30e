#include "tests/library/stage.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    PETALS = 40,
    BAND = 16,
};

int stage_start_server(void **state)
{
    static struct test_server server;
    test_server_start(&server, NULL);
    *state = &server;
    return 0;
}

int stage_stop_server(void **state)
{
    test_server_stop(*state);
    return 0;
}

struct stage stage_open(const struct test_server *server, const char *codec, unsigned flags)
{
    struct stage stage = {.session = test_session_open(server, "codec", codec, NULL)};
    stage.surface = fl_surface_new(stage.session, WIDTH, HEIGHT, flags);
    assert_int_equal(fl_make_current(fl_context_new(stage.session, NULL), stage.surface, NULL),
                     FL_OK);
    return stage;
}

void stage_draw(unsigned number)
{
    flClearColor(0.1F, 0.2F, 0.3F, 1);
    flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    flEnable(GL_LIGHTING);
    flEnable(GL_LIGHT0);
    flEnable(GL_COLOR_MATERIAL);
    flLoadIdentity();
    flLightfv(GL_LIGHT0, GL_POSITION, (GLfloat[]){0.3F, 0.5F, 1, 1});
    flTranslatef(-0.3F, 0, 0);
    flRotatef(7 * (float)number, 0, 0, 1);
    flBegin(GL_TRIANGLE_FAN);
    flColor4f(1, 1, 1, 1);
    flVertex2f(0, 0);
    for (int i = 0; i <= PETALS; i++) {
        float turn = (float)i * 6 / PETALS;
        flColor4f(0.5F + sinf(turn) / 2, 0.6F, turn / 6, i < PETALS / 8 ? 0.5F : 1);
        flVertex2f(0.6F * cosf(turn), 0.9F * sinf(turn));
    }
    flEnd();
}

struct photo stage_read(void)
{
    struct photo photo;
    for (int y = 0; y < HEIGHT; y += BAND) {
        uint8_t rows[BAND][STRIDE];
        flReadPixels(0, y, WIDTH, BAND, GL_RGBA, GL_UNSIGNED_BYTE, rows);
        for (int i = 0; i < MIN(BAND, HEIGHT - y); i++)
            memcpy(photo.pixels[HEIGHT - 1 - y - i], rows[i], STRIDE);
    }
    return photo;
}

struct photo stage_expected(const struct test_server *server, unsigned number, unsigned flags)
{
    struct stage stage = stage_open(server, "raw", flags);
    stage_draw(number);
    struct photo photo = stage_read();
    assert_int_equal(fl_status(stage.session), FL_OK);
    assert_true(stage_figure(stage.session, "delivered_frames") == 0);
    fl_session_free(stage.session);
    assert_memory_not_equal(photo.pixels[0], photo.pixels[HEIGHT / 2], STRIDE);
    return photo;
}

int photo_distance(const struct photo *photo, const void *pixels)
{
    int distance = 0;
    for (size_t i = 0; i < sizeof *photo; i++)
        distance = MAX(distance, abs(((const uint8_t *)photo)[i] - ((const uint8_t *)pixels)[i]));
    return distance;
}

double stage_figure(fl_session *session, const char *name)
{
    char stats[4096];
    char key[64];
    fl_stats(session, stats, sizeof stats);
    int length = snprintf(key, sizeof key, "\"%s\": ", name);
    const char *found = strstr(stats, key);
    assert_non_null(found);
    return found ? strtod(found + length, NULL) : 0;
}
