/* Both engines against the oracle. Each pixel is one small flat triangle, so it shows the colour of
 * that triangle's last vertex, which may lie at any depth.
 *
 * `test_equation N` tries N rigs on Mesa, which compiles a shader for every one. */
#include "tests/lighting/rigs.h"
#include "tests/lighting/tally.h"

enum {
    SIDE = 32,
    PIXELS = SIDE * SIDE,
    NATIVE_RIGS = 1000,
    HALF_VIEW = 4,
};

static struct {
    uint32_t seed;
    struct rig rig;
    struct rig_vertex triangles[PIXELS][3];
    bool back[PIXELS];
    struct shade expected[PIXELS];
} trial;

static unsigned mesa_rigs = 5;

static void make_trial(uint32_t seed, unsigned corners)
{
    static const double offsets[3][2] = {{0.1, 0.1}, {0.9, 0.1}, {0.5, 0.9}};
    struct dice dice = dice_seeded(seed);
    trial.seed = seed;
    rig_randomize(&trial.rig, &dice, corners);
    for (unsigned pixel = 0; pixel < PIXELS; pixel++) {
        unsigned column = pixel % SIDE, row = pixel / SIDE;
        bool back = trial.back[pixel] = chance(&dice, 0.5);
        double depth = between(&dice, -6, 3);
        for (unsigned i = 0; i < 3; i++) {
            const double *offset = offsets[back ? 2 - i : i];
            double eye[3] = {((column + offset[0]) * 2 / SIDE - 1) * HALF_VIEW,
                             ((row + offset[1]) * 2 / SIDE - 1) * HALF_VIEW, depth};
            rig_place_vertex(&trial.rig, &trial.triangles[pixel][i], &dice, corners, eye);
        }
        trial.expected[pixel] = oracle_shade(&trial.rig, &trial.triangles[pixel][2], back);
    }
}

/* Sets the rig from a nested list, and then puts another in its place between a push and a pop. */
static void apply_the_long_way(void)
{
    struct dice dice = dice_seeded(~trial.seed);
    struct rig other;
    rig_randomize(&other, &dice, ALL_CORNERS);
    flNewList(1, GL_COMPILE);
    flCallList(2);
    flPushMatrix();
    flPushAttrib(GL_LIGHTING_BIT | GL_TRANSFORM_BIT);
    rig_apply(&other);
    flEndList();
    flNewList(2, GL_COMPILE);
    rig_apply(&trial.rig);
    flEndList();
    flCallList(1);
    flPopAttrib();
    flPopMatrix();
}

static void draw_trial(struct stage *stage, unsigned corners)
{
    const struct rig_vertex *first = trial.triangles[0];
    assert_int_equal(fl_make_current(stage->context, stage->surface, NULL), FL_OK);
    flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    flMatrixMode(GL_PROJECTION);
    flLoadIdentity();
    flOrtho(-HALF_VIEW, HALF_VIEW, -HALF_VIEW, HALF_VIEW, -10, 10);
    flMatrixMode(GL_MODELVIEW);
    flShadeModel(GL_FLAT);
    if (trial.seed % 3)
        rig_apply(&trial.rig);
    else
        apply_the_long_way();
    flVertexPointer(corners & VERTEX_W ? 4 : 3, GL_FLOAT, sizeof *first, first->position);
    flNormalPointer(GL_FLOAT, sizeof *first, first->normal);
    flColorPointer(4, GL_FLOAT, sizeof *first, first->color);
    flEnableClientState(GL_VERTEX_ARRAY);
    flEnableClientState(GL_NORMAL_ARRAY);
    flEnableClientState(GL_COLOR_ARRAY);
    flDrawArrays(GL_TRIANGLES, 0, 3 * PIXELS);
    stage_read(stage);
}

static void expect_right(struct tally *tally, const struct stage *stage, unsigned pixel)
{
    const double *color = trial.expected[pixel].color;
    const uint8_t *got = stage->pixels[pixel];
    if (!tally_add(tally, &trial.expected[pixel], got) && tally->wrong <= 3)
        print_error("rig %u, pixel %u: got %d %d %d %d for %.1f %.1f %.1f %.1f\n", trial.seed,
                    pixel, got[0], got[1], got[2], got[3], 255 * color[0], 255 * color[1],
                    255 * color[2], 255 * color[3]);
}

static void open_native(struct stage *stage, const struct test_server *server)
{
    stage_open(stage, server, &(struct stage_options){"native", SIDE, SIDE, NULL, NULL});
}

static void every_tier_follows_the_equation(void **state)
{
    (void)state;
    struct tiers tiers;
    tiers_open(&tiers, "1", open_native);
    for (uint32_t seed = 0; seed < NATIVE_RIGS; seed++) {
        unsigned corners = seed % 2 ? ALL_CORNERS : seed / 2 & ALL_CORNERS;
        make_trial(seed, corners);
        for (size_t tier = 0; tier < tiers.count; tier++) {
            draw_trial(&tiers.stages[tier], corners);
            for (unsigned pixel = 0; pixel < PIXELS; pixel++)
                expect_right(&tiers.tallies[tier], &tiers.stages[tier], pixel);
        }
    }
    tiers_close_and_judge(&tiers);
}

/* The cases in which docs/lighting.md says that the Mesa engine is wrong are counted apart. */
static void mesa_follows_the_equation(void **state)
{
    (void)state;
    struct test_server server;
    struct stage stage;
    struct tally unlit_highlights = {0}, tracked_backs = {0}, others = {0};
    test_server_start(&server, "--warm", "0", NULL);
    stage_open(&stage, &server, &(struct stage_options){"osmesa", SIDE, SIDE, NULL, NULL});
    for (uint32_t seed = 0; seed < mesa_rigs; seed++) {
        const struct rig *rig = &trial.rig;
        make_trial(seed, ALL_CORNERS);
        draw_trial(&stage, ALL_CORNERS);
        bool tracks_backs = rig->two_side && rig->color_material && rig->tracked_face == GL_BACK;
        for (unsigned pixel = 0; pixel < PIXELS; pixel++) {
            if (tracks_backs && trial.back[pixel])
                tally_add(&tracked_backs, &trial.expected[pixel], stage.pixels[pixel]);
            else if (trial.expected[pixel].zero_to_the_zero)
                tally_add(&unlit_highlights, &trial.expected[pixel], stage.pixels[pixel]);
            else
                expect_right(&others, &stage, pixel);
        }
    }
    stage_close(&stage);
    test_server_stop(&server);
    tally_print(&unlit_highlights, "Mesa, shininess 0 with n.H <= 0");
    tally_print(&tracked_backs, "Mesa, back faces that alone track the colour");
    tally_print(&others, "Mesa, all others");
    assert_true(others.checked > mesa_rigs * PIXELS / 2);
    assert_int_equal(others.wrong, 0);
}

int main(int count, char **words)
{
    if (count == 2)
        mesa_rigs = (unsigned)strtoul(words[1], NULL, 10);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_tier_follows_the_equation),
        cmocka_unit_test(mesa_follows_the_equation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
