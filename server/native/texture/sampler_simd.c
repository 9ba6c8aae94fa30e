/* Texture filtering: section 3.8.8 of the OpenGL 2.1 specification. */
#include "server/native/simd/color.h"
#include "server/native/simd/maths.h"
#include "server/native/simd/tier.h"
#include "server/native/texture/sampler.h"

/* Beyond this a coordinate has no fraction left, so it may as well be cut down to fit an int. */
#define FAR_COORDINATE 0x1p23F

/* The two texels that a coordinate lies between along one axis. */
struct pair {
    vint index[2]; /* Always inside the level. */
    vint is_border[2];
    vfloat share; /* Of the second. */
};

/* The four texels around a vector of places in one level, by row and column. */
struct square {
    struct pair pairs[2];
    vint texels[2][2];
};

/* How a vector of lookups is filtered. */
struct filtering {
    vfloat detail;
    vint linear;   /* A lane that is not gives its second texels no share. */
    vfloat weight; /* Of the level that is being read. */
};

INLINE vfloat fraction(vfloat value)
{
    value = clamp(value, -FAR_COORDINATE, FAR_COORDINATE);
    return value - round_down(value);
}

static bool has_border(GLenum wrap)
{
    return wrap == GL_CLAMP || wrap == GL_CLAMP_TO_BORDER;
}

INLINE struct pair find_pair(GLenum wrap, vfloat coordinate, int32_t size, vint linear)
{
    if (wrap == GL_REPEAT)
        coordinate = fraction(coordinate);
    else if (wrap == GL_MIRRORED_REPEAT)
        coordinate = 1 - magnitude(2 * fraction(coordinate / 2) - 1);
    else
        coordinate = wrap == GL_CLAMP_TO_BORDER ? clamp(coordinate, -1, 2) : saturate(coordinate);
    vfloat at = coordinate * (float)size - (vfloat)((vint)splat(0.5F) & linear);
    vfloat first = round_down(at);

    struct pair pair = {.share = (vfloat)((vint)(at - first) & linear)};
    for (int32_t i = 0; i < 2; i++) {
        vint index = nearest(first) + i;
        vint is_before = index >> 31;
        vint is_after = (size - 1 - index) >> 31;
        if (wrap == GL_REPEAT) {
            pair.index[i] = (index + (size & is_before)) & ~is_after;
            continue;
        }
        pair.index[i] = pick_int(is_after, splat_int(size - 1), index & ~is_before);
        if (has_border(wrap))
            pair.is_border[i] =
                (is_before | is_after) & (wrap == GL_CLAMP ? linear : splat_int(-1));
    }
    return pair;
}

/* The border colour as a texel of the texture's format. */
static int32_t border_texel(const struct texture_view *texture)
{
    GLenum format = texture->format;
    const float *given = texture->border_color;
    bool is_grey = format != GL_RGB && format != GL_RGBA;
    float color[4];
    for (unsigned c = 0; c < 3; c++)
        color[c] = format == GL_ALPHA ? 0 : given[is_grey ? 0 : c];
    bool is_opaque = format == GL_RGB || format == GL_LUMINANCE;
    color[3] = is_opaque ? 1 : given[format == GL_INTENSITY ? 0 : 3];
    return (int32_t)pixel_of(color);
}

/* `side` is 1 if only the first texel counts, and otherwise 2. */
INLINE void read_square(const struct texture_view *texture, const struct texture_level *level,
                        unsigned side, struct square *square)
{
    const struct pair *pairs = square->pairs;
    bool may_meet_border = has_border(texture->wrap[0]) || has_border(texture->wrap[1]);
#pragma GCC unroll 2
    for (unsigned row = 0; row < side; row++) {
        vint start = pairs[1].index[row] * (int32_t)level->width;
#pragma GCC unroll 2
        for (unsigned column = 0; column < side; column++) {
            vint texels = gather(level->texels, start + pairs[0].index[column]);
            vint is_border = pairs[0].is_border[column] | pairs[1].is_border[row];
            if (may_meet_border && any(is_border))
                texels = pick_int(is_border, splat_int(border_texel(texture)), texels);
            square->texels[row][column] = texels;
        }
    }
}

/* A channel is left in its place in the word, which saves shifting it. */
INLINE vfloat channel_of(vint texels, unsigned c)
{
    return to_float(c < 3 ? texels & 0xff << 8 * c : byte_of(texels, c));
}

