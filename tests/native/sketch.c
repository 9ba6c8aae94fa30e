#include "tests/native/sketch.h"

#include <math.h>
#include <string.h>

#include "proto/state/matrix.h"

unsigned random_features(struct dice *dice)
{
    unsigned half = below(dice, ALL_FEATURES + 1);
    return half & below(dice, ALL_FEATURES + 1);
}

void sketch_init(struct sketch *sketch)
{
    static uint64_t versions;
    sketch->version = ++versions;
    state_init(&sketch->state);
    for (unsigned unit = 0; unit < SKETCH_TEXTURES; unit++)
        sketch->texture[unit].level_count = 0;
    sketch->run_count = sketch->vertex_count = sketch->index_count = 0;
    sketch->state.enabled[CAP_DEPTH_TEST] = true;
    sketch->state.viewport.box[2] = sketch->state.viewport.box[3] = 256;
    matrix_ortho(sketch->state.projection, (double[]){0, 256, 0, 256, 1, -1});
}

struct sketch_vertex *sketch_add(struct sketch *sketch, GLenum mode, float x, float y, float z)
{
    if (!sketch->run_count || sketch->runs[sketch->run_count - 1].mode != mode)
        sketch->runs[sketch->run_count++] = (struct run){mode, sketch->vertex_count, 0};
    sketch->runs[sketch->run_count - 1].count++;
    struct sketch_vertex *vertex = &sketch->vertices[sketch->vertex_count++];
    *vertex = (struct sketch_vertex){.position = {x, y, z, 1},
                                     .normal = {0, 0, 1},
                                     .color = {1, 1, 1, 1},
                                     .edge_flag = 1,
                                     .texcoord = {{0, 0, 0, 1}, {0, 0, 0, 1}}};
    return vertex;
}

static void add_random(struct sketch *sketch, struct dice *dice, GLenum mode, const float at[3])
{
    struct sketch_vertex *vertex = sketch_add(sketch, mode, at[0], at[1], at[2]);
    random_fill(dice, vertex->normal, 3, -1, 1);
    random_fill(dice, vertex->color, 4, 0, 1);
    random_fill(dice, vertex->secondary_color, 3, 0, 0.5F);
    vertex->fog = between(dice, -1, 5);
    /* Mesa wrongly heeds the flags of strips and fans. */
    if (!below(dice, 4) && (mode == GL_TRIANGLES || mode == GL_QUADS || mode == GL_POLYGON))
        vertex->edge_flag = 0;
    for (unsigned unit = 0; unit < SKETCH_TEXTURES; unit++) {
        random_fill(dice, vertex->texcoord[unit], 3, -1, 2);
        vertex->texcoord[unit][3] = between(dice, 0.8F, 1.2F);
    }
}

static void make_runs(struct sketch *sketch, struct dice *dice, unsigned features)
{
    for (unsigned run = 0; run < 4; run++) {
        GLenum mode = GL_TRIANGLES + below(dice, 6);
        if (features & WITH_LINES)
            mode = GL_LINES + below(dice, 3);
        else if (features & WITH_POINTS)
            mode = GL_POINTS;
        for (unsigned count = 3 + below(dice, mode < GL_TRIANGLES ? 40 : 6); count--;) {
            float at[3];
            random_fill(dice, at, 3, -1.6F, 1.6F);
            for (unsigned axis = 0; features & WITH_WHOLE_PIXELS && axis < 2; axis++)
                at[axis] = 20.5F * (float)(1 + below(dice, 9));
            at[2] /= features & WITH_WHOLE_PIXELS ? 2 : 1;
            add_random(sketch, dice, mode, at);
        }
    }
}

