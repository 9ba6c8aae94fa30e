/* Passes wait, are dropped, and leave shadow maps undrawn, and none of that may show. Each test
 * runs the same commands on two pipelines, of which one finishes everything at once. */
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include "server/native/storage/storage.h"
#include "tests/native/easel.h"

#include <cmocka.h>

enum {
    COLORS = 20, /* More than may have passes waiting. */
    DEPTHS = 2,
    SKETCHES = 8,
    MAP_SIDE = 1200,
    ALL_BUFFERS = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT,
};

static const struct box whole = {0, 0, SKETCH_SIDE, SKETCH_SIDE};
static const struct sampler nearest = {.min_filter = GL_NEAREST,
                                       .mag_filter = GL_NEAREST,
                                       .wrap = {GL_REPEAT, GL_REPEAT},
                                       .depth_mode = GL_INTENSITY};
static struct sketch sketches[SKETCHES];
static struct easel easels[2];
static struct picture pictures[2];

static struct image *new_image(struct native *native, enum image_format format, uint32_t side,
                               uint32_t samples)
{
    GLenum base = format == IMAGE_RGBA8 ? GL_RGBA : GL_DEPTH_STENCIL;
    return image_new(native, &(struct image_info){format, base, false, side, side, 1, samples});
}

static struct texture_view *view_of(struct image *image, const struct sampler *sampler)
{
    struct texture_view *view = view_new(TARGET_2D, sampler);
    counted_retain(image);
    view->image[0][0] = image;
    view->level_count = 1;
    return view;
}

static struct box random_box(struct dice *dice)
{
    if (below(dice, 2))
        return whole;
    return box_within(whole, below(dice, 100), below(dice, 100), 1 + below(dice, 200),
                      1 + below(dice, 200));
}

static void clear_box(struct native *native, const struct render_target *target, struct box box,
                      GLbitfield buffers, float value)
{
    struct gl_state state;
    state_init(&state);
    state.enabled[CAP_SCISSOR_TEST] = true;
    memcpy(state.viewport.scissor,
           (GLint[]){box.left, box.bottom, box.right - box.left, box.top - box.bottom},
           sizeof state.viewport.scissor);
    state.depth.clear = state.color.clear[1] = state.color.clear[3] = value;
    state.stencil.clear = (GLint)(3 * value);
    native_clear(native,
                 &(struct native_setup){.target = *target, .state = &state, .changed = PART_ALL},
                 buffers);
}

/* Does one random thing, and returns a hash of what that read. */
static uint64_t take_step(struct native *native, struct image **images, unsigned colors,
                          struct dice *dice)
{
    static uint32_t words[PICTURE_PIXELS];
    struct image *color = images[DEPTHS + below(dice, colors)];
    struct image *other = images[below(dice, DEPTHS + colors)];
    const struct render_target target = {below(dice, 8) ? color : NULL,
                                         images[!below(dice, 4)],
                                         0,
                                         SKETCH_SIDE,
                                         SKETCH_SIDE,
                                         true,
                                         true,
                                         false};
    struct box box = random_box(dice);
    unsigned choice = below(dice, 12);
    uint64_t hash = 0;
    if (choice < 6) {
        const struct sketch *sketch = &sketches[below(dice, SKETCHES)];
        struct texture_view *view = choice < 3 ? view_of(other, &nearest) : NULL;
        sketch_draw(
            native,
            &(struct native_setup){
                .target = target, .state = &sketch->state, .changed = PART_ALL, .textures = {view}},
            sketch);
        counted_release(view);
    } else if (choice < 9) {
        GLbitfield buffers = ONE_OF(dice, ALL_BUFFERS, ALL_BUFFERS & ~GL_STENCIL_BUFFER_BIT,
                                    GL_COLOR_BUFFER_BIT, GL_DEPTH_BUFFER_BIT);
        clear_box(native, &target, box, buffers, between(dice, 0.7F, 1));
    } else if (choice == 9) {
        struct image *to = image_has_depth(other) ? images[other == images[0]] : color;
        if (to != other)
            image_copy(to, below(dice, 4) ? box.left : 0, box.bottom, other, box, ALL_BUFFERS);
    } else if (choice == 10) {
        for (uint32_t i = 0, first = below(dice, 1000); i < PICTURE_PIXELS; i++)
            words[i] = (first + i) * 0x9e3779b1U;
        image_write(other, box, 0, ALL_BUFFERS, words, 4 * SKETCH_SIDE);
    } else {
        image_read(other, box, 0, RESOLVED, words, 4 * (box.right - box.left));
        for (int32_t i = 0; i < box_area(box); i++)
            hash = hash * 31 + words[i];
    }
    return hash;
}