INLINE void add_square(const struct square *square, unsigned side, vfloat weight, vfloat texel[4])
{
    const vint(*texels)[2] = square->texels;
#pragma GCC unroll 4
    for (unsigned c = 0; c < 4; c++) {
        vfloat value = channel_of(texels[0][0], c);
        if (side == 2) {
            vfloat across = square->pairs[0].share;
            value = mix(mix(value, channel_of(texels[0][1], c), across),
                        mix(channel_of(texels[1][0], c), channel_of(texels[1][1], c), across),
                        square->pairs[1].share);
        }
        texel[c] += value * (weight * (1.0F / (float)(255 << 8 * (c % 3))));
    }
}

INLINE void add_level(const struct texture_view *texture, const struct texture_level *level,
                      unsigned side, const struct filtering *how, struct lookup *lookups,
                      size_t count)
{
    struct square squares[BUNDLE];
    for (size_t i = 0; i < count; i++)
        squares[i].pairs[0] =
            find_pair(texture->wrap[0], lookups[i].at[0], (int32_t)level->width, how[i].linear);
    for (size_t i = 0; i < count; i++)
        squares[i].pairs[1] = texture->target != TARGET_2D
                                  ? (struct pair){0}
                                  : find_pair(texture->wrap[1], lookups[i].at[1],
                                              (int32_t)level->height, how[i].linear);
    for (size_t i = 0; i < count; i++)
        read_square(texture, level, side, &squares[i]);
    for (size_t i = 0; i < count; i++)
        add_square(&squares[i], side, how[i].weight, lookups[i].texel);
}

/* The logarithm runs straight between powers of two, as llvmpipe's does. */
INLINE vfloat level_of_detail(const struct texture_stage *stage, vfloat steps[2][2])
{
    const struct texture_view *texture = stage->texture;
    vfloat squares[2];
    for (unsigned i = 0; i < 2; i++) {
        vfloat u = steps[i][0] * (float)texture->level[0].width;
        vfloat v = steps[i][1] * (float)texture->level[0].height;
        squares[i] = texture->target == TARGET_2D ? u * u + v * v : u * u;
    }
    vfloat square = clamp(greatest(squares[0], squares[1]), FLT_MIN, FLT_MAX);
    vfloat log = to_float((vint)square - (vint)splat(1)) / (float)(1 << MANTISSA_BITS);
    float bias = CLAMP(texture->lod_bias + stage->unit->lod_bias, -16, 16);
    return clamp(log / 2 + bias, texture->min_lod, texture->max_lod);
}

INLINE struct filtering choose_filtering(const struct texture_stage *stage, struct lookup *lookup)
{
    const struct texture_view *texture = stage->texture;
    GLenum filter = texture->min_filter;
    vint magnifies_linearly = splat_int(texture->mag_filter == GL_LINEAR ? -1 : 0);
    if (!texture_needs_steps(texture))
        return (struct filtering){.linear = magnifies_linearly};

    bool is_linear = filter == GL_LINEAR || filter == GL_LINEAR_MIPMAP_NEAREST ||
                     filter == GL_LINEAR_MIPMAP_LINEAR;
    bool mixes_levels = filter == GL_NEAREST_MIPMAP_LINEAR || filter == GL_LINEAR_MIPMAP_LINEAR;
    bool has_levels = filter != GL_NEAREST && filter != GL_LINEAR;
    vfloat detail = level_of_detail(stage, lookup->steps);
    vint linear = pick_int(detail > 0, splat_int(is_linear ? -1 : 0), magnifies_linearly);
    detail = clamp(detail, 0, has_levels ? (float)(texture->level_count - 1) : 0);
    return (struct filtering){.detail = mixes_levels ? detail : round_down(detail + 0.5F),
                              .linear = linear};
}

/* Each level counts by how close it is to a lane's detail. Most bundles need one or two. */
void TIERED(sample_texture)(const struct texture_stage *stage, struct lookup *restrict lookups,
                            size_t count)
{
    const struct texture_view *texture = stage->texture;
    struct filtering how[BUNDLE];
    vfloat finest = splat((float)(texture->level_count - 1));
    vfloat coarsest = splat(0);
    vint linear = splat_int(0);
    for (size_t i = 0; i < count; i++) {
        how[i] = choose_filtering(stage, &lookups[i]);
        finest = least(finest, how[i].detail);
        coarsest = greatest(coarsest, how[i].detail);
        linear |= how[i].linear;
        for (unsigned c = 0; c < 4; c++)
            lookups[i].texel[c] = splat(0);
    }
    unsigned level = 0;
    while (!any(finest < (float)(level + 1)))
        level++;
    do {
        for (size_t i = 0; i < count; i++)
            how[i].weight = greatest(1 - magnitude(how[i].detail - (float)level), splat(0));
        if (any(linear))
            add_level(texture, &texture->level[level], 2, how, lookups, count);
        else
            add_level(texture, &texture->level[level], 1, how, lookups, count);
    } while (any(coarsest > (float)level++));
}
