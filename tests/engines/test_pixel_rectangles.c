/* glDrawPixels, glCopyPixels and glBitmap: against Mesa on each tier, and against known values. */
#include <math.h>
#include <string.h>

#include "tests/engines/pair.h"
#include "tests/support/dice.h"

enum {
    SIDE = 150,
    PIXELS = SIDE * SIDE,
    SOURCE_SIDE = 40,
    ALL_BUFFERS = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT,
};

struct buffers {
    uint8_t color[PIXELS][4];
    uint32_t depth_stencil[PIXELS];
};

static void read_buffers(struct buffers *buffers)
{
    flReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, buffers->color);
    flReadPixels(0, 0, SIDE, SIDE, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, buffers->depth_stencil);
    assert_int_equal(flGetError(), GL_NO_ERROR);
}

static int reset(void **state)
{
    (void)state;
    stage_reset(&native);
    flClear(ALL_BUFFERS);
    return 0;
}

static void set_random_state(struct dice *dice)
{
    static const GLenum switches[] = {GL_BLEND, GL_ALPHA_TEST, GL_SCISSOR_TEST, GL_STENCIL_TEST};
    for (size_t i = 0; i < COUNT_OF(switches); i++)
        (below(dice, 3) ? flDisable : flEnable)(switches[i]);
    flEnable(GL_DEPTH_TEST);
    flDepthFunc(ONE_OF(dice, GL_ALWAYS, GL_LESS, GL_GREATER));
    flBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    flAlphaFunc(GL_GREATER, 0.4F);
    flScissor(20, 30, 100, 90);
    flStencilFunc(GL_NOTEQUAL, 0, 1);
    flStencilOp(GL_INCR, GL_KEEP, GL_KEEP);
    flStencilMask(ONE_OF(dice, 0xff, 0x3c));
    flColor4fv(roll(dice, 0, 1).v);
    /* No centre of a pixel lies on an edge between two of the source's. */
    static const float zooms[] = {1, 1, 2, -1, -3, 1.4F, -0.6F};
    float across = zooms[below(dice, COUNT_OF(zooms))];
    flPixelZoom(across, zooms[below(dice, COUNT_OF(zooms))]);
    float x = (float)below(dice, SIDE + 20) - 10;
    float y = (float)below(dice, SIDE + 20) - 10;
    flWindowPos3f(x, y, between(dice, 0, 1));
}

static void draw_random_rectangles(struct stage *stage, uint32_t seed, struct buffers *buffers)
{
    struct dice dice = dice_seeded(seed);
    uint32_t words[SOURCE_SIDE * SOURCE_SIDE];
    stage_reset(stage);
    flClear(ALL_BUFFERS);
    for (unsigned i = 0; i < 20; i++) {
        set_random_state(&dice);
        for (size_t at = 0; at < COUNT_OF(words); at++)
            words[at] = below(&dice, UINT32_MAX);
        GLsizei width = 1 + (GLsizei)below(&dice, SOURCE_SIDE);
        GLenum format = ONE_OF(&dice, GL_RGBA, GL_LUMINANCE, GL_DEPTH_COMPONENT, GL_STENCIL_INDEX,
                               GL_DEPTH_STENCIL, GL_BITMAP);
        if (format == GL_BITMAP)
            flBitmap(width, SOURCE_SIDE, 3, 5, 0, 0, (const GLubyte *)words);
        else
            flDrawPixels(width, SOURCE_SIDE, format,
                         format == GL_DEPTH_STENCIL ? GL_UNSIGNED_INT_24_8 : GL_UNSIGNED_BYTE,
                         words);
    }
    read_buffers(buffers);
}

static size_t count_differences(const struct buffers *ours, const struct buffers *theirs)
{
    size_t count = 0;
    for (size_t i = 0; i < PIXELS; i++) {
        uint32_t a = ours->depth_stencil[i];
        uint32_t b = theirs->depth_stencil[i];
        bool differs = (uint8_t)a != (uint8_t)b || abs((int)(a >> 8) - (int)(b >> 8)) > 4;
        for (unsigned c = 0; c < 4; c++)
            differs |= abs(ours->color[i][c] - theirs->color[i][c]) > 2;
        count += differs;
    }
    return count;
}

static void every_tier_draws_them_as_mesa_does(void **state)
{
    (void)state;
    static struct buffers ours;
    static struct buffers theirs;
    for (unsigned tier = 0; tier < TIER_COUNT; tier++) {
        struct test_server held;
        struct stage stage;
        if (!tier_server_start(&held, tier_names[tier], "2"))
            continue;
        stage_open(&stage, &held,
                   &(struct stage_options){.engine = "native", .width = SIDE, .height = SIDE});
        for (uint32_t seed = 2 * tier; seed < 2 * tier + 2; seed++) {
            draw_random_rectangles(&stage, seed, &ours);
            draw_random_rectangles(&mesa, seed, &theirs);
            assert_in_range(count_differences(&ours, &theirs), 0, PIXELS / 1000);
            assert_true(count_differences(&ours, &(struct buffers){0}) > PIXELS / 2);
        }
        stage_close(&stage);
        test_server_stop(&held);
    }
}

static void assert_color(int x, int y, const uint8_t expected[4])
{
    uint8_t found[4];
    flReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, found);
    for (unsigned c = 0; c < 3; c++)
        assert_in_range(found[c] + 1, expected[c], expected[c] + 2);
}