/* A wavy sheet that folds over itself. Its squares grow from one corner to the other. */
static void make_mesh(struct sketch *sketch, struct dice *dice)
{
    unsigned side = 12 + below(dice, 100);
    for (unsigned row = 0; row < side; row++) {
        for (unsigned column = 0; column < side; column++) {
            float u = powf((float)column / (float)side, 2);
            float v = powf((float)row / (float)side, 2);
            add_random(sketch, dice, GL_TRIANGLES,
                       (float[]){2 * u - 1, 2 * v - 1, 0.4F * sinf(9 * u) * cosf(7 * v)});
            if (row % 8)
                sketch->vertices[sketch->vertex_count - 1].color[3] = column < side / 2 ? 1 : 0.25F;
        }
    }
    for (uint32_t at = 0; at + side + 1 < side * side; at++) {
        const uint32_t square[6] = {at, at + 1, at + side, at + 1, at + side + 1, at + side};
        for (unsigned i = 0; i < 6 && (at + 1) % side; i++)
            sketch->indices[sketch->index_count++] = square[i];
    }
    sketch->runs[0].count = sketch->index_count;
}

static void make_view(struct gl_state *state, struct dice *dice)
{
    float axis[3];
    random_fill(dice, axis, 3, -1, 1);
    matrix_rotation(state->modelview, between(dice, 0, 360), axis[0], axis[1], axis[2]);
    float stretch = between(dice, 0.7F, 1.3F) * (coin(dice) ? 1.0F : -1.0F);
    for (unsigned i = 0; i < 3; i++)
        state->modelview[i] *= stretch;
    state->modelview[14] = between(dice, -4, -2);
    matrix_frustum(state->projection, (double[]){-0.6, 0.6, -0.6, 0.6, 1, 5});
    for (unsigned i = 0; i < 2; i++) {
        state->viewport.box[i] = (GLint)below(dice, 30) - 15;
        state->viewport.box[2 + i] = SKETCH_SIDE - 10 + (GLint)below(dice, 30);
    }
    state->enabled[CAP_CULL_FACE] = !below(dice, 3);
    state->polygon.cull_face = ONE_OF(dice, GL_FRONT, GL_BACK);
    state->polygon.front_face = ONE_OF(dice, GL_CW, GL_CCW);
    state->depth.func = ONE_OF(dice, GL_LESS, GL_LEQUAL);
}

/* It keeps clear of the cases in which Mesa's lighting is wrong. */
static void make_lighting(struct gl_state *state, struct dice *dice)
{
    state->enabled[CAP_LIGHTING] = true;
    state->enabled[ONE_OF(dice, CAP_NORMALIZE, CAP_NORMALIZE, CAP_RESCALE_NORMAL)] = true;
    state->enabled[CAP_COLOR_MATERIAL] = coin(dice);
    state->lighting.color_material_face = ONE_OF(dice, GL_FRONT, GL_FRONT_AND_BACK);
    state->lighting.color_material_mode =
        ONE_OF(dice, GL_EMISSION, GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_AMBIENT_AND_DIFFUSE);
    state->lighting.local_viewer = coin(dice);
    state->lighting.two_side = coin(dice);
    for (unsigned side = FRONT; side <= BACK; side++) {
        for (unsigned property = 0; property < MATERIAL_SHININESS; property++)
            random_fill(dice, state->material[side][property], 4, 0,
                        property == MATERIAL_EMISSION ? 0.2F : 1);
        state->material[side][MATERIAL_SHININESS][0] = between(dice, 1, 60);
    }
    for (unsigned i = 0; i < LIGHT_COUNT; i++) {
        struct light *light = &state->light[i];
        state->enabled[CAP_LIGHT0 + i] = coin(dice);
        random_fill(dice, light->ambient, 3, 0, 0.1F);
        random_fill(dice, light->diffuse, 3, 0, 0.6F);
        random_fill(dice, light->specular, 3, 0, 0.6F);
        random_fill(dice, light->position, 3, -3, 3);
        light->position[3] = below(dice, 3) ? 1 : 0;
        random_fill(dice, light->spot_direction, 2, -1, 1);
        light->spot_cutoff = light->position[3] && coin(dice) ? between(dice, 30, 90) : 180;
        light->spot_exponent = between(dice, 0, 6);
        light->linear_attenuation = between(dice, 0, 0.1F);
        light->quadratic_attenuation = between(dice, 0, 0.05F);
    }
}

static GLenum random_factor(struct dice *dice)
{
    return ONE_OF(dice, GL_ZERO, GL_ONE, GL_SRC_COLOR + below(dice, 8),
                  GL_SRC_COLOR + below(dice, 8), GL_CONSTANT_COLOR + below(dice, 4));
}

