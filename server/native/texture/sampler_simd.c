/* Chooses levels and filters. */
#include "server/native/shadow/lookup.h"
#include "server/native/texture/cube.h"
#include "server/native/texture/levels.h"

/* For a texture of so many `axes`. If it `repeats` along all, nothing else needs asking. */
INLINE void choose_flat(const struct texture_stage *stage, unsigned axes, bool repeats,
                        bool needs_steps, const struct lookup *restrict lookups, size_t count,
                        struct filtering *restrict how)
{
    const struct texture_binding *texture = stage->texture;
    const struct level_rule rule = level_rule_of(stage);
    const float sizes[3] = {(float)texture->size[0], (float)texture->size[1],
                            (float)texture->size[2]};
    for (const struct lookup *lookup = lookups; lookup < lookups + count; lookup++, how++) {
        how->face = splat_int(0);
#pragma GCC unroll 3
        for (unsigned axis = 0; axis < MAX(axes, 2); axis++)
            how->at[axis] = wrap_coordinate(repeats ? GL_REPEAT : texture->sampler.wrap[axis],
                                            lookup->at[axis]);
        if (!needs_steps) {
            how->level = how->next_share = splat_int(0);
            how->linear = splat_int(rule.magnifies_linearly);
            continue;
        }
        vfloat squares[2];
#pragma GCC unroll 2
        for (unsigned i = 0; i < 2; i++) {
#pragma GCC unroll 3
            for (unsigned axis = 0; axis < axes; axis++) {
                vfloat step = lookup->steps[i][axis] * sizes[axis];
                squares[i] = axis ? squares[i] + step * step : step * step;
            }
        }
        choose_levels(&rule, greatest(squares[0], squares[1]), how);
    }
}

/* llvmpipe chooses a cube map's level for each pixel, but its filter for each square of four. */
APART void choose_on_cube(const struct texture_stage *stage, const struct lookup *restrict lookups,
                          size_t count, struct filtering *restrict how)
{
    const struct texture_binding *texture = stage->texture;
    const struct level_rule rule = level_rule_of(stage);
    const float area = (float)(texture->size[0] * texture->size[0]);
    const bool by_pixel = has_levels(&texture->sampler);
    const bool needs_steps = binding_needs_steps(texture);
    for (const struct lookup *lookup = lookups; lookup < lookups + count; lookup++, how++) {
        struct cube_place place = cube_place_of(lookup->at);
        how->face = place.face * FACE_STRIDE;
        for (unsigned axis = 0; axis < 2; axis++)
            how->at[axis] = saturate(place.at[axis]);
        vfloat squared = splat(1);
        if (by_pixel) {
            squared = cube_step_squared(&place, lookup->at, lookup->steps);
        } else if (needs_steps) {
            place = cube_place_of(lookup->corner);
            squared = cube_step_squared(&place, lookup->corner, lookup->steps);
        }
        choose_levels(&rule, squared * area, how);
    }
}

static void choose_filtering(const struct texture_stage *stage, const struct lookup *lookups,
                             size_t count, struct filtering *how)
{
    const struct texture_binding *texture = stage->texture;
    const GLenum *wrap = texture->sampler.wrap;
    const bool needs_steps = binding_needs_steps(texture);
    if (texture->target == TARGET_CUBE_MAP)
        choose_on_cube(stage, lookups, count, how);
    else if (texture->target == TARGET_1D)
        choose_flat(stage, 1, false, needs_steps, lookups, count, how);
    else if (texture->target == TARGET_3D)
        choose_flat(stage, 3, false, needs_steps, lookups, count, how);
    else if (needs_steps && wrap[0] == GL_REPEAT && wrap[1] == GL_REPEAT)
        choose_flat(stage, 2, true, true, lookups, count, how);
    else
        choose_flat(stage, 2, false, needs_steps, lookups, count, how);
}

INLINE void set_depth_texel(GLenum mode, vfloat value, struct lookup *lookup)
{
    lookup->texel[0] = mode == GL_ALPHA ? splat(0) : value;
    lookup->texel[1] = lookup->texel[2] = mode == GL_ALPHA || mode == GL_RED ? splat(0) : value;
    lookup->texel[3] = mode == GL_ALPHA || mode == GL_INTENSITY ? value : splat(1);
}