static void waiting_changes_no_byte(void **state)
{
    (void)state;
    for (unsigned round = 0; round < 12; round++) {
        struct image *images[2][DEPTHS + COLORS];
        struct dice dice[2] = {dice_seeded(round), dice_seeded(round)};
        unsigned colors = round % 4 ? 1 + round % 4 : COLORS;
        for (unsigned i = 0; i < SKETCHES; i++)
            sketch_randomize(
                &sketches[i], round * SKETCHES + i,
                (unsigned[]){0, WITH_TESTS, WITH_BLENDING, i < 4 ? WITH_MESH : 0}[i % 4]);
        for (unsigned i = 0; i < 2 * (DEPTHS + colors); i++)
            images[i % 2][i / 2] =
                new_image(easels[i % 2].native,
                          i / 2 < DEPTHS ? IMAGE_DEPTH24_STENCIL8 : IMAGE_RGBA8, SKETCH_SIDE, 1);
        for (unsigned step = 0; step < 150; step++) {
            assert_int_equal(take_step(easels[0].native, images[0], colors, &dice[0]),
                             take_step(easels[1].native, images[1], colors, &dice[1]));
            for (unsigned i = 0; i < DEPTHS + colors; i++)
                image_finish(images[1][i]);
        }
        for (unsigned i = 0; i < DEPTHS + colors; i++) {
            for (unsigned k = 0; k < 2; k++) {
                image_read(images[k][i], whole, 0, RESOLVED, pictures[k].color, 4 * SKETCH_SIDE);
                counted_release(images[k][i]);
            }
            assert_memory_equal(pictures[0].color, pictures[1].color, sizeof pictures[0].color);
        }
    }
}

static bool was_ever_drawn(const struct image *image)
{
    for (size_t i = 0; i < (size_t)image->columns * image->rows; i++)
        if (image->tiles[i].main.words)
            return true;
    return false;
}

static void a_frame_that_a_clear_overwrites_is_never_drawn(void **state)
{
    (void)state;
    struct easel *easel = &easels[0];
    easel_change(easel, EASEL_WINDOW);
    sketch_randomize(sketches, 1, WITH_MESH);
    sketches->state.enabled[CAP_SCISSOR_TEST] = true;
    memcpy(sketches->state.viewport.scissor, (GLint[]){0, 0, 128, 128}, sizeof(GLint[4]));
    for (unsigned frame = 0; frame < 4; frame++) {
        easel_draw(easel, sketches);
        clear_box(easel->native, &easel->target, (struct box){0, 0, 128, 128}, GL_COLOR_BUFFER_BIT,
                  1);
        clear_box(easel->native, &easel->target, (struct box){0, 0, 128, 128}, GL_DEPTH_BUFFER_BIT,
                  1);
    }
    easel_read(easel, pictures);
    assert_false(was_ever_drawn(easel->target.color));
    assert_int_equal(pictures->color[0], 0xff00ff00);
    easel_draw(easel, sketches);
    easel_read(easel, pictures);
    assert_true(was_ever_drawn(easel->target.color));
}

/* The last sketch looks the others up, and its coordinates are those of the first's own vertices in
 * the map if it `hugs` them, where every rounding shows. */
