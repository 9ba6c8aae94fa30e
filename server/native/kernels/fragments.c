/* Colours the fragments of a shape's spans, a vector at a time, and merges them into the tile. */
#include "server/native/kernels/maths.h"
#include "server/native/kernels/merge.h"
#include "server/native/kernels/tier.h"

/* A pixel of the shape in each lane. */
struct fragments {
    vint x;
    vint y;
    vint live;
    vfloat weights[2];
    vfloat color[4];
};

INLINE struct vslopes spread(const struct slopes *slopes)
{
    struct vslopes result = {.first_depth = splat(slopes->first_depth)};
    for (unsigned i = 0; i < 2; i++) {
        result.origin[i] = splat(slopes->origin[i]);
        result.depth[i] = splat(slopes->depth[i]);
        for (unsigned axis = 0; axis < 2; axis++)
            result.weight[i][axis] = splat(slopes->weight[i][axis]);
    }
    for (unsigned i = 0; i < 3; i++)
        result.inverse_w[i] = splat(slopes->inverse_w[i]);
    return result;
}

INLINE void interpolate(const float4 varying[3], const vfloat weights[2], vfloat value[4])
{
    for (unsigned c = 0; c < 4; c++)
        value[c] = varying[0][c] + weights[0] * varying[1][c] + weights[1] * varying[2][c];
}

INLINE void project(const float4 varying[3], const vfloat weights[2], vfloat at[2])
{
    vfloat value[4];
    interpolate(varying, weights, value);
    vfloat scale = 1 / value[3];
    at[0] = value[0] * scale;
    at[1] = value[1] * scale;
}

/* As in hardware, each square of four pixels shares the steps from one of its corners. */
static void find_steps(const float4 varying[3], const struct vslopes *slopes,
                       const struct fragments *fragments, vfloat steps[2][2])
{
    vfloat x = to_float(fragments->x & ~1);
    vfloat y = to_float(fragments->y | 1);
    const vfloat probes[3][2] = {{x, y}, {x + 1, y}, {x, y - 1}};
    vfloat at[3][2];
    for (unsigned i = 0; i < 3; i++) {
        vfloat weights[2];
        weights_at(slopes, probes[i][0], probes[i][1], weights);
        project(varying, weights, at[i]);
    }
    for (unsigned i = 0; i < 2; i++)
        for (unsigned c = 0; c < 2; c++)
            steps[i][c] = at[i + 1][c] - at[0][c];
}

/* Tables 3.22 and 3.23 of the OpenGL 2.1 specification. */
INLINE void apply_texel(const struct layer *layer, const vfloat texel[4], vfloat color[4])
{
    GLenum format = layer->texture->format;
    GLenum mode = layer->unit->env_mode;
    bool has_alpha = format != GL_LUMINANCE && format != GL_RGB;
    if (mode == GL_DECAL) {
        for (unsigned c = 0; c < 3 && (format == GL_RGB || format == GL_RGBA); c++)
            color[c] = mix(color[c], texel[c], texel[3]);
        return;
    }
    for (unsigned c = 0; c < 4; c++) {
        if (c < 3 ? format == GL_ALPHA : !has_alpha)
            continue;
        bool like_color = c < 3 || format == GL_INTENSITY;
        if (mode == GL_REPLACE)
            color[c] = texel[c];
        else if (mode == GL_BLEND && like_color)
            color[c] = mix(color[c], splat(layer->unit->env_color[c]), texel[c]);
        else if (mode == GL_ADD && like_color)
            color[c] = saturate(color[c] + texel[c]);
        else
            color[c] *= texel[c];
    }
}

INLINE void apply_layers(const struct shape *shape, const struct vslopes *slopes,
                         struct fragments *fragments)
{
    for (unsigned i = 0; i < shape->style->layer_count; i++) {
        const struct layer *layer = &shape->style->layer[i];
        const float4 *varying = shape->varyings[VARYING_LAYER + i];
        vfloat at[3][2];
        vfloat texel[4];
        project(varying, fragments->weights, at[0]);
        if (texture_needs_steps(layer->texture))
            find_steps(varying, slopes, fragments, at + 1);
        TIERED(sample_texture)(layer, at, texel);
        apply_texel(layer, texel, fragments->color);
    }
}