/* Depths and floats are filtered as floats. */
APART void sample_floats(const struct texture_stage *stage, const struct filtering *how,
                         struct lookup *lookup)
{
    bool is_depth = image_has_depth(stage->texture->base);
    vfloat next_share = to_float(how->next_share) / (float)WHOLE_SHARE;
    for (unsigned c = 0; c < 4; c++)
        lookup->texel[c] = splat(0);
    for (unsigned next = 0; next <= any(-how->next_share); next++) {
        vint level = next ? next_level(how) : how->level;
        vfloat share = next ? next_share : 1 - next_share;
        struct footprint layers[2];
        if (stage->texture->target == TARGET_3D) {
            vfloat deeper = to_float(find_layers(stage, how, level, layers)) / (float)WHOLE_SHARE;
            TIERED(add_floats)(stage, &layers[1], share * deeper, lookup);
            share *= 1 - deeper;
        } else {
            find_footprint(stage, how, level, layers);
        }
        (is_depth ? TIERED(add_depths) : TIERED(add_floats))(stage, layers, share, lookup);
    }
    if (is_depth)
        set_depth_texel(stage->texture->sampler.depth_mode, lookup->texel[0], lookup);
}

/* The coordinates of a rectangle texture count texels. */
static void normalize_lookups(const struct texture_binding *texture, struct lookup *lookups,
                              size_t count)
{
    for (unsigned axis = 0; axis < 2; axis++) {
        float scale = 1 / (float)texture->size[axis];
        for (size_t i = 0; i < count; i++) {
            lookups[i].at[axis] *= scale;
            for (unsigned k = 0; k < 2 && binding_needs_steps(texture); k++)
                lookups[i].steps[k][axis] *= scale;
        }
    }
}

/* The commonest lookup of a shadow: in the nearest texel of a map that is kept as its casters. */
static bool is_plain_shadow(const struct texture_binding *texture)
{
    const struct sampler *sampler = &texture->sampler;
    return texture->casters && sampler->min_filter == GL_NEAREST &&
           sampler->mag_filter == GL_NEAREST &&
           (sampler->wrap[0] == GL_CLAMP_TO_EDGE || sampler->wrap[0] == GL_CLAMP) &&
           sampler->wrap[1] == sampler->wrap[0];
}

APART void sample_plain_shadow(const struct texture_binding *texture,
                               struct lookup *restrict lookups, size_t count)
{
    const struct level_axis *axes = texture->axes[0];
    for (struct lookup *lookup = lookups; lookup < lookups + count; lookup++) {
        vint at[2];
        for (unsigned axis = 0; axis < 2; axis++)
            at[axis] = least_int(nearest(saturate(lookup->at[axis]) * axes[axis].scale),
                                 splat_int(axes[axis].last)) >>
                       SHARE_BITS;
        vint passed = TIERED(compare_with_casters)(
            texture->casters, texture->sampler.compare_func, lookup->live, at[0], at[1],
            depth_word(lookup->at[2], texture->casters->floating));
        set_depth_texel(texture->sampler.depth_mode, (vfloat)(passed & (vint)splat(1)), lookup);
    }
}

void TIERED(sample_pixels)(const struct texture_stage *stage, struct lookup *lookups, size_t count,
                           vint *texels)
{
    struct filtering how[BUNDLE];
    if (stage->texture->target == TARGET_RECTANGLE)
        normalize_lookups(stage->texture, lookups, count);
    choose_filtering(stage, lookups, count, how);
    TIERED(sample_bytes)(stage, how, lookups, count, texels);
}

void TIERED(sample_texture)(const struct texture_stage *stage, struct lookup *restrict lookups,
                            size_t count)
{
    const struct texture_binding *texture = stage->texture;
    if (is_plain_shadow(texture)) {
        sample_plain_shadow(texture, lookups, count);
    } else if (binding_gives_pixels(texture)) {
        vint texels[BUNDLE];
        TIERED(sample_pixels)(stage, lookups, count, texels);
        for (size_t i = 0; i < count; i++)
            unpack_color(texels[i], lookups[i].texel);
    } else {
        struct filtering how[BUNDLE];
        if (texture->target == TARGET_RECTANGLE)
            normalize_lookups(texture, lookups, count);
        choose_filtering(stage, lookups, count, how);
        for (size_t i = 0; i < count; i++)
            (texture->base->info.format == IMAGE_RGBA8 ? TIERED(sample_volume) : sample_floats)(
                stage, &how[i], &lookups[i]);
    }
}
