/* Triangles that share an edge leave no crack and hit no pixel twice. Each mesh covers the whole
 * picture. Drawn once it must reach every pixel, and drawn adding it must add one step to each. */
#include "tests/engines/stage.h"
#include "tests/support/dice.h"

enum {
    SIDE = 256,
    MOST_CELLS = 500,
    STEP = 64,
};

static struct stage stage;
static float points[(MOST_CELLS + 1) * (MOST_CELLS + 1)][2];
static GLuint indices[6 * MOST_CELLS * MOST_CELLS];
static GLsizei index_count;

/* A grid from -1 to 1. Points move by less than a quarter of a cell, so no triangle turns over.
 * `lattice` rounds them to its multiples, which puts edges right through pixel centres. */
static void make_grid(struct dice *dice, unsigned cells, float lattice)
{
    for (unsigned i = 0; i < (cells + 1) * (cells + 1); i++) {
        unsigned place[2] = {i % (cells + 1), i / (cells + 1)};
        for (unsigned axis = 0; axis < 2; axis++) {
            float value = 2 * ((float)place[axis] + between(dice, -0.18, 0.18)) / (float)cells - 1;
            points[i][axis] = lattice > 0 ? roundf(value / lattice) * lattice : value;
        }
    }
    index_count = 0;
    for (unsigned cell = 0; cell < cells * cells; cell++) {
        GLuint low = cell / cells * (cells + 1) + cell % cells, high = low + cells + 1;
        GLuint ring[4] = {low, low + 1, high + 1, high};
        unsigned start = below(dice, 4), turn = ONE_OF(dice, 1, 3);
        for (unsigned corner = 0; corner < 6; corner++)
            indices[index_count++] = ring[(start + turn * (corner - corner / 3)) % 4];
    }
}

static void assert_covered_once(void)
{
    flVertexPointer(2, GL_FLOAT, 0, points);
    flEnableClientState(GL_VERTEX_ARRAY);
    flColor4ub(STEP, STEP, STEP, STEP);
    flBlendFunc(GL_ONE, GL_ONE);
    for (unsigned adding = 0; adding < 2; adding++) {
        (adding ? flEnable : flDisable)(GL_BLEND);
        flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        flDrawElements(GL_TRIANGLES, index_count, GL_UNSIGNED_INT, indices);
        stage_read(&stage);
        for (int i = 0; i < SIDE * SIDE; i++)
            if (stage.pixels[i][0] != STEP)
                fail_msg("(%d, %d) is hit %d times", i % SIDE, i / SIDE, stage.pixels[i][0] / STEP);
    }
}

static void triangles_of_every_size(void **state)
{
    (void)state;
    static const unsigned sizes[] = {1, 2, 7, 30, 90, 250, MOST_CELLS};
    for (uint32_t seed = 0; seed < 2 * COUNT_OF(sizes); seed++) {
        struct dice dice = dice_seeded(seed);
        stage_reset(&stage);
        make_grid(&dice, sizes[seed / 2], 0);
        flRotatef(between(&dice, 0, 360), 0, 0, 1);
        flScalef(2.4F, 2.4F, 1);
        assert_covered_once();
    }
}

static void edges_through_pixel_centres(void **state)
{
    (void)state;
    for (uint32_t seed = 0; seed < 12; seed++) {
        struct dice dice = dice_seeded(seed);
        stage_reset(&stage);
        make_grid(&dice, 4U << seed % 6, 0.5F / SIDE);
        flScalef(2, 2, 1);
        assert_covered_once();
    }
}

static void triangles_that_reach_far_outside(void **state)
{
    (void)state;
    for (uint32_t seed = 0; seed < 24; seed++) {
        struct dice dice = dice_seeded(seed);
        stage_reset(&stage);
        make_grid(&dice, 2, 0);
        float size = powf(10, between(&dice, 0.6, 4));
        flRotatef(between(&dice, 0, 360), 0, 0, 1);
        flScalef(size, size, 1);
        flTranslatef(-points[4][0], -points[4][1], 0);
        assert_covered_once();
    }
}

static void a_floor_that_runs_behind_the_eye(void **state)
{
    (void)state;
    for (uint32_t seed = 0; seed < 24; seed++) {
        struct dice dice = dice_seeded(seed);
        stage_reset(&stage);
        make_grid(&dice, ONE_OF(&dice, 2, 5, 20, 100), 0);
        flEnable(GL_DEPTH_TEST);
        flDepthFunc(GL_ALWAYS);
        flMatrixMode(GL_PROJECTION);
        flFrustum(-0.1, 0.1, -0.1, 0.1, 0.2, 100);
        flMatrixMode(GL_MODELVIEW);
        flTranslatef(0, 0, -1);
        flRotatef(between(&dice, -50, -20), 1, 0, 0);
        flRotatef(between(&dice, 0, 360), 0, 0, 1);
        flScalef(8, 8, 1);
        assert_covered_once();
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(triangles_of_every_size),
        cmocka_unit_test(edges_through_pixel_centres),
        cmocka_unit_test(triangles_that_reach_far_outside),
        cmocka_unit_test(a_floor_that_runs_behind_the_eye),
    };
    struct test_server server;
    test_server_start(&server, "--warm", "0", NULL);
    stage_open(&stage, &server, &(struct stage_options){"native", SIDE, SIDE, NULL, NULL});
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    stage_close(&stage);
    test_server_stop(&server);
    return failures;
}
