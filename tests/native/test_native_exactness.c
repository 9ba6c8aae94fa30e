/* What must hold to the byte: a picture depends on its commands alone, and triangles fit. */
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include "tests/native/easel.h"

#include <cmocka.h>

enum {
    LAYERS = 6,
    FRAMES = 5, /* Enough for every cache to take hold. */
};

static struct easel easel;
static struct sketch sketches[LAYERS];
static struct sketch *const sketch = sketches;
static struct picture expected;
static struct picture found;

static void paint_layers(struct easel *on, bool finish_each, struct picture *picture)
{
    easel_clear(on);
    for (unsigned i = 0; i < LAYERS; i++) {
        easel_draw(on, &sketches[i]);
        if (finish_each)
            image_finish(on->target.color);
    }
    easel_read(on, picture);
}

/* A stencil test that does nothing keeps every draw in order. */
static void blending_is_left_out_only_where_it_changes_nothing(void **state)
{
    (void)state;
    struct dice dice = dice_seeded(5);
    for (unsigned seed = 0; seed < 60; seed++) {
        unsigned features = random_features(&dice) & ~(WITH_TESTS | WITH_BLENDING | WITH_LOGIC_OP);
        sketch_randomize(sketch, seed,
                         seed % 2 ? features : features & (WITH_MESH | WITH_LIGHTING));
        struct color_buffer *color = &sketch->state.color;
        sketch->state.enabled[CAP_BLEND] = true;
        color->equation_rgb = color->equation_alpha = GL_FUNC_ADD;
        color->source_rgb = color->source_alpha = GL_SRC_ALPHA;
        color->destination_rgb = color->destination_alpha = GL_ONE_MINUS_SRC_ALPHA;
        for (uint32_t i = 0; i < sketch->vertex_count; i++)
            sketch->vertices[i].color[3] = seed % 5 || i != sketch->vertex_count / 2 ? 1 : 0.3F;
        for (unsigned side = FRONT; side <= BACK; side++)
            sketch->state.material[side][MATERIAL_DIFFUSE][3] = below(&dice, 4) ? 1 : 0.5F;
        easel_paint(&easel, sketch, &found);
        sketch->state.enabled[CAP_STENCIL_TEST] = true;
        easel_paint(&easel, sketch, &expected);
        assert_same_picture(&found, &expected);
    }
}

static void the_thread_count_changes_no_byte(void **state)
{
    (void)state;
    struct easel others[2];
    easel_init(&others[0], 2, NULL);
    easel_init(&others[1], 7, NULL);
    struct dice dice = dice_seeded(2);
    for (unsigned round = 0; round < 12; round++) {
        for (unsigned i = 0; i < LAYERS; i++)
            sketch_randomize(&sketches[i], round * LAYERS + i,
                             random_features(&dice) | (i % 2 ? 0 : WITH_MESH));
        enum easel_kind kind = round % 3 ? EASEL_WINDOW : EASEL_MULTISAMPLED;
        easel_change(&easel, kind);
        paint_layers(&easel, false, &expected);
        for (unsigned i = 0; i < COUNT_OF(others); i++) {
            easel_change(&others[i], kind);
            paint_layers(&others[i], round % 2, &found);
            assert_same_picture(&found, &expected);
        }
    }
    easel_change(&easel, EASEL_WINDOW);
    easel_destroy(&others[0]);
    easel_destroy(&others[1]);
}

/* Gives every corner a vertex of its own, as glBegin and glEnd do. */
static void drop_indices(struct sketch *to, const struct sketch *from)
{
    sketch_init(to);
    to->state = from->state;
    to->vertex_count = MIN(from->index_count, SKETCH_VERTICES) / 3 * 3;
    to->runs[to->run_count++] = (struct run){GL_TRIANGLES, 0, to->vertex_count};
    for (uint32_t i = 0; i < to->vertex_count; i++)
        to->vertices[i] = from->vertices[from->indices[i]];
}

