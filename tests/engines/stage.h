/* A session with one context and one surface on a test server, for tests that look at pixels. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <farlight.h>

#include "proto/base/common.h"
#include "tests/support/server.h"

struct stage_options {
    const char *engine;
    int width;
    int height;
    fl_explain_callback *explain; /* May be NULL. */
    void *user;
};

struct stage {
    fl_session *session;
    fl_context *context;
    fl_surface *surface;
    int width;
    int height;
    uint8_t (*pixels)[4]; /* Owned: the last picture that was read, the bottom row first. */
};

/* Each of these fails the running test if it cannot do its job. */
void stage_open(struct stage *stage, const struct test_server *server,
                const struct stage_options *options);
void stage_close(struct stage *stage);

/* Makes a new context current, so that all GL state has its first value. */
void stage_reset(struct stage *stage);
void stage_read(struct stage *stage);

/* The native pipeline's instruction-set tiers, lowest first. */
enum {
    TIER_COUNT = 4
};
extern const char *const tier_names[TIER_COUNT];

/* Starts a server that is held to a tier. False, with no server, if this CPU lacks it. */
bool tier_server_start(struct test_server *server, const char *tier, const char *threads);