static void make_blending(struct color_buffer *color, struct dice *dice)
{
    color->source_rgb = below(dice, 8) ? random_factor(dice) : GL_SRC_ALPHA_SATURATE;
    color->source_alpha = random_factor(dice);
    color->destination_rgb = random_factor(dice);
    color->destination_alpha = random_factor(dice);
    color->equation_rgb = ONE_OF(dice, GL_FUNC_ADD, GL_FUNC_ADD, GL_FUNC_SUBTRACT,
                                 GL_FUNC_REVERSE_SUBTRACT, GL_MIN, GL_MAX);
    color->equation_alpha = ONE_OF(dice, GL_FUNC_ADD, color->equation_rgb);
    random_fill(dice, color->blend_color, 4, 0, 1);
}

static GLenum random_stencil_operation(struct dice *dice)
{
    return ONE_OF(dice, GL_KEEP, GL_ZERO, GL_REPLACE, GL_INCR, GL_DECR, GL_INVERT, GL_INCR_WRAP,
                  GL_DECR_WRAP);
}

static void make_tests(struct gl_state *state, struct dice *dice)
{
    state->enabled[CAP_ALPHA_TEST] = coin(dice);
    state->color.alpha_func = GL_NEVER + below(dice, 8);
    state->color.alpha_ref = between(dice, 0, 1);
    state->enabled[CAP_DEPTH_TEST] = below(dice, 4);
    state->depth.func = GL_NEVER + below(dice, 8);
    state->depth.mask = below(dice, 4);
    random_fill(dice, state->viewport.depth_range, 2, 0, 1);
    state->enabled[CAP_SCISSOR_TEST] = coin(dice);
    state->enabled[CAP_STENCIL_TEST] = coin(dice);
    for (unsigned i = 0; i < 4; i++) {
        state->viewport.scissor[i] = (GLint)below(dice, 90) + (i < 2 ? -20 : 80);
        state->color.mask[i] = below(dice, 5);
    }
    for (struct stencil_side *side = state->stencil.side; side <= &state->stencil.side[BACK];
         side++) {
        side->func = GL_NEVER + below(dice, 8);
        side->ref = (GLint)below(dice, 4);
        side->value_mask = ONE_OF(dice, 0xff, 3, 1);
        side->write_mask = ONE_OF(dice, 0xff, 0xff, 0x0f);
        side->fail = random_stencil_operation(dice);
        side->depth_fail = random_stencil_operation(dice);
        side->depth_pass = random_stencil_operation(dice);
    }
}

static void make_rasterization(struct gl_state *state, struct dice *dice, unsigned features)
{
    state->line.width = coin(dice) ? 1 : between(dice, 0.5F, 7);
    state->point.size = below(dice, 4) ? between(dice, 0.5F, 12) : 1;
    state->enabled[CAP_LINE_SMOOTH] = state->enabled[CAP_POINT_SMOOTH] = features & WITH_SMOOTHING;
    state->lighting.shade_model = features & WITH_FLAT_SHADING ? GL_FLAT : GL_SMOOTH;
    for (unsigned side = FRONT; features & WITH_POLYGON_MODES && side <= BACK; side++)
        state->polygon.mode[side] = ONE_OF(dice, GL_POINT, GL_LINE, GL_LINE, GL_FILL);
    for (unsigned i = 0; features & WITH_CLIP_PLANES && i < CLIP_PLANE_COUNT; i++) {
        state->enabled[CAP_CLIP_PLANE0 + i] = !below(dice, 3);
        random_fill(dice, state->clip_plane[i], 3, -1, 1);
        state->clip_plane[i][3] = 3 * state->clip_plane[i][2] + 0.5F;
    }
    for (unsigned i = 0; features & WITH_OFFSET && i < 3; i++)
        state->enabled[CAP_POLYGON_OFFSET_FILL + i] = true;
    state->polygon.offset_factor = coin(dice) ? between(dice, -2, 2) : 0;
    state->polygon.offset_units = between(dice, -5000, 5000);
}

