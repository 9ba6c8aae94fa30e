/* Sets up points. */
#include "server/native/setup/outline.h"

enum {
    LARGEST_DOT = 4 /* In pixels each way. */
};

static void smooth_point(const struct primitive_setup *setup, const struct vertex *vertex,
                         float size)
{
    float radius = fmaxf(size / 2, 1);
    float core = 1 - 1 / radius;
    struct smooth_corner corners[4];
    for (unsigned i = 0; i < 4; i++) {
        float4 way = {i & 1 ? 1 : -1, i & 2 ? 1 : -1};
        corners[i] = (struct smooth_corner){vertex, way * radius, {way[0], way[1], core * core}};
    }
    fill_smooth(setup, PRIMITIVE_SMOOTH_POINT, corners);
}

/* The pixels of a small, plain point are all alike, and cost less in a fragment list than as a
 * primitive. */
static void dot(const struct primitive_setup *setup, struct vertex vertex, struct box box)
{
    const struct render_state *render = setup->render;
    struct binner *binner = setup->binner;
    float4 color = (render->flat ? setup->provoking : vertex.varyings)[VARYING_COLOR];
    uint32_t pixel = render->forced_alpha;
    for (unsigned c = 0; c < 4; c++)
        pixel |= (uint32_t)lrintf(CLAMP(color[c], 0, 1) * 255) << 8 * c;
    uint32_t depth = (uint32_t)depth_word(splat(vertex.window[2]), render->float_depth)[0];
    for (int32_t y = box.bottom; y < box.top; y++) {
        for (int32_t x = box.left; x < box.right; x++) {
            struct fragment_list *list = binner_list(
                binner, (uint32_t)y / TILE_SIDE * binner->columns + (uint32_t)x / TILE_SIDE);
            if (!list)
                return;
            uint32_t at = list->count++;
            list->color[at] = pixel;
            list->depth[at] = depth;
            list->rank[at] = setup->rank;
            list->place[at] = (uint16_t)(y % TILE_SIDE * TILE_SIDE + x % TILE_SIDE);
        }
    }
}

/* A square of whole pixels, around a pixel's centre if their number is odd. */
static void sharp_point(const struct primitive_setup *setup, struct vertex vertex, float size)
{
    int32_t side = MAX((to_subpixels(size) + SUBPIXELS / 2 - 1) >> SUBPIXEL_BITS, 1);
    int32_t reach = (side - 1) * SUBPIXELS / 2;
    int32_t left = (to_subpixels(vertex.window[0]) - reach) >> SUBPIXEL_BITS;
    int32_t bottom = (to_subpixels(vertex.window[1]) - reach) >> SUBPIXEL_BITS;
    struct box box = {left, bottom, left + side, bottom + side};
    if (side <= LARGEST_DOT && setup->render->plain && setup->binner->order != IN_ORDER) {
        dot(setup, vertex, box_meet(box, setup->render->bounds));
        return;
    }
    struct primitive *primitive =
        start_primitive(setup, PRIMITIVE_SHARP, box, (struct vertex[3]){vertex, vertex, vertex});
    if (!primitive)
        return;
    primitive->gradients =
        (struct gradients){.first_depth = vertex.window[2], .first_inverse_w = 1};
    binner_add_primitive(setup->binner, primitive);
}

/* A square of any size, across which the replaced texture coordinates run from 0 to 1. */
static void sprite(const struct primitive_setup *setup, struct vertex vertex, float size)
{
    const struct render_state *render = setup->render;
    const bool upside_down = (render->gl.point.sprite_origin == GL_UPPER_LEFT) !=
                             (render->gl.viewport.clip_origin == GL_UPPER_LEFT);
    size = fmaxf(size, 1);
    float4 varyings[4][MAX_VARYINGS];
    struct vertex vertices[4];
    for (unsigned k = 0; k < 4; k++) {
        const float4 place = {(float)(k & 1), (float)(k >> 1)};
        memcpy(varyings[k], vertex.varyings, render->varying_count * sizeof(float4));
        for (unsigned i = 0; i < render->stage_count; i++)
            if (render->stage[i].unit->coord_replace)
                varyings[k][VARYING_STAGE + i] =
                    (float4){place[0], upside_down ? 1 - place[1] : place[1], 0, 1};
        vertices[k] =
            (struct vertex){.window = vertex.window + (place - (float4){0.5F, 0.5F}) * size,
                            .varyings = varyings[k]};
    }
    if (render->multisample) {
        multisample_strip(setup, vertices);
        return;
    }

    const int32_t side = to_subpixels(size);
    const struct corner center = corner_at(vertex.window);
    const struct corner low = {center.x - side / 2, center.y - side / 2};
    const struct corner corners[4] = {
        low, {low.x + side, low.y}, {low.x + side, low.y + side}, {low.x, low.y + side}};
    struct primitive *primitive =
        start_primitive(setup, PRIMITIVE_SHARP, box_around(corners, 4), vertices);
    if (!primitive)
        return;
    set_outline(primitive, corners, 4);
    const float4 origin = vertices[0].window - 0.5F;
    primitive->gradients = (struct gradients){.origin = {origin[0], origin[1]},
                                              .first_depth = vertex.window[2],
                                              .weight = {{1 / size, 0}, {0, 1 / size}},
                                              .first_inverse_w = 1};
    binner_add_primitive(setup->binner, primitive);
}

void setup_point(const struct primitive_setup *setup, struct vertex vertex)
{
    const struct gl_state *state = &setup->render->gl;
    const float *by = state->point.attenuation;
    float size = state->point.size;
    if (setup->render->attenuates_points)
        size /= sqrtf(fabsf(by[0] + vertex.distance * (by[1] + vertex.distance * by[2])));
    size = fminf(fmaxf(size, state->point.size_min), state->point.size_max);
    size = fminf(fmaxf(size, 0), MAX_WIDTH);
    if (state->enabled[CAP_POINT_SPRITE])
        sprite(setup, vertex, size);
    else if (setup->render->multisample)
        multisample_point(setup, vertex, size);
    else if (state->enabled[CAP_POINT_SMOOTH])
        smooth_point(setup, &vertex, size);
    else
        sharp_point(setup, vertex, size);
}
