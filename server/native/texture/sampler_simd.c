/* Chooses levels and filters. */
#include "server/native/shadow/lookup.h"
#include "server/native/texture/cube.h"
#include "server/native/texture/footprint.h"

/* Beyond this a coordinate has no fraction left, so it may as well be cut down to fit an int. */
#define FAR_COORDINATE 0x1p23F

INLINE vfloat fraction(vfloat value)
{
    value = clamp(value, -FAR_COORDINATE, FAR_COORDINATE);
    return value - round_down(value);
}

INLINE vfloat wrap_coordinate(GLenum wrap, vfloat coordinate)
{
    if (wrap == GL_REPEAT)
        return fraction(coordinate);
    if (wrap == GL_MIRRORED_REPEAT)
        return 1 - magnitude(2 * fraction(coordinate / 2) - 1);
    return wrap == GL_CLAMP_TO_BORDER ? clamp(coordinate, -1, 2) : saturate(coordinate);
}

/* The square of the longer step, in texels of the first level. */
INLINE vfloat flat_step_squared(const struct texture_binding *texture, const vfloat steps[2][3])
{
    vfloat squares[2];
    for (unsigned i = 0; i < 2; i++) {
        vfloat u = steps[i][0] * (float)texture->size[0];
        vfloat v = steps[i][1] * (float)texture->size[1];
        squares[i] = texture->target != TARGET_1D ? u * u + v * v : u * u;
        if (texture->target == TARGET_3D) {
            vfloat w = steps[i][2] * (float)texture->size[2];
            squares[i] += w * w;
        }
    }
    return greatest(squares[0], squares[1]);
}

/* The logarithm runs straight between powers of two, as llvmpipe's does. */
INLINE void choose_levels(const struct texture_stage *stage, vfloat step_squared,
                          struct filtering *how)
{
    const struct sampler *sampler = &stage->texture->sampler;
    GLenum filter = sampler->min_filter;
    vint bits = (vint)clamp(step_squared, FLT_MIN, FLT_MAX) - (vint)splat(1);
    float bias = CLAMP(sampler->lod_bias + stage->unit->lod_bias, -16, 16);
    vfloat detail = clamp(to_float(bits) * (0.5F / (1 << MANTISSA_BITS)) + bias, sampler->min_lod,
                          sampler->max_lod);

    bool is_linear = filter == GL_LINEAR || filter == GL_LINEAR_MIPMAP_NEAREST ||
                     filter == GL_LINEAR_MIPMAP_LINEAR;
    bool mixes_levels = filter == GL_NEAREST_MIPMAP_LINEAR || filter == GL_LINEAR_MIPMAP_LINEAR;
    how->linear = pick_int(detail > 0, splat_int(is_linear ? -1 : 0), how->linear);
    detail = clamp(detail, 0, has_levels(sampler) ? (float)(stage->texture->level_count - 1) : 0);
    vint fixed = __builtin_convertvector(detail * (float)WHOLE_SHARE, vint);
    how->level = (fixed + (mixes_levels ? 0 : WHOLE_SHARE / 2)) >> SHARE_BITS;
    how->next_share = fixed & (mixes_levels ? WHOLE_SHARE - 1 : 0);
}

INLINE void choose_filtering(const struct texture_stage *stage, const struct lookup *lookup,
                             struct filtering *how)
{
    const struct texture_binding *texture = stage->texture;
    const GLenum *wrap = texture->sampler.wrap;
    how->face = how->level = how->next_share = splat_int(0);
    how->linear = splat_int(texture->sampler.mag_filter == GL_LINEAR ? -1 : 0);
    if (texture->target != TARGET_CUBE_MAP) {
        for (unsigned axis = 0; axis < 2; axis++)
            how->at[axis] = wrap_coordinate(wrap[axis], lookup->at[axis]);
        if (texture->target == TARGET_3D)
            how->at[2] = wrap_coordinate(wrap[2], lookup->at[2]);
        if (binding_needs_steps(texture))
            choose_levels(stage, flat_step_squared(texture, lookup->steps), how);
        return;
    }
    struct cube_place place = cube_place_of(lookup->at);
    how->face = place.face * FACE_STRIDE;
    for (unsigned axis = 0; axis < 2; axis++)
        how->at[axis] = saturate(place.at[axis]);
    /* llvmpipe chooses a cube map's level for each pixel, but its filter for each square of four.
     */
    if (binding_needs_steps(texture))
        choose_levels(stage,
                      cube_step_squared(has_levels(&texture->sampler) ? lookup->at : lookup->corner,
                                        lookup->steps) *
                          (float)(texture->size[0] * texture->size[0]),
                      how);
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

void TIERED(sample_texture)(const struct texture_stage *stage, struct lookup *restrict lookups,
                            size_t count)
{
    const struct texture_binding *texture = stage->texture;
    const bool has_bytes = texture->base->info.format == IMAGE_RGBA8;
    struct filtering how[BUNDLE];
    if (is_plain_shadow(texture)) {
        sample_plain_shadow(texture, lookups, count);
        return;
    }
    if (texture->target == TARGET_RECTANGLE)
        normalize_lookups(texture, lookups, count);
    for (size_t i = 0; i < count; i++)
        choose_filtering(stage, &lookups[i], &how[i]);
    if (has_bytes && texture->target != TARGET_3D)
        TIERED(sample_bytes)(stage, how, lookups, count);
    else
        for (size_t i = 0; i < count; i++)
            (has_bytes ? TIERED(sample_volume) : sample_floats)(stage, &how[i], &lookups[i]);
}