static void make_stipples(struct gl_state *state, struct dice *dice)
{
    state->enabled[CAP_LINE_STIPPLE] = state->enabled[CAP_POLYGON_STIPPLE] = true;
    state->line.stipple_pattern = (GLint)below(dice, 1 << 16);
    state->line.stipple_repeat = ONE_OF(dice, 1, 2, 7);
    for (size_t row = 0; row < COUNT_OF(state->polygon_stipple); row++)
        state->polygon_stipple[row] = below(dice, UINT32_MAX);
}

static void make_points(struct gl_state *state, struct dice *dice, unsigned features)
{
    if (features & WITH_SPRITES) {
        state->enabled[CAP_POINT_SPRITE] = true;
        state->point.sprite_origin = ONE_OF(dice, GL_LOWER_LEFT, GL_UPPER_LEFT);
        state->unit[0].coord_replace = true;
        state->unit[1].coord_replace = coin(dice);
    }
    if (features & WITH_ATTENUATION) {
        random_fill(dice, state->point.attenuation, 3, 0, 0.05F);
        state->point.size_min = between(dice, 0, 4);
        state->point.size_max = between(dice, 10, 30);
    }
}

static void make_fog(struct fog *fog, struct dice *dice)
{
    fog->mode = ONE_OF(dice, GL_LINEAR, GL_EXP, GL_EXP2);
    fog->source = ONE_OF(dice, GL_FRAGMENT_DEPTH, GL_FRAGMENT_DEPTH, GL_FOG_COORD);
    random_fill(dice, fog->color, 4, 0, 1);
    fog->density = between(dice, 0, 0.6F);
    fog->start = between(dice, 0, 3);
    fog->end = between(dice, 3, 6);
}

static void make_clip_control(struct gl_state *state, struct dice *dice)
{
    state->viewport.clip_origin = ONE_OF(dice, GL_LOWER_LEFT, GL_UPPER_LEFT);
    state->viewport.clip_depth = ONE_OF(dice, GL_NEGATIVE_ONE_TO_ONE, GL_ZERO_TO_ONE);
    state->depth.func = ONE_OF(dice, GL_GREATER, GL_GEQUAL);
    state->viewport.depth_range[0] = 0.8F;
}

void sketch_randomize(struct sketch *sketch, uint32_t seed, unsigned features)
{
    struct gl_state *state = &sketch->state;
    struct dice dice = dice_seeded(seed * 65537 + features);
    sketch_init(sketch);
    if (features & WITH_MESH)
        make_mesh(sketch, &dice);
    else
        make_runs(sketch, &dice, features);
    if (!(features & WITH_WHOLE_PIXELS) || features & WITH_MESH)
        make_view(state, &dice);
    make_rasterization(state, &dice, features);
    if (features & WITH_LIGHTING)
        make_lighting(state, &dice);
    if (features & WITH_ANY_TEXTURES)
        sketch_randomize_textures(sketch, &dice, features);
    if (features & WITH_TESTS)
        make_tests(state, &dice);
    if (features & WITH_CUBE_MAPS)
        state->enabled[CAP_TEXTURE_CUBE_MAP_SEAMLESS] = coin(&dice);
    if (features & WITH_SAMPLE_MODES) {
        state->enabled[CAP_MULTISAMPLE] = below(&dice, 4);
        state->enabled[ONE_OF(&dice, CAP_SAMPLE_ALPHA_TO_COVERAGE, CAP_SAMPLE_COVERAGE)] = true;
        state->multisample.coverage = between(&dice, 0, 1);
        state->multisample.invert = coin(&dice);
    }
    if (features & WITH_CLIP_CONTROL)
        make_clip_control(state, &dice);
    if (features & WITH_STIPPLES)
        make_stipples(state, &dice);
    make_points(state, &dice, features);
    make_fog(&state->fog, &dice);
    make_blending(&state->color, &dice);
    state->color.logic_op = GL_CLEAR + below(&dice, 16);
    state->enabled[CAP_FOG] = features & WITH_FOG;
    state->enabled[CAP_BLEND] = features & WITH_BLENDING;
    state->enabled[CAP_COLOR_LOGIC_OP] = features & WITH_LOGIC_OP;
    state->enabled[CAP_COLOR_SUM] = features & WITH_COLOR_SUM;
    if (features & WITH_COLOR_SUM && coin(&dice))
        state->lighting.color_control = GL_SEPARATE_SPECULAR_COLOR;
}
