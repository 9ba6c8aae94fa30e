/* Lighting per pixel against the oracle, on every tier. */
#include <string.h>

#include "tests/lighting/sheet.h"
#include "tests/lighting/tally.h"

enum {
    SIDE = 96,
    PIXELS = SIDE * SIDE,
    RIGS = 120,
};

struct trial {
    struct rig rig, hidden_rig;
    struct sheet sheet, hidden;
    bool flat;
};

/* The ways in which a fragment reaches its pixel, which all give the same colour. */
enum way {
    HIDDEN_FIRST,
    HIDDEN_LAST,
    WITH_NO_DEPTH,
    ALPHA_TESTED,
    WAYS
};

static void make_trial(struct trial *trial, uint32_t seed)
{
    struct dice dice = dice_seeded(seed);
    unsigned corners = seed % 2 ? ALL_CORNERS : seed / 2 & ALL_CORNERS;
    rig_randomize(&trial->rig, &dice, corners);
    rig_randomize(&trial->hidden_rig, &dice, corners);
    trial->flat = chance(&dice, 0.2);
    sheet_randomize(&trial->sheet, &trial->rig, &dice, corners, 2, chance(&dice, 0.3));
    sheet_randomize(&trial->hidden, &trial->hidden_rig, &dice, corners, 5, false);
}

static void draw_trial(struct stage *stage, const struct trial *trial, enum way way)
{
    assert_int_equal(fl_make_current(stage->context, stage->surface, NULL), FL_OK);
    flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    flShadeModel(trial->flat ? GL_FLAT : GL_SMOOTH);
    (way == WITH_NO_DEPTH ? flDisable : flEnable)(GL_DEPTH_TEST);
    (way == ALPHA_TESTED ? flEnable : flDisable)(GL_ALPHA_TEST);
    for (unsigned turn = 0; turn < 2; turn++) {
        bool is_hidden = turn == (way == HIDDEN_LAST);
        rig_apply(is_hidden ? &trial->hidden_rig : &trial->rig);
        sheet_draw(is_hidden ? &trial->hidden : &trial->sheet);
    }
    stage_read(stage);
}

static void open_lit_by_pixel(struct stage *stage, const struct test_server *server)
{
    setenv("FARLIGHT_LIGHTING", "pixel", true);
    stage_open(stage, server, &(struct stage_options){"native", SIDE, SIDE, NULL, NULL});
    unsetenv("FARLIGHT_LIGHTING");
}

static void every_tier_follows_the_equation(void **state)
{
    (void)state;
    static struct trial trial;
    struct tiers tiers;
    tiers_open(&tiers, "2", open_lit_by_pixel);
    for (uint32_t seed = 0; seed < RIGS; seed++) {
        make_trial(&trial, seed);
        for (size_t tier = 0; tier < tiers.count; tier++)
            draw_trial(&tiers.stages[tier], &trial, seed % WAYS);
        for (unsigned pixel = 0; pixel < PIXELS; pixel++) {
            unsigned column = pixel % SIDE, row = pixel / SIDE;
            struct rig_vertex point;
            if (!sheet_point(&trial.sheet, &trial.rig, (column + 0.5) / SIDE, (row + 0.5) / SIDE,
                             trial.flat, &point))
                continue;
            struct shade shade = oracle_shade(&trial.rig, &point, trial.sheet.back);
            for (size_t tier = 0; tier < tiers.count; tier++)
                tally_add(&tiers.tallies[tier], &shade, tiers.stages[tier].pixels[pixel]);
        }
    }
    tiers_close_and_judge(&tiers);
}

static struct test_server server;

/* Opaque fragments are lit last of all, and the rest as they come. */
static void every_way_gives_the_same_bytes(void **state)
{
    (void)state;
    static struct trial trial;
    static uint8_t first[PIXELS][4];
    struct stage stage;
    open_lit_by_pixel(&stage, &server);
    for (uint32_t seed = RIGS; seed < RIGS + 12; seed++) {
        make_trial(&trial, seed);
        draw_trial(&stage, &trial, 0);
        memcpy(first, stage.pixels, sizeof first);
        for (enum way way = 1; way < WAYS; way++) {
            draw_trial(&stage, &trial, way);
            assert_memory_equal(stage.pixels, first, sizeof first);
        }
    }
    stage_close(&stage);
}

