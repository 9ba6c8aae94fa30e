/* Filters 8-bit colours in fixed point. */
#include "server/native/texture/cube.h"
#include "server/native/texture/footprint.h"

/* A colour in two halves, as half_of gives them. */
struct halves {
    vushort half[2];
};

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
    while (lanes) {
        unsigned lane = (unsigned)__builtin_ctz(lanes);
        const int32_t at[4] = {footprint->key[lane], footprint->first[0][lane],
                               footprint->first[1][lane], footprint->layer[lane]};
        vint alike = (footprint->key == at[0]) & (footprint->first[0] == at[1]) &
                     (footprint->first[1] == at[2]) & (footprint->layer == at[3]);
        lanes &= ~signs(alike);
        const uint32_t *texels[4];
#pragma GCC unroll 4
        for (int32_t i = 0; i < 4; i++)
            texels[i] =
                is_seamless
                    ? cube_texel(stage->texture, (unsigned)at[0], at[1] + i % 2, at[2] + i / 2, 1)
                    : stray_texel(stage, (unsigned)at[0], at[1] + i % 2, at[2] + i / 2, at[3]);
        for (unsigned i = 0; i < 4; i++) {
            uint32_t word = texels[i]     ? *texels[i]
                            : is_seamless ? mean_of_three(texels)
                                          : pixel_of(stage->texture->border_color);
            words[i / 2][i % 2] = pick_int(alike, splat_int((int32_t)word), words[i / 2][i % 2]);
        }
    }
}

INLINE vushort in_both_halves(vint share)
{
    return (vushort)(share | share << 16);
}

INLINE struct halves mix_square(vint words[2][2], const vint share[2])
{
    vushort across = in_both_halves(share[0]);
    struct halves color;
#pragma GCC unroll 2
    for (unsigned half = 0; half < 2; half++)
        color.half[half] =
            mix_bytes(mix_bytes(half_of(words[0][0], half), half_of(words[0][1], half), across),
                      mix_bytes(half_of(words[1][0], half), half_of(words[1][1], half), across),
                      in_both_halves(share[1]));
    return color;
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
    return mix_square(words, footprint->share);
}

INLINE struct halves mix_colors(struct halves from, struct halves to, vint share)
{
    for (unsigned half = 0; half < 2; half++)
        from.half[half] = mix_bytes(from.half[half], to.half[half], in_both_halves(share));
    return from;
}

INLINE vint pixel_of_halves(struct halves color)
{
    return (vint)(color.half[0] | color.half[1] << 8);
}

APART void filter_any_lanes(const struct texture_stage *stage, const struct filtering *how,
                            vint level, unsigned lanes, struct halves *color)
{
    struct footprint footprint;
    find_footprint(stage, how, level, &footprint);
    *color = filter_bytes(stage, &footprint, false, mask_of(lanes));
}

/* Squares that all lie inside one level of one face. */
struct squares {
    vint share[2];
    uint32_t starts[2][LANES]; /* Of each one's rows. */
    const uint32_t *texels;    /* NULL if they were not such, and `color` is done instead. */
    struct halves color;
};

/* A place in a level, brought inside it. */
INLINE vint inside(const struct level_axis *axis, vint place)
{
    return least_int(greatest_int(place, splat_int(0)), splat_int(axis->last));
}

INLINE vint linear_place(const struct level_axis *axis, vfloat coordinate)
{
    vint place = nearest(coordinate * axis->scale) - WHOLE_SHARE / 2;
    return place + (place >> 31 & axis->period);
}

INLINE void place_squares(const uint32_t *texels, const struct level_axis axes[2],
                          const vint places[2], struct squares *squares)
{
    vint x = places[0] >> SHARE_BITS;
    vint y = places[1] >> SHARE_BITS;
    vint pitch = splat_int(axes[0].size + 1);
    vint row = y * pitch;
    store_int(squares->starts[0], row + x);
    store_int(squares->starts[1], ((row + pitch) & (y + 1 < axes[1].size)) + x);
    for (unsigned axis = 0; axis < 2; axis++)
        squares->share[axis] = places[axis] & (WHOLE_SHARE - 1);
    squares->texels = texels;
}

/* Neighbours nearly always read one level of one face linearly, and none is astray. That needs no
 * sizes or addresses for each lane. `may_stray` is whether an axis has RIM_BEYOND. */
