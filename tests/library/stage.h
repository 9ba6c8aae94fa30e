/* What the end-to-end tests share: a server for the whole group, and a lit scene to draw on it. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>

#include "proto/base/common.h"
#include "tests/support/server.h"

#include <cmocka.h>

/* Neither side is a whole number of tiles. */
enum {
    WIDTH = 203,
    HEIGHT = 139,
    STRIDE = 4 * WIDTH,
};

struct photo {
    uint8_t pixels[HEIGHT][WIDTH][4];
};

struct stage {
    fl_session *session; /* Owned. */
    fl_surface *surface;
};

/* For cmocka_run_group_tests. Each test's state is then the struct test_server. */
int stage_start_server(void **state);
int stage_stop_server(void **state);

/* A new session, with a context that is current on this thread. */
struct stage stage_open(const struct test_server *server, const char *codec, unsigned flags);

/* Draws a picture that depends on the number alone. It has flat, shaded and translucent parts. */
void stage_draw(unsigned number);

/* What is drawn, with the top row first, by calls of glReadPixels too small for any codec. */
struct photo stage_read(void);

/* A picture of stage_draw's, read in that way. */
struct photo stage_expected(const struct test_server *server, unsigned number, unsigned flags);

/* The greatest difference in any channel of any pixel. */
int photo_distance(const struct photo *photo, const void *pixels);

/* A number of fl_stats, by a name that stands there once. */
double stage_figure(fl_session *session, const char *name);
