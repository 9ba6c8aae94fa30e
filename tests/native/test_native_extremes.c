/* Numbers that are not finite or are huge may give any colour, but must harm nothing else.
 * With a number as its argument, it spoils that many sketches. */
#include <float.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include "server/native/simd/kernels.h"
#include "tests/native/easel.h"

#include <cmocka.h>

static unsigned long sketch_count = 160;
static struct sketch sketch;
static struct picture picture;

/* Makes about one in `rarity` of the floats in some memory extreme. */
static void spoil(void *memory, size_t size, struct dice *dice, unsigned rarity)
{
    static const float extremes[] = {NAN, INFINITY, FLT_MAX, 1e30F, 4e9F, 7e4F, 1e-30F, 1e-44F, 0};
    for (float *value = memory; value < (float *)memory + size / sizeof *value; value++)
        if (!below(dice, rarity))
            *value = extremes[below(dice, COUNT_OF(extremes))] * (below(dice, 2) ? 1.0F : -1.0F);
}

#define SPOIL(member, rarity) spoil(&(member), sizeof(member), dice, rarity)

static void spoil_sketch(struct dice *dice)
{
    struct gl_state *state = &sketch.state;
    spoil(sketch.vertices, sketch.vertex_count * sizeof *sketch.vertices, dice,
          sketch.index_count ? 500 : 20);
    SPOIL(state->modelview, 100);
    SPOIL(state->projection, 100);
    SPOIL(state->clip_plane, 40);
    SPOIL(state->light, 40);
    SPOIL(state->material, 20);
    SPOIL(state->fog.density, 4);
    SPOIL(state->fog.end, 4);
    SPOIL(state->line.width, 30);
    SPOIL(state->point.size, 30);
    SPOIL(state->polygon.offset_factor, 4);
    SPOIL(state->polygon.offset_units, 4);
    for (unsigned i = 0; i < SKETCH_TEXTURES; i++) {
        SPOIL(state->unit[i].matrix, 40);
        SPOIL(sketch.texture[i].sampler.border_color, 8);
        SPOIL(sketch.texture[i].sampler.min_lod, 4);
        SPOIL(sketch.texture[i].sampler.max_lod, 4);
        SPOIL(sketch.texture[i].sampler.lod_bias, 4);
    }
    for (unsigned i = 0; i < 4; i++)
        if (!below(dice, 12))
            state->viewport.box[i] =
                (GLint[]){INT32_MAX, 16384, 0, -8000, INT32_MIN}[below(dice, i < 2 ? 5 : 3)];
}

static void nothing_is_drawn_outside_the_scissor_box(void **state)
{
    (void)state;
    const GLint box[4] = {30, 50, 100, 120};
    for (unsigned tier = 0; kernels_of_tier(tier); tier++) {
        struct easel easel;
        easel_init(&easel, 1, kernels_of_tier(tier)->tier);
        struct dice dice = dice_seeded(tier);
        for (unsigned i = 0; i < sketch_count / (tier ? 1 : 4); i++) {
            sketch_randomize(&sketch, i + tier * 77777, i % 4 ? random_features(&dice) : WITH_MESH);
            spoil_sketch(&dice);
            easel_change(&easel, i % 3 ? EASEL_WINDOW : EASEL_MULTISAMPLED);
            sketch.state.enabled[CAP_SCISSOR_TEST] = true;
            for (unsigned side = 0; side < 4; side++)
                sketch.state.viewport.scissor[side] = box[side];
            /* From the second time on, it is drawn from the caches. */
            for (unsigned frame = 0; frame < (sketch.index_count && i % 8 == 0 ? 4 : 1); frame++)
                easel_paint(&easel, &sketch, &picture);
            unsigned strays = 0;
            for (GLint y = 0; y < SKETCH_SIDE; y++)
                for (GLint x = 0; x < SKETCH_SIDE; x++)
                    if (x < box[0] || x >= box[0] + box[2] || y < box[1] || y >= box[1] + box[3])
                        strays += picture.color[y * SKETCH_SIDE + x] != BACKGROUND_PIXEL;
            assert_int_equal(strays, 0);
        }
        easel_destroy(&easel);
    }
}

static void a_huge_triangle_is_drawn_and_one_that_is_not_finite_is_not(void **state)
{
    (void)state;
    static const float reaches[] = {1e3F, 1e6F, 1e12F, INFINITY, NAN};
    struct easel easel;
    easel_init(&easel, 1, NULL);
    for (const float *reach = reaches; reach < reaches + COUNT_OF(reaches); reach++) {
        sketch_init(&sketch);
        sketch_add(&sketch, GL_TRIANGLES, -*reach, -*reach, 0);
        sketch_add(&sketch, GL_TRIANGLES, *reach, -*reach, 0);
        sketch_add(&sketch, GL_TRIANGLES, 0, *reach, 0);
        easel_paint(&easel, &sketch, &picture);
        for (size_t i = 0; i < PICTURE_PIXELS; i++)
            assert_int_equal(picture.color[i], isfinite(*reach) ? UINT32_MAX : BACKGROUND_PIXEL);
    }
    easel_destroy(&easel);
}

int main(int count, char **words)
{
    if (count > 1)
        sketch_count = strtoul(words[1], NULL, 10);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nothing_is_drawn_outside_the_scissor_box),
        cmocka_unit_test(a_huge_triangle_is_drawn_and_one_that_is_not_finite_is_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