static void make_shadow_scene(unsigned seed, bool reversed, bool hugs)
{
    static const unsigned kinds[] = {WITH_MESH | WITH_OFFSET, WITH_CLIP_PLANES,
                                     WITH_MESH | WITH_CLIP_PLANES};
    for (unsigned i = 0; i < 3; i++) {
        struct gl_state *state = &sketches[i].state;
        sketch_randomize(&sketches[i], 3 * seed + i, kinds[(i + seed) % 3]);
        state->viewport.box[2] = state->viewport.box[3] = MAP_SIDE;
        state->viewport.box[0] = state->viewport.box[1] = 0;
        state->polygon.offset_units /= 2500;
        state->depth.func = reversed ? GL_GEQUAL : GL_LESS;
        state->enabled[CAP_SCISSOR_TEST] = i == 2;
        memcpy(state->viewport.scissor, (GLint[]){333, 100, 501, 900}, sizeof(GLint[4]));
    }
    struct sketch *receiver = &sketches[3];
    sketch_randomize(receiver, hugs ? 3 * seed : seed, hugs ? kinds[seed % 3] : 0);
    if (!hugs)
        return;
    struct texture_unit *unit = receiver->state.unit;
    for (unsigned c = 0; c < 4; c++) {
        unit->gen[c] = (struct texgen){.enabled = true, .mode = GL_EYE_LINEAR};
        for (unsigned k = 0; k < 4; k++)
            unit->gen[c].eye_plane[k] =
                (receiver->state.projection[4 * k + c] + receiver->state.projection[4 * k + 3]) / 2;
    }
}

static void an_undrawn_shadow_map_gives_the_drawn_one_s_answers(void **state)
{
    (void)state;
    struct dice dice = dice_seeded(9);
    size_t shadowed = 0;
    for (unsigned round = 0; round < 36; round++) {
        bool reversed = below(&dice, 2);
        enum image_format format = ONE_OF(&dice, IMAGE_DEPTH24_STENCIL8, IMAGE_DEPTH32F_STENCIL8);
        struct sampler sampler = nearest;
        sampler.compare_mode = GL_COMPARE_R_TO_TEXTURE;
        sampler.compare_func = ONE_OF(&dice, GL_LESS, GL_LEQUAL, GL_GREATER, GL_GEQUAL);
        sampler.min_filter = sampler.mag_filter = round % 3 ? GL_NEAREST : GL_LINEAR;
        sampler.wrap[0] = sampler.wrap[1] =
            ONE_OF(&dice, GL_CLAMP_TO_EDGE, GL_CLAMP, GL_REPEAT, GL_CLAMP_TO_BORDER);
        make_shadow_scene(round, reversed, round % 4);
        for (unsigned k = 0; k < 2; k++) {
            struct easel *easel = &easels[k];
            struct image *map = new_image(easel->native, format, MAP_SIDE, 1);
            struct native_setup setup = {
                .target = {NULL, map, 0, MAP_SIDE, MAP_SIDE, true, false, false},
                .changed = PART_ALL};
            easel_change(easel, round % 2 ? EASEL_MULTISAMPLED : EASEL_WINDOW);
            /* The second time there are meshes. */
            for (unsigned frame = 0; frame <= round % 2; frame++) {
                image_finish(easel->target.color);
                clear_box(easel->native, &setup.target, image_box(map), GL_DEPTH_BUFFER_BIT,
                          !reversed);
                for (unsigned i = 0; i < 3; i++) {
                    setup.state = &sketches[i].state;
                    sketch_draw(easel->native, &setup, &sketches[i]);
                }
            }
            if (k)
                image_finish(map);
            setup = (struct native_setup){.target = easel->target,
                                          .state = &sketches[3].state,
                                          .changed = PART_ALL,
                                          .textures = {view_of(map, &sampler)}};
            sketch_draw(easel->native, &setup, &sketches[3]);
            easel_read(easel, &pictures[k]);
            assert_true(k || !was_ever_drawn(map));
            counted_release(setup.textures[0]);
            counted_release(map);
        }
        assert_same_picture(&pictures[0], &pictures[1]);
        for (size_t i = 0; i < PICTURE_PIXELS; i++)
            shadowed += pictures->color[i] == 0;
    }
    assert_true(shadowed > PICTURE_PIXELS / 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(waiting_changes_no_byte),
        cmocka_unit_test(a_frame_that_a_clear_overwrites_is_never_drawn),
        cmocka_unit_test(an_undrawn_shadow_map_gives_the_drawn_one_s_answers),
    };
    easel_init(&easels[0], 3, NULL);
    easel_init(&easels[1], 1, "baseline");
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    easel_destroy(&easels[0]);
    easel_destroy(&easels[1]);
    return failures;
}