/* Compares a picture with one that is drawn from arrays that were never seen before. */
static void assert_cache_changes_nothing(struct sketch *again, uint64_t unseen_version)
{
    easel_paint(&easel, again, &found);
    uint64_t version = again->version;
    again->version = unseen_version;
    easel_paint(&easel, again, &expected);
    again->version = version;
    assert_same_picture(&found, &expected);
}

static void earlier_frames_change_no_byte(void **state)
{
    (void)state;
    static const unsigned extras[] = {0, WITH_FLAT_SHADING, WITH_CLIP_PLANES,
                                      WITH_MIPMAPS | WITH_FOG | WITH_OFFSET,
                                      WITH_BLENDING | WITH_TESTS};
    struct sketch *again = &sketches[1];
    struct sketch *view = &sketches[2];
    struct dice dice = dice_seeded(3);
    for (unsigned round = 0; round < 20; round++) {
        unsigned features = WITH_MESH | WITH_LIGHTING | extras[round % COUNT_OF(extras)];
        sketch_randomize(round % 2 ? sketch : again, round, features);
        if (round % 2)
            drop_indices(again, sketch);
        for (unsigned frame = 0; frame < FRAMES; frame++) {
            sketch_randomize(view, below(&dice, 1000), features & ~WITH_MESH);
            again->state = view->state;
            assert_cache_changes_nothing(again, view->version);
        }
    }
}

static void every_style_gives_a_triangle_the_same_depths(void **state)
{
    (void)state;
    for (unsigned seed = 0; seed < 40; seed++) {
        static const unsigned kinds[] = {WITH_MESH, WITH_CLIP_PLANES, WITH_MESH | WITH_OFFSET,
                                         WITH_POINTS, WITH_LINES};
        sketch_randomize(sketch, seed, kinds[seed % COUNT_OF(kinds)]);
        easel_paint(&easel, sketch, &expected);

        /* The second pass blacks out each pixel at whose depth it arrives. */
        sketch->state.depth.func = GL_EQUAL;
        sketch->state.enabled[CAP_COLOR_LOGIC_OP] = sketch->state.enabled[CAP_LIGHTING] = true;
        sketch->state.color.logic_op = GL_CLEAR;
        easel_draw(&easel, sketch);
        easel_read(&easel, &found);
        for (size_t i = 0; i < PICTURE_PIXELS; i++)
            if (expected.color[i] != BACKGROUND_PIXEL)
                assert_int_equal(found.color[i], 0);
    }
}

/* A sheet of `side` squares each way that reaches past the picture, with its vertices shaken onto
 * multiples of `grain`, and each with a w of its own. */
static void make_sheet(struct dice *dice, unsigned side, float grain)
{
    sketch_init(sketch);
    float step = 320.0F / (float)side;
    for (unsigned i = 0; i < (side + 1) * (side + 1); i++) {
        const unsigned place[2] = {i % (side + 1), i / (side + 1)};
        float at[2];
        for (unsigned axis = 0; axis < 2; axis++) {
            float shake = between(dice, -0.1F, 0.1F);
            at[axis] = grain * (float)(int)((((float)place[axis] + shake) * step - 70) / grain);
        }
        struct sketch_vertex *vertex = sketch_add(sketch, GL_TRIANGLES, at[0], at[1], 0);
        for (unsigned c = 0, w = 1 << below(dice, 3); c < 4; c++)
            vertex->position[c] *= (float)w;
    }
    for (uint32_t i = 0; i < side * side; i++) {
        uint32_t at = i + i / side;
        const uint32_t square[6] = {at,    at + 1, at + side + 1, at + side + 1, at + side + 2,
                                    at + 1};
        memcpy(sketch->indices + 6 * i, square, sizeof square);
    }
    sketch->runs[0].count = sketch->index_count = 6 * side * side;
}

