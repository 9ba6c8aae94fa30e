/* Filters float colours, and depths or the results of comparing them. */
#include "server/native/shadow/lookup.h"
#include "server/native/texture/footprint.h"

INLINE vfloat mix_square(const struct footprint *footprint, vfloat values[2][2])
{
    vfloat across = to_float(footprint->share[0]) / (float)WHOLE_SHARE;
    return mix(mix(values[0][0], values[0][1], across), mix(values[1][0], values[1][1], across),
               to_float(footprint->share[1]) / (float)WHOLE_SHARE);
}

static const uint32_t *texel_of_lane(const struct texture_stage *stage,
                                     const struct footprint *footprint, size_t lane, int32_t i)
{
    /* A texel with no share may lie past the end, and may be anything but a number. */
    int32_t x = footprint->first[0][lane] + (i % 2 && footprint->share[0][lane]);
    int32_t y = footprint->first[1][lane] + (i / 2 && footprint->share[1][lane]);
    const uint32_t *texel =
        stray_texel(stage, (unsigned)footprint->key[lane], x, y, footprint->layer[lane]);
    if (texel || stage->texture->target != TARGET_CUBE_MAP || !stage->seamless)
        return texel;
    return stray_texel(stage, (unsigned)footprint->key[lane], x,
                       CLAMP(y, 0, footprint->size[1][lane] - 1), 0);
}

void TIERED(add_floats)(const struct texture_stage *stage, const struct footprint *footprint,
                        vfloat share, struct lookup *lookup)
{
    vfloat texels[4][4];
    for (int32_t i = 0; i < 4; i++) {
        const void *places[LANES];
        for (size_t lane = 0; lane < LANES; lane++) {
            places[lane] = texel_of_lane(stage, footprint, lane, i);
            places[lane] = places[lane] ? places[lane] : stage->texture->border_color;
        }
        load_fours(places, texels[i]);
    }
    for (unsigned c = 0; c < 4; c++) {
        vfloat value = mix_square(
            footprint, (vfloat[2][2]){{texels[0][c], texels[1][c]}, {texels[2][c], texels[3][c]}});
        lookup->texel[c] += pick(share > 0, share * value, splat(0));
    }
}

static vfloat compare_undrawn(const struct texture_stage *stage, const struct footprint *footprint,
                              const struct lookup *lookup)
{
    const struct texture_binding *texture = stage->texture;
    GLenum func = texture->sampler.compare_func;
    vint reference = depth_word(lookup->at[2], texture->casters->floating);
    vfloat values[2][2] = {0};
    for (int32_t i = 0; i < 4; i++) {
        const int32_t second[2] = {i % 2, i / 2};
        vint live = lookup->live;
        vint inside = splat_int(-1);
        vint at[2];
        for (unsigned axis = 0; axis < 2; axis++) {
            at[axis] = footprint->first[axis] + second[axis];
            if (second[axis])
                live &= footprint->share[axis] > 0;
            if (rim_of(stage, axis) != RIM_BEYOND)
                at[axis] &= at[axis] < footprint->size[axis];
            else
                inside &= (vuint)at[axis] < (vuint)footprint->size[axis];
        }
        if (!any(live))
            continue;
        vint passed = TIERED(compare_with_casters)(texture->casters, func, live & inside, at[0],
                                                   at[1], reference);
        if (texture->has_border)
            passed = pick_int(
                inside, passed,
                compare(func, reference,
                        depth_word(splat(texture->border_color[0]), texture->casters->floating)));
        values[i / 2][i % 2] = to_float(-passed);
        if (!any(-(footprint->share[0] | footprint->share[1])))
            return values[0][0];
    }
    return mix_square(footprint, values);
}

void TIERED(add_depths)(const struct texture_stage *stage, const struct footprint *footprint,
                        vfloat share, struct lookup *lookup)
{
    const struct texture_binding *texture = stage->texture;
    bool floating = texture->base->info.format == IMAGE_DEPTH32F_STENCIL8;
    if (texture->casters) {
        lookup->texel[0] += share * compare_undrawn(stage, footprint, lookup);
        return;
    }
    vint words[2][2];
    read_squares(texture, footprint, false, words);
    FOR_EACH_BIT (lane, signs(footprint->astray & lookup->live)) {
        for (int32_t i = 0; i < 4; i++) {
            const uint32_t *texel = texel_of_lane(stage, footprint, lane, i);
            words[i / 2][i % 2][lane] =
                texel ? (int32_t)*texel : depth_word(splat(texture->border_color[0]), floating)[0];
        }
    }
    vfloat values[2][2];
    for (unsigned i = 0; i < 4; i++) {
        vint word = words[i / 2][i % 2];
        if (binding_compares(texture))
            values[i / 2][i % 2] = to_float(
                -compare(texture->sampler.compare_func, depth_word(lookup->at[2], floating), word));
        else
            values[i / 2][i % 2] = floating ? (vfloat)word : to_float(word) / (float)MAX_DEPTH;
    }
    lookup->texel[0] += share * mix_square(footprint, values);
}
