#include "tests/engines/stage.h"

#include <stdlib.h>
#include <string.h>

const char *const tier_names[TIER_COUNT] = {"c", "baseline", "avx2", "avx512"};

static void require(const struct stage *stage, bool success)
{
    if (!success)
        fail_msg("%s", fl_error(stage->session));
}

void stage_open(struct stage *stage, const struct test_server *server,
                const struct stage_options *options)
{
    *stage = (struct stage){.session = fl_session_new(),
                            .width = options->width,
                            .height = options->height,
                            .pixels = calloc((size_t)options->width * (size_t)options->height, 4)};
    assert_true(stage->session && stage->pixels);
    require(stage, fl_set_option(stage->session, "server", server->address) == FL_OK);
    require(stage, fl_set_option(stage->session, "engine", options->engine) == FL_OK);
    if (options->explain)
        require(stage, fl_explain(stage->session, options->explain, options->user) == FL_OK);
    require(stage, fl_connect(stage->session) == FL_OK);
    stage->surface =
        fl_surface_new(stage->session, stage->width, stage->height, FL_DEPTH | FL_STENCIL);
    require(stage, stage->surface);
    stage_reset(stage);
}

void stage_close(struct stage *stage)
{
    fl_make_current(NULL, NULL, NULL);
    fl_session_free(stage->session);
    free(stage->pixels);
}

void stage_reset(struct stage *stage)
{
    fl_context *old = stage->context;
    stage->context = fl_context_new(stage->session, NULL);
    require(stage,
            stage->context && fl_make_current(stage->context, stage->surface, NULL) == FL_OK);
    fl_context_free(old);
}

void stage_read(struct stage *stage)
{
    ptrdiff_t width = stage->width;
    uint8_t *top_row = stage->pixels[(stage->height - 1) * width];
    require(stage, fl_read_frame(stage->surface, top_row, -4 * width) == FL_OK);
}

static bool cpu_has(const char *tier)
{
#ifdef __x86_64__
    if (!strcmp(tier, "avx2"))
        return __builtin_cpu_supports("avx2");
    if (!strcmp(tier, "avx512"))
        return __builtin_cpu_supports("avx512vl");
#endif
    return strncmp(tier, "avx", 3) != 0;
}

bool tier_server_start(struct test_server *server, const char *tier, const char *threads)
{
    if (!cpu_has(tier))
        return false;
    setenv("FARLIGHT_TIER", tier, 1);
    test_server_start(server, "--threads", threads, "--warm", "0", NULL);
    unsetenv("FARLIGHT_TIER");
    return true;
}
