/* The short cuts of texture/survey.h change no byte. A scissor box that is too small to be surveyed
 * gives the picture without them. */
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include "server/native/texture/survey.h"
#include "tests/native/easel.h"

#include <cmocka.h>

/* The square that is drawn takes parts of four tiles. */
enum {
    CORNER = 40,
    PIECE = 6,
    SIDE = 9 * PIECE,
    SKETCHES = 2500,
};
_Static_assert(FEWEST_TO_SURVEY > PIECE * PIECE, "a piece goes without");

static struct sketch sketch;

/* Leaves a few texels that differ from the rest, for a survey to overlook. */
static void flatten(struct sketch_texture *texture, struct dice *dice)
{
    const double share = pow(10, between(dice, -3, -1));
    for (size_t i = 1; i < 2 * (size_t)texture->width * texture->height; i++)
        if (!chance(dice, share))
            texture->texels[i] = texture->texels[0];
    texture->sampler.min_lod = chance(dice, 0.1) ? between(dice, -1, 2) : -1000;
    texture->sampler.max_lod = chance(dice, 0.1) ? between(dice, -1, 2) : 1000;
}

/* One triangle over the square, in perspective, with a texel to anything from many pixels to few.
 */
static void make_sketch(struct dice *dice)
{
    static const float corners[3][2] = {{0, 20}, {190, 0}, {20, 190}};
    sketch_init(&sketch);
    sketch_randomize_textures(
        &sketch, dice, (coin(dice) ? WITH_MIPMAPS : 0) | (below(dice, 4) ? 0 : WITH_COMBINERS));
    if (coin(dice))
        sketch.state.unit[0].env_mode = GL_MODULATE;
    for (unsigned unit = 0; unit < SKETCH_TEXTURES; unit++)
        flatten(&sketch.texture[unit], dice);
    const struct roll middle = roll(dice, -0.3, 1.3);
    const struct roll color = roll(dice, 0.5, 1);
    const float extent = powf(10, between(dice, -1.3, 1));
    const bool is_smooth = coin(dice);
    for (unsigned i = 0; i < 3; i++) {
        struct sketch_vertex *vertex =
            sketch_add(&sketch, GL_TRIANGLES, corners[i][0], corners[i][1], 0);
        memcpy(vertex->color, is_smooth ? roll(dice, 0.5, 1).v : color.v, sizeof color);
        const float q = between(dice, 0.2, 3);
        for (unsigned k = 0; k < 2 * SKETCH_TEXTURES; k++) {
            vertex->texcoord[k / 2][k % 2] = q * (middle.v[k] + between(dice, -extent, extent));
            vertex->texcoord[k / 2][3] = q;
        }
    }
    sketch.state.enabled[CAP_SCISSOR_TEST] = true;
}

static void paint_in_pieces(struct easel *easel, GLint side, struct picture *picture)
{
    easel_clear(easel);
    for (GLint y = CORNER; y < CORNER + SIDE; y += side) {
        for (GLint x = CORNER; x < CORNER + SIDE; x += side) {
            memcpy(sketch.state.viewport.scissor, (GLint[]){x, y, side, side}, sizeof(GLint[4]));
            easel_draw(easel, &sketch);
        }
    }
    easel_read(easel, picture);
}

static void a_survey_changes_no_byte(void **state)
{
    (void)state;
    static struct picture whole, pieces;
    struct easel easel;
    easel_init(&easel, 1, NULL);
    struct dice dice = dice_seeded(1);
    for (unsigned i = 0; i < SKETCHES; i++) {
        make_sketch(&dice);
        easel_change(&easel, i % 4 ? EASEL_WINDOW : EASEL_MULTISAMPLED);
        paint_in_pieces(&easel, SIDE, &whole);
        paint_in_pieces(&easel, PIECE, &pieces);
        assert_same_picture(&whole, &pieces);
        assert_int_not_equal(whole.depth[CORNER * SKETCH_SIDE + CORNER], whole.depth[0]);
    }
    easel_destroy(&easel);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_survey_changes_no_byte)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