/* The share of its own colour that a fragment keeps. */
INLINE vfloat clearness(const struct fog *fog, vfloat distance)
{
    if (fog->mode == GL_LINEAR)
        return saturate((fog->end - distance) *
                        (fog->end == fog->start ? 1 : 1 / (fog->end - fog->start)));
    vfloat thickness = fog->density * distance;
    if (fog->mode == GL_EXP2)
        thickness *= thickness;
    return saturate(exp2_of(thickness * (float)-M_LOG2E));
}

INLINE void apply_extras(const struct shape *shape, struct fragments *fragments)
{
    const struct style *style = shape->style;
    vfloat *color = fragments->color;
    vfloat extras[4];
    interpolate(shape->varyings[style->extras], fragments->weights, extras);
    for (unsigned c = 0; c < 3 && style->color_sum; c++)
        color[c] = saturate(color[c] + extras[c]);
    if (style->state.enabled[CAP_FOG]) {
        vfloat share = clearness(&style->state.fog, extras[3]);
        for (unsigned c = 0; c < 3; c++)
            color[c] = mix(splat(style->state.fog.color[c]), color[c], share);
    }
}

/* pen.h says what the last varying of a smooth shape holds. */
INLINE void apply_coverage(const struct shape *shape, struct fragments *fragments)
{
    vfloat at[4];
    interpolate(shape->varyings[shape->style->varying_count], fragments->weights, at);
    if (shape->kind == SHAPE_SMOOTH_LINE) {
        fragments->color[3] *=
            saturate(at[2] - magnitude(at[0])) * saturate(at[3] - magnitude(at[1]));
    } else {
        vfloat distance = at[0] * at[0] + at[1] * at[1];
        fragments->live &= distance <= 1;
        fragments->color[3] *= pick(distance <= at[2], (1 - distance) / (1 - at[2]), splat(1));
    }
}

INLINE void shade(const struct shape *shape, const struct vslopes *slopes,
                  struct fragments *fragments)
{
    const struct style *style = shape->style;
    weights_at(slopes, to_float(fragments->x), to_float(fragments->y), fragments->weights);
    interpolate(shape->varyings[VARYING_COLOR], fragments->weights, fragments->color);
    apply_layers(shape, slopes, fragments);
    if (style->extras)
        apply_extras(shape, fragments);
    if (shape->kind == SHAPE_SMOOTH_LINE || shape->kind == SHAPE_SMOOTH_POINT)
        apply_coverage(shape, fragments);
    if (style->state.enabled[CAP_ALPHA_TEST])
        fragments->live &= compare(style->state.color.alpha_func, to_byte(fragments->color[3]),
                                   to_byte(splat(style->state.color.alpha_ref)));
}

INLINE vint depth_of(vint stored)
{
    return (vint)((vuint)stored >> STENCIL_BITS);
}

INLINE vint with_depth(vint stored, vint live, vint depth)
{
    return pick_int(live & ~STENCIL_MASK, (vint)((vuint)depth << STENCIL_BITS), stored);
}

/* Lanes that are not live write back what they read. */
static void draw_any(const struct shape *shape, const struct vslopes *slopes, uint32_t *colors,
                     uint32_t *depths, struct fragments *fragments)
{
    const struct style *style = shape->style;
    const struct gl_state *state = &style->state;
    vint stored = depths ? load_int(depths) : splat_int(0);
    vint depth = depth_at(slopes, to_float(fragments->x), to_float(fragments->y));
    vint near_enough =
        compare(style->depth_test ? state->depth.func : GL_ALWAYS, depth, depth_of(stored));
    if (!style->stencil_test && !any(fragments->live & near_enough))
        return;

    shade(shape, slopes, fragments);
    vint live = fragments->live;
    if (style->stencil_test)
        live = test_stencil(&state->stencil.side[shape->side], live, near_enough, &stored);
    live &= near_enough;
    if (style->depth_test && state->depth.mask)
        stored = with_depth(stored, live, depth);
    if (depths)
        store_int(depths, stored);

    vint pixel = load_int(colors);
    vint color = combine(state, pack_color(fragments->color), pixel) | (int32_t)style->forced_alpha;
    store_int(colors, pick_int(live & (int32_t)style->color_mask, color, pixel));
}