static void shared_edges_leave_no_crack_and_no_pixel_twice(void **state)
{
    (void)state;
    static const unsigned sides[] = {4, 11, 30, 80, 160};
    struct dice dice = dice_seeded(4);
    for (unsigned round = 0; round < 3 * COUNT_OF(sides); round++) {
        make_sheet(&dice, sides[round / 3], (float[]){0.5F, 0.25F, 0x1p-12F}[round % 3]);
        easel_paint(&easel, sketch, &found);
        for (size_t i = 0; i < PICTURE_PIXELS; i++)
            assert_int_equal(found.color[i], UINT32_MAX);

        sketch->state.enabled[CAP_STENCIL_TEST] = true;
        sketch->state.depth.func = GL_ALWAYS;
        for (unsigned side = FRONT; side <= BACK; side++)
            sketch->state.stencil.side[side].depth_pass = GL_INCR;
        easel_paint(&easel, sketch, &found);
        for (size_t i = 0; i < PICTURE_PIXELS; i++)
            assert_int_equal(found.stencil[i], background.stencil + 1);
    }
}

static void shared_edges_leave_no_crack_and_no_sample_twice(void **state)
{
    easel_change(&easel, EASEL_MULTISAMPLED);
    shared_edges_leave_no_crack_and_no_pixel_twice(state);
    easel_change(&easel, EASEL_WINDOW);
}

/* Black fragments are not shaded where they can add nothing, but they are with a secondary colour.
 */
static void adding_black_changes_what_it_should(void **state)
{
    (void)state;
    easel_change(&easel, EASEL_MULTISAMPLED);
    for (unsigned round = 0; round < 24; round++) {
        for (unsigned i = 0; i < LAYERS; i++) {
            struct gl_state *with = &sketches[i].state;
            sketch_randomize(&sketches[i], round * LAYERS + i / 2, i < 2 ? WITH_MESH : 0);
            with->depth.func = GL_LEQUAL;
            with->enabled[CAP_BLEND] = with->enabled[CAP_ALPHA_TEST] = i % 2 || i == 4;
            with->color.destination_rgb = with->color.destination_alpha = GL_ONE;
            with->color.alpha_func = GL_GREATER;
            with->color.alpha_ref = 0.3F;
            for (uint32_t k = 0; k < sketches[i].vertex_count; k++) {
                struct sketch_vertex *vertex = &sketches[i].vertices[k];
                memset(vertex->secondary_color, 0, sizeof vertex->secondary_color);
                if (with->enabled[CAP_BLEND] && k % 16)
                    memset(vertex->color, 0, sizeof(float[3]));
                else if (round % 2)
                    vertex->color[3] = 1;
            }
        }
        paint_layers(&easel, false, &found);
        for (unsigned i = 0; i < LAYERS; i++)
            sketches[i].state.enabled[CAP_COLOR_SUM] = true;
        paint_layers(&easel, false, &expected);
        assert_same_picture(&found, &expected);
    }
    easel_change(&easel, EASEL_WINDOW);
}

/* A black triangle of a mesh that is drawn again is dropped, unless something came between that
 * lets it change a sample. With a secondary colour it never is. */
static void a_repeated_black_triangle_is_dropped_only_if_it_changes_nothing(void **state)
{
    (void)state;
    struct sketch *between = &sketches[1];
    easel_change(&easel, EASEL_MULTISAMPLED);
    for (unsigned round = 0; round < 24; round++) {
        sketch_randomize(sketch, round, WITH_MESH);
        sketch_randomize(between, round, round % 3 ? 0 : WITH_BLENDING);
        between->state.depth.func = round % 4 ? GL_LEQUAL : GL_ALWAYS;
        for (uint32_t i = 0; i < between->vertex_count && round % 2; i++)
            between->vertices[i].color[3] = 1;
        for (uint32_t i = 0; i < sketch->vertex_count; i++) {
            memcpy(sketch->vertices[i].color,
                   (float[]){i % 9 ? 0 : 0.4F, 0, 0, round == 5 ? 0.3F : 1}, sizeof(float[4]));
            memset(sketch->vertices[i].secondary_color, 0, sizeof(float[3]));
        }
        struct gl_state *with = &sketch->state;
        with->depth.func = GL_LEQUAL;
        with->color.destination_rgb = with->color.destination_alpha = GL_ONE;
        for (unsigned frame = 0; frame < 3; frame++) {
            with->enabled[CAP_COLOR_SUM] = frame == 0;
            with->enabled[CAP_BLEND] = false;
            easel_clear(&easel);
            easel_draw(&easel, sketch);
            if (round == 7)
                easel_clear(&easel);
            easel_draw(&easel, between);
            with->enabled[CAP_BLEND] = true;
            easel_draw(&easel, sketch);
            easel_read(&easel, frame ? &found : &expected);
        }
        assert_same_picture(&found, &expected);
    }
    easel_change(&easel, EASEL_WINDOW);
}

