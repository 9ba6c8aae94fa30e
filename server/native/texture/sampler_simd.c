/* Chooses levels and filters, and filters 8-bit colours in fixed point. */
#include "server/native/texture/cube.h"
#include "server/native/texture/footprint.h"

/* Beyond this a coordinate has no fraction left, so it may as well be cut down to fit an int. */
#define FAR_COORDINATE 0x1p23F

/* A colour in two halves, as half_of gives them. */
struct halves {
    vushort half[2];
};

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

INLINE bool has_levels(const struct sampler *sampler)
{
    return sampler->min_filter != GL_NEAREST && sampler->min_filter != GL_LINEAR;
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

static uint32_t mean_of_three(const uint32_t *const texels[4])
{
    uint32_t mean = 0;
    for (unsigned shift = 0; shift < 32; shift += 8) {
        uint32_t sum = 1;
        for (unsigned i = 0; i < 4; i++)
            sum += texels[i] ? *texels[i] >> shift & 0xff : 0;
        mean |= sum / 3 << shift;
    }
    return mean;
}

APART void read_strays(const struct texture_stage *stage, const struct footprint *footprint,
                       unsigned lanes, vint words[2][2])
{
    bool is_seamless = stage->texture->target == TARGET_CUBE_MAP && stage->seamless;
    uint32_t border = pixel_of(stage->texture->border_color);
    FOR_EACH_BIT (lane, lanes) {
        const uint32_t *texels[4];
        for (int32_t i = 0; i < 4; i++)
            texels[i] = stray_texel(stage, (unsigned)footprint->key[lane],
                                    footprint->first[0][lane] + i % 2,
                                    footprint->first[1][lane] + i / 2, footprint->layer[lane]);
        for (unsigned i = 0; i < 4; i++)
            words[i / 2][i % 2][lane] = (int32_t)(texels[i]     ? *texels[i]
                                                  : is_seamless ? mean_of_three(texels)
                                                                : border);
    }
}

INLINE vushort in_both_halves(vint share)
{
    return (vushort)(share | share << 16);
}

INLINE struct halves filter_bytes(const struct texture_stage *stage,
                                  const struct footprint *footprint, bool layered, vint live)
{
    vint words[2][2];
    read_squares(stage->texture, footprint, layered, words);
    if (any(footprint->astray & live)) {
        vint mended[2][2];
        memcpy(mended, words, sizeof words);
        read_strays(stage, footprint, signs(footprint->astray & live), mended);
        memcpy(words, mended, sizeof words);
    }
    vushort across = in_both_halves(footprint->share[0]);
    struct halves color;
#pragma GCC unroll 2
    for (unsigned half = 0; half < 2; half++)
        color.half[half] =
            mix_bytes(mix_bytes(half_of(words[0][0], half), half_of(words[0][1], half), across),
                      mix_bytes(half_of(words[1][0], half), half_of(words[1][1], half), across),
                      in_both_halves(footprint->share[1]));
    return color;
}

INLINE struct halves mix_colors(struct halves from, struct halves to, vint share)
{
    for (unsigned half = 0; half < 2; half++)
        from.half[half] = mix_bytes(from.half[half], to.half[half], in_both_halves(share));
    return from;
}

INLINE void set_texel(struct lookup *lookup, struct halves color)
{
#pragma GCC unroll 4
    for (unsigned c = 0; c < 4; c++) {
        vint both = (vint)color.half[c % 2];
        lookup->texel[c] = to_float(c < 2 ? both & 0xff : both >> 16) * (1.0F / 255);
    }
}

/* A lane that has no use for the next level may be on the last one already. */
INLINE vint next_level(const struct filtering *how)
{
    return how->level - (how->next_share > 0);
}

APART void sample_bytes(const struct texture_stage *stage, const struct filtering *how,
                        struct lookup *restrict lookups, size_t count)
{
    struct footprint footprints[BUNDLE];
    struct halves colors[BUNDLE];
    vint mixes = splat_int(0);
    for (size_t i = 0; i < count; i++) {
        find_footprint(stage, &how[i], how[i].level, &footprints[i]);
        mixes |= how[i].next_share;
    }
    for (size_t i = 0; i < count; i++)
        colors[i] = filter_bytes(stage, &footprints[i], false, lookups[i].live);
    if (any(-mixes)) {
        for (size_t i = 0; i < count; i++)
            find_footprint(stage, &how[i], next_level(&how[i]), &footprints[i]);
        for (size_t i = 0; i < count; i++) {
            struct halves next = filter_bytes(stage, &footprints[i], false, lookups[i].live);
            colors[i] = mix_colors(colors[i], next, how[i].next_share);
        }
    }
    for (size_t i = 0; i < count; i++)
        set_texel(&lookups[i], colors[i]);
}

APART struct halves filter_layers(const struct texture_stage *stage, const struct filtering *how,
                                  vint level, vint live)
{
    struct footprint layers[2];
    vint share = find_layers(stage, how, level, layers);
    struct halves color = filter_bytes(stage, &layers[0], true, live);
    return any(-share) ? mix_colors(color, filter_bytes(stage, &layers[1], true, live), share)
                       : color;
}

static void sample_volume(const struct texture_stage *stage, const struct filtering *how,
                          struct lookup *lookup)
{
    struct halves color = filter_layers(stage, how, how->level, lookup->live);
    if (any(-how->next_share))
        color = mix_colors(color, filter_layers(stage, how, next_level(how), lookup->live),
                           how->next_share);
    set_texel(lookup, color);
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
    if (!is_depth)
        return;
    GLenum mode = stage->texture->sampler.depth_mode;
    vfloat value = lookup->texel[0];
    lookup->texel[0] = mode == GL_ALPHA ? splat(0) : value;
    lookup->texel[1] = lookup->texel[2] = mode == GL_ALPHA || mode == GL_RED ? splat(0) : value;
    lookup->texel[3] = mode == GL_ALPHA || mode == GL_INTENSITY ? value : splat(1);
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

void TIERED(sample_texture)(const struct texture_stage *stage, struct lookup *restrict lookups,
                            size_t count)
{
    const struct texture_binding *texture = stage->texture;
    const bool has_bytes = texture->base->info.format == IMAGE_RGBA8;
    struct filtering how[BUNDLE];
    if (texture->target == TARGET_RECTANGLE)
        normalize_lookups(texture, lookups, count);
    for (size_t i = 0; i < count; i++)
        choose_filtering(stage, &lookups[i], &how[i]);
    if (has_bytes && texture->target != TARGET_3D)
        sample_bytes(stage, how, lookups, count);
    else
        for (size_t i = 0; i < count; i++)
            (has_bytes ? sample_volume : sample_floats)(stage, &how[i], &lookups[i]);
}