/* With all samples at its centre, a multisampled pixel is an ordinary one. */
static void multisampled_surfaces_are_lit_alike(void **state)
{
    (void)state;
    static struct trial trial;
    struct stage plain, sampled;
    open_lit_by_pixel(&plain, &server);
    open_lit_by_pixel(&sampled, &server);
    sampled.surface = fl_surface_new(sampled.session, SIDE, SIDE, FL_DEPTH | FL_MULTISAMPLE);
    flDisable(GL_MULTISAMPLE);
    for (uint32_t seed = 0; seed < 12; seed++) {
        make_trial(&trial, seed);
        draw_trial(&plain, &trial, seed % WAYS);
        draw_trial(&sampled, &trial, seed % WAYS);
        unsigned unlike = 0;
        for (unsigned i = 0; i < 4 * PIXELS; i++)
            unlike += abs(plain.pixels[i / 4][i % 4] - sampled.pixels[i / 4][i % 4]) > 1;
        assert_in_range(unlike, 0, PIXELS / 100);
    }
    stage_close(&plain);
    stage_close(&sampled);
}

static void assert_pixel(const struct stage *stage, int x, int red, int green, int blue)
{
    const uint8_t *got = stage->pixels[SIDE / 2 * SIDE + x];
    if (abs(got[0] - red) > 2 || abs(got[1] - green) > 2 || abs(got[2] - blue) > 2)
        fail_msg("pixel %d is %d %d %d, not %d %d %d", x, got[0], got[1], got[2], red, green, blue);
}

static void materials_change_between_draws_and_vertices(void **state)
{
    (void)state;
    struct stage stage;
    open_lit_by_pixel(&stage, &server);
    flEnable(GL_LIGHTING);
    flEnable(GL_DEPTH_TEST);
    flClear(GL_DEPTH_BUFFER_BIT);
    flLightModelfv(GL_LIGHT_MODEL_AMBIENT, (float[4]){0});
    for (int i = 0; i < 2; i++) {
        flMaterialfv(GL_FRONT, GL_EMISSION, (float[4]){(float)i, (float)(1 - i)});
        flRectf(-1 + 0.5F * (float)i, -1, -0.5F + 0.5F * (float)i, 1);
        flFlush();
    }
    flBegin(GL_TRIANGLE_STRIP);
    for (int i = 0; i < 4; i++) {
        flMaterialfv(GL_FRONT, GL_EMISSION, (float[4]){0, 0, i < 2 ? 0 : 4});
        flVertex2i(i / 2, i % 2 ? -1 : 1);
    }
    flEnd();
    stage_read(&stage);
    assert_pixel(&stage, SIDE / 8, 0, 255, 0);
    assert_pixel(&stage, SIDE * 3 / 8, 255, 0, 0);
    /* A vertex's colour would have been clamped before it was blended. */
    assert_pixel(&stage, SIDE / 2 + 5, 0, 0, 117);
    stage_close(&stage);
}

static void blending_sees_the_lit_colour_under_it(void **state)
{
    (void)state;
    struct stage stage;
    open_lit_by_pixel(&stage, &server);
    flEnable(GL_LIGHTING);
    flEnable(GL_LIGHT0);
    flEnable(GL_DEPTH_TEST);
    flClear(GL_DEPTH_BUFFER_BIT);
    flRectf(-1, -1, 1, 1);
    flDisable(GL_LIGHTING);
    flDisable(GL_DEPTH_TEST);
    flEnable(GL_BLEND);
    flBlendFunc(GL_DST_COLOR, GL_ZERO);
    flColor3f(1, 0.5F, 0);
    flRectf(0, -1, 1, 1);
    stage_read(&stage);
    assert_pixel(&stage, 0, 214, 214, 214);
    assert_pixel(&stage, SIDE - 1, 214, 107, 0);
    stage_close(&stage);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_tier_follows_the_equation),
        cmocka_unit_test(every_way_gives_the_same_bytes),
        cmocka_unit_test(multisampled_surfaces_are_lit_alike),
        cmocka_unit_test(materials_change_between_draws_and_vertices),
        cmocka_unit_test(blending_sees_the_lit_colour_under_it),
    };
    test_server_start(&server, "--warm", "0", NULL);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    test_server_stop(&server);
    return failures;
}