/* Triangles of all sizes lie in one plane, so that only their order decides a pixel. */
static void make_pile(struct dice *dice, float least_size, float greatest_size)
{
    sketch_init(sketch);
    for (unsigned i = 0; i < SKETCH_VERTICES / 3; i++) {
        float size = i % 50 ? between(dice, least_size, greatest_size) : 60;
        float x = between(dice, 0, SKETCH_SIDE);
        float y = between(dice, 0, SKETCH_SIDE);
        for (unsigned k = 0; k < 3; k++) {
            struct sketch_vertex *vertex =
                sketch_add(sketch, GL_TRIANGLES, k == 1 ? x + size : x, k == 2 ? y + size : y, 0);
            vertex->color[0] = between(dice, 0, 1);
            vertex->color[3] = between(dice, 0, 1);
        }
    }
}

/* A stencil test, which passes always, has them drawn one by one. Without it they are sorted, and
 * the last piles need so much memory that they are drawn in several rounds. */
static void equal_depths_are_settled_in_the_order_of_drawing(void **state)
{
    (void)state;
    struct dice dice = dice_seeded(5);
    for (unsigned round = 0; round < 4; round++) {
        make_pile(&dice, round < 2 ? 1 : 15, round < 2 ? 9 : 16);
        sketch->state.depth.func = round % 2 ? GL_LESS : GL_LEQUAL;
        sketch->state.enabled[CAP_STENCIL_TEST] = true;
        easel_paint(&easel, sketch, &expected);
        sketch->state.enabled[CAP_STENCIL_TEST] = false;
        for (unsigned frame = 0; frame < FRAMES; frame++) {
            easel_clear(&easel);
            for (unsigned copy = 0; copy < (frame + 1 < FRAMES ? 1 : 3); copy++)
                easel_draw(&easel, sketch);
            easel_read(&easel, &found);
            assert_same_picture(&found, &expected);
        }
    }
}

/* The stencil test keeps large polygons from being sorted, or dropped whole behind others. */
static void hidden_polygons_are_dropped_only_where_they_would_not_show(void **state)
{
    (void)state;
    for (unsigned round = 0; round < 30; round++) {
        for (unsigned i = 0; i < LAYERS; i++)
            sketch_randomize(&sketches[i], round * LAYERS + i,
                             i == 4 ? WITH_BLENDING : WITH_OFFSET);
        paint_layers(&easel, false, &found);
        for (unsigned i = 0; i < LAYERS; i++)
            sketches[i].state.enabled[CAP_STENCIL_TEST] = true;
        paint_layers(&easel, false, &expected);
        assert_same_picture(&found, &expected);
    }
}

/* It may lie far from the origin, where rounding is coarse. */
static void make_torus(unsigned around, unsigned across, float offset)
{
    sketch_init(sketch);
    for (unsigned i = 0; i < around * across; i++) {
        unsigned ring = i / across;
        unsigned next = (i + 1) % across;
        float u = 2 * (float)M_PI * (float)ring / (float)around;
        float v = 2 * (float)M_PI * (float)(i % across) / (float)across;
        float reach = 1 + 0.4F * cosf(v);
        sketch_add(sketch, GL_TRIANGLES, reach * cosf(u) + offset, reach * sinf(u), 0.4F * sinf(v))
            ->color[0] = (float)(i % 7) / 7;
        uint32_t beside = (ring + 1) % around * across;
        const uint32_t square[6] = {i, beside + i % across, beside + next,
                                    i, beside + next,       ring * across + next};
        memcpy(sketch->indices + 6 * i, square, sizeof square);
    }
    sketch->runs[0].count = sketch->index_count = 6 * around * across;
}