INLINE void find_squares(const struct texture_stage *stage, const struct filtering *how, vint level,
                         unsigned lanes, bool may_stray, struct squares *squares)
{
    const struct texture_binding *texture = stage->texture;
    uint32_t keys[LANES];
    store_for_lanes(keys, how->face + level);
    size_t key = keys[__builtin_ctz(lanes | 1U << (LANES - 1))];
    const struct level_axis *axes = texture->axes[key % FACE_STRIDE];
    vint usual = how->linear & (load_int(keys) == (int32_t)key);
    vint places[2];
#pragma GCC unroll 2
    for (unsigned axis = 0; axis < 2; axis++) {
        vint place = linear_place(&axes[axis], how->at[axis]);
        places[axis] = inside(&axes[axis], place);
        if (may_stray)
            usual &= places[axis] == place;
    }
    if (__builtin_expect(lanes & ~signs(usual), false)) {
        filter_any_lanes(stage, how, level, lanes, &squares->color);
        squares->texels = NULL;
        return;
    }
    place_squares(texture->texels[key], axes, places, squares);
#pragma GCC unroll 4
    for (unsigned i = 0; LANES > 1 && i < 4; i++)
        __builtin_prefetch(squares->texels + squares->starts[i % 2][i / 2 * (LANES - 1)]);
}

INLINE struct halves filter_squares(const struct squares *squares)
{
    if (!squares->texels)
        return squares->color;
    vint words[2][2];
    load_twos_at(squares->texels, squares->starts[0], words[0]);
    load_twos_at(squares->texels, squares->starts[1], words[1]);
    return mix_square(words, squares->share);
}

INLINE void sample_bundle(const struct texture_stage *stage, const struct filtering *how,
                          const struct lookup *lookups, size_t count, bool may_stray,
                          vint *restrict texels)
{
    struct squares squares[BUNDLE][2];
    vint mixes = splat_int(0);
    for (size_t i = 0; i < count; i++) {
        find_squares(stage, &how[i], how[i].level, signs(lookups[i].live), may_stray,
                     &squares[i][0]);
        mixes |= -how[i].next_share & lookups[i].live;
    }
    if (!any(mixes)) {
        for (size_t i = 0; i < count; i++)
            texels[i] = pixel_of_halves(filter_squares(&squares[i][0]));
        return;
    }
    for (size_t i = 0; i < count; i++)
        find_squares(stage, &how[i], next_level(&how[i]),
                     signs(-how[i].next_share & lookups[i].live), may_stray, &squares[i][1]);
    for (size_t i = 0; i < count; i++)
        texels[i] = pixel_of_halves(mix_colors(filter_squares(&squares[i][0]),
                                               filter_squares(&squares[i][1]), how[i].next_share));
}

void TIERED(sample_bytes)(const struct texture_stage *stage, const struct filtering *how,
                          const struct lookup *lookups, size_t count, vint *texels)
{
    if (rim_of(stage, 0) == RIM_BEYOND || rim_of(stage, 1) == RIM_BEYOND)
        sample_bundle(stage, how, lookups, count, true, texels);
    else
        sample_bundle(stage, how, lookups, count, false, texels);
}

static void sample_nearest(const struct texture_stage *stage, const vfloat (*at)[2], size_t count,
                           vint *restrict texels)
{
    const struct texture_binding *texture = stage->texture;
    const struct level_axis *axes = texture->axes[0];
    for (size_t i = 0; i < count; i++) {
        vint places[2];
        for (unsigned axis = 0; axis < 2; axis++)
            places[axis] =
                inside(&axes[axis],
                       fixed_place(wrap_coordinate(texture->sampler.wrap[axis], at[i][axis]),
                                   splat_int(axes[axis].size), splat_int(0), rim_of(stage, axis)));
        texels[i] = gather(texture->texels[0], (places[1] >> SHARE_BITS) * (axes[0].size + 1) +
                                                   (places[0] >> SHARE_BITS));
    }
}

void TIERED(sample_first_level)(const struct texture_stage *stage, const vfloat (*at)[2],
                                size_t count, vint *restrict texels)
{
    const struct texture_binding *texture = stage->texture;
    if (texture->sampler.mag_filter == GL_NEAREST) {
        sample_nearest(stage, at, count, texels);
        return;
    }
    const struct level_axis axes[2] = {texture->axes[0][0], texture->axes[0][1]};
    const GLenum wrap[2] = {texture->sampler.wrap[0], texture->sampler.wrap[1]};
    struct squares squares[BUNDLE];
    for (size_t i = 0; i < count; i++) {
        vint places[2];
#pragma GCC unroll 2
        for (unsigned axis = 0; axis < 2; axis++)
            places[axis] = inside(
                &axes[axis], linear_place(&axes[axis], wrap_coordinate(wrap[axis], at[i][axis])));
        place_squares(texture->texels[0], axes, places, &squares[i]);
    }
    for (size_t i = 0; i < count; i++)
        texels[i] = pixel_of_halves(filter_squares(&squares[i]));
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

void TIERED(sample_volume)(const struct texture_stage *stage, const struct filtering *how,
                           struct lookup *lookup)
{
    struct halves color = filter_layers(stage, how, how->level, lookup->live);
    if (any(-how->next_share))
        color = mix_colors(color, filter_layers(stage, how, next_level(how), lookup->live),
                           how->next_share);
    unpack_color(pixel_of_halves(color), lookup->texel);
}