static void fill_by_rows(const struct shape *shape, const struct target *target,
                         const struct spans *spans)
{
    const struct vslopes slopes = spread(&shape->slopes);
    for (int32_t i = 0, row = spans->first_row; i < spans->row_count; i++, row++) {
        for (int32_t x = spans->left[i]; x < spans->right[i]; x += LANES) {
            struct fragments fragments;
            fragments.x = lane_numbers() + (target->box.left + x);
            fragments.y = splat_int(target->box.bottom + row);
            fragments.live = lane_numbers() < spans->right[i] - x;
            size_t at = (size_t)row * TILE_SIDE + (size_t)x;
            draw_any(shape, &slopes, target->color + at, target->depth ? target->depth + at : NULL,
                     &fragments);
        }
    }
}

/* Short spans would leave most lanes empty, so their pixels are brought together and put back. */
static void fill_packed(const struct shape *shape, const struct target *target,
                        const struct spans *spans)
{
    int32_t places[TILE_PIXELS + LANES];
    int32_t count = 0;
    for (int32_t i = 0, row = spans->first_row; i < spans->row_count; i++, row++) {
        int32_t length = MAX(spans->right[i] - spans->left[i], 0);
        int32_t x = 0;
        do
            store_int(places + count + x, lane_numbers() + (row * TILE_SIDE + spans->left[i] + x));
        while ((x += LANES) < length);
        count += length;
    }
    /* The spare lanes work on the spare word past the tile's end. */
    store_int(places + count, splat_int(TILE_PIXELS));

    const struct vslopes slopes = spread(&shape->slopes);
    for (const int32_t *place = places; place < places + count; place += LANES) {
        struct fragments fragments;
        fragments.x = target->box.left + (load_int(place) & (TILE_SIDE - 1));
        fragments.y = target->box.bottom + (load_int(place) >> TILE_BITS);
        fragments.live = load_int(place) < TILE_PIXELS;
        uint32_t colors[LANES];
        uint32_t depths[LANES];
        store_int(colors, gather(target->color, place));
        if (target->depth)
            store_int(depths, gather(target->depth, place));
        draw_any(shape, &slopes, colors, target->depth ? depths : NULL, &fragments);
        scatter(target->color, place, colors);
        if (target->depth)
            scatter(target->depth, place, depths);
    }
}

/* What fill_by_rows does in a plain style, with everything that it needs held in registers. */
static void fill_plain(const struct shape *shape, const struct target *target,
                       const struct spans *spans)
{
    const struct vslopes slopes = spread(&shape->slopes);
    const float4 varying[3] = {shape->varyings[0][0], shape->varyings[0][1], shape->varyings[0][2]};
    const int32_t ties = shape->style->state.depth.func == GL_LEQUAL;
    const int32_t forced_alpha = (int32_t)shape->style->forced_alpha;
    const struct target tile = *target;
    const vint columns = lane_numbers() + tile.box.left;
    for (int32_t i = 0, row = spans->first_row, count = spans->row_count; i < count; i++, row++) {
        vfloat y = splat((float)(tile.box.bottom + row));
        for (int32_t x = spans->left[i], right = spans->right[i]; x < right; x += LANES) {
            size_t at = (size_t)row * TILE_SIDE + (size_t)x;
            vint stored = load_int(tile.depth + at);
            vint depth = depth_at(&slopes, to_float(columns + x), y);
            vint live = (lane_numbers() < right - x) & (depth < depth_of(stored) + ties);
            if (!any(live))
                continue;
            store_int(tile.depth + at, with_depth(stored, live, depth));
            vfloat weights[2];
            vfloat color[4];
            weights_at(&slopes, to_float(columns + x), y, weights);
            interpolate(varying, weights, color);
            vint pixel = pack_color(color) | forced_alpha;
            store_int(tile.color + at, pick_int(live, pixel, load_int(tile.color + at)));
        }
    }
}

void TIERED(fill_spans)(const struct shape *shape, const struct target *target,
                        const struct spans *spans)
{
    bool is_plain = shape->style->plain && shape->kind == SHAPE_SOLID;
    int32_t packed_vectors = (spans->pixel_count + LANES - 1) / LANES;
    if (!spans->pixel_count)
        return;
    if (packed_vectors * (is_plain ? 5 : 2) <= spans->row_count)
        fill_packed(shape, target, spans);
    else if (is_plain)
        fill_plain(shape, target, spans);
    else
        fill_by_rows(shape, target, spans);
}