static void passing_over_hidden_meshlets_changes_no_byte(void **state)
{
    (void)state;
    struct sketch *view = &sketches[1];
    struct dice dice = dice_seeded(6);
    for (unsigned round = 0; round < 3; round++) {
        float offset = round == 2 ? 3000 : 0;
        make_torus(round == 1 ? 2000 : 256, round == 1 ? 16 : 128, offset);
        for (unsigned frame = 0; frame < 30; frame++) {
            sketch_randomize(view, frame, frame % 4 ? 0 : WITH_CLIP_PLANES);
            struct gl_state *with = memcpy(&sketch->state, &view->state, sizeof view->state);
            float scale = powf(2, between(&dice, -4, 1));
            for (unsigned i = 0; i < 12; i++)
                with->modelview[i] *= scale;
            for (unsigned i = 0; i < 3; i++)
                with->modelview[12 + i] -= with->modelview[i] * offset;
            /* Counting shows even a triangle that is behind others. */
            with->enabled[CAP_CULL_FACE] = true;
            with->enabled[CAP_STENCIL_TEST] = frame % 2;
            for (unsigned side = FRONT; side <= BACK; side++)
                with->stencil.side[side].depth_pass = with->stencil.side[side].depth_fail = GL_INCR;
            assert_cache_changes_nothing(sketch, view->version);
        }
    }
}

/* A flat sheet faces away, but is squashed until snapping turns some of its triangles over. */
static void a_meshlet_is_kept_if_snapping_may_turn_a_triangle(void **state)
{
    (void)state;
    struct dice dice = dice_seeded(7);
    make_sheet(&dice, 160, 0x1p-12F);
    for (uint32_t i = 0; i < sketch->vertex_count; i++)
        for (unsigned c = 0; c < 4; c++)
            sketch->vertices[i].position[c] /= sketch->vertices[i].position[3];
    for (uint32_t *second = sketch->indices + 3; second < sketch->indices + sketch->index_count;
         second += 6)
        memcpy(second, (uint32_t[3]){second[2], second[1], second[0]}, sizeof(uint32_t[3]));
    sketch->state.enabled[CAP_CULL_FACE] = true;
    sketch->state.polygon.cull_face = GL_FRONT;
    float *modelview = sketch->state.modelview;
    modelview[0] = 0.5F;
    modelview[10] = 0.001F;
    modelview[12] = 50;
    unsigned turned = 0;
    for (unsigned frame = 0; frame < 12; frame++) {
        modelview[1] = between(&dice, 0.1, 0.4);
        modelview[5] = between(&dice, 0.001, 0.003);
        modelview[13] = between(&dice, 50, 60);
        sketch_init(&sketches[1]);
        assert_cache_changes_nothing(sketch, sketches[1].version);
        for (size_t i = 0; i < PICTURE_PIXELS; i++)
            turned += found.color[i] != BACKGROUND_PIXEL;
    }
    assert_true(turned > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blending_is_left_out_only_where_it_changes_nothing),
        cmocka_unit_test(the_thread_count_changes_no_byte),
        cmocka_unit_test(earlier_frames_change_no_byte),
        cmocka_unit_test(every_style_gives_a_triangle_the_same_depths),
        cmocka_unit_test(shared_edges_leave_no_crack_and_no_pixel_twice),
        cmocka_unit_test(shared_edges_leave_no_crack_and_no_sample_twice),
        cmocka_unit_test(adding_black_changes_what_it_should),
        cmocka_unit_test(a_repeated_black_triangle_is_dropped_only_if_it_changes_nothing),
        cmocka_unit_test(equal_depths_are_settled_in_the_order_of_drawing),
        cmocka_unit_test(hidden_polygons_are_dropped_only_where_they_would_not_show),
        cmocka_unit_test(passing_over_hidden_meshlets_changes_no_byte),
        cmocka_unit_test(a_meshlet_is_kept_if_snapping_may_turn_a_triangle),
    };
    easel_init(&easel, 1, NULL);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    easel_destroy(&easel);
    return failures;
}