static void they_take_the_texture_fog_and_secondary_color_of_the_raster_position(void **state)
{
    (void)state;
    const uint8_t texels[2][4] = {{0, 0, 0, 255}, {255, 128, 0, 255}};
    flTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    flTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    flEnable(GL_TEXTURE_1D);
    flEnable(GL_COLOR_SUM);
    flEnable(GL_FOG);
    flFogi(GL_FOG_MODE, GL_LINEAR);
    flFogf(GL_FOG_END, 2);
    flFogfv(GL_FOG_COLOR, (GLfloat[]){0, 0, 0.8F, 0});
    flTexCoord1f(0.75F);
    flColor3f(0.4F, 0.8F, 1);
    flSecondaryColor3f(0.4F, 0, 0);
    flRasterPos3f(0, 0, -0.5F);
    flTexCoord1f(0.25F);
    flSecondaryColor3f(0, 1, 0);

    flBitmap(1, 1, 0, 0, 1, 0, (const GLubyte[4]){0x80});
    flDrawPixels(1, 1, GL_RGB, GL_UNSIGNED_BYTE, (const GLubyte[4]){102, 80, 255});
    assert_color(SIDE / 2, SIDE / 2, (uint8_t[4]){153, 77, 51});
    assert_color(SIDE / 2 + 1, SIDE / 2, (uint8_t[4]){153, 30, 51});
}

static void an_overlapping_copy_scrolls(void **state)
{
    (void)state;
    static struct buffers before;
    static struct buffers after;
    static const GLenum types[] = {GL_COLOR, GL_DEPTH, GL_STENCIL};
    static const int moves[][2] = {{3, 0}, {-3, 0}, {0, 3}, {0, -3}};
    struct dice dice = dice_seeded(1);
    for (size_t i = 0; i < sizeof before; i++)
        ((uint8_t *)&before)[i] = (uint8_t)below(&dice, 256);
    flEnable(GL_DEPTH_TEST);
    flDepthFunc(GL_ALWAYS);
    for (size_t i = 0; i < COUNT_OF(types) * COUNT_OF(moves); i++) {
        const GLenum type = types[i / COUNT_OF(moves)];
        const int *move = moves[i % COUNT_OF(moves)];
        flWindowPos2i(0, 0);
        flDrawPixels(SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, before.color);
        flDrawPixels(SIDE, SIDE, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, before.depth_stencil);
        flWindowPos2i(5 + move[0], 5 + move[1]);
        flCopyPixels(5, 5, SIDE - 10, SIDE - 10, type);
        read_buffers(&after);
        const uint32_t mask = type == GL_DEPTH ? ~0xffU : 0xff;
        for (int from = 5 * SIDE; from < PIXELS - 5 * SIDE; from++) {
            int to = from + move[0] + move[1] * SIDE;
            if (from % SIDE < 5 || from % SIDE >= SIDE - 5)
                continue;
            if (type == GL_COLOR)
                assert_memory_equal(after.color[to], before.color[from], 3);
            else
                assert_int_equal(after.depth_stencil[to] & mask, before.depth_stencil[from] & mask);
        }
    }
}

static void depths_that_were_saved_come_back_exactly(void **state)
{
    (void)state;
    static const GLenum types[] = {GL_FLOAT, GL_UNSIGNED_INT};
    static uint32_t saved[PIXELS];
    static struct buffers before;
    static struct buffers after;
    struct dice dice = dice_seeded(2);
    for (size_t i = 0; i < PIXELS; i++)
        before.depth_stencil[i] = (i < 2 ? (uint32_t)-i : below(&dice, 1 << 24) >> i % 4) << 8;
    flEnable(GL_DEPTH_TEST);
    flDepthFunc(GL_ALWAYS);
    flWindowPos2i(0, 0);
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        flDrawPixels(SIDE, SIDE, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, before.depth_stencil);
        flReadPixels(0, 0, SIDE, SIDE, GL_DEPTH_COMPONENT, types[i], saved);
        flClear(ALL_BUFFERS);
        flDrawPixels(SIDE, SIDE, GL_DEPTH_COMPONENT, types[i], saved);
        read_buffers(&after);
        assert_memory_equal(after.depth_stencil, before.depth_stencil, sizeof saved);
    }
}

static void a_zoom_that_is_zero_huge_or_no_number_does_no_harm(void **state)
{
    (void)state;
    static const float zooms[] = {0, NAN, INFINITY, -1e30F, 1e-30F, 1e30F};
    flWindowPos2i(0, 0);
    for (size_t i = 0; i < COUNT_OF(zooms); i++) {
        flPixelZoom(zooms[i], zooms[i]);
        flDrawPixels(2, 1, GL_LUMINANCE, GL_UNSIGNED_BYTE, (const GLubyte[4]){200, 100});
        uint8_t grey = i + 1 < COUNT_OF(zooms) ? 0 : 200;
        assert_color(SIDE - 1, 0, (uint8_t[4]){grey, grey, grey});
    }
}

static int open_pair(void **state)
{
    (void)state;
    return pair_open(SIDE, SIDE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_tier_draws_them_as_mesa_does),
        cmocka_unit_test_setup(they_take_the_texture_fog_and_secondary_color_of_the_raster_position,
                               reset),
        cmocka_unit_test_setup(an_overlapping_copy_scrolls, reset),
        cmocka_unit_test_setup(depths_that_were_saved_come_back_exactly, reset),
        cmocka_unit_test_setup(a_zoom_that_is_zero_huge_or_no_number_does_no_harm, reset),
    };
    return cmocka_run_group_tests(tests, open_pair, pair_close);
}
