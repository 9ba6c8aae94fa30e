/* Texture filtering: section 3.8.8 of the OpenGL 2.1 specification, with a level for each lane. */
#include "server/native/kernels/maths.h"
#include "server/native/kernels/slopes.h"
#include "server/native/kernels/tier.h"

/* Beyond this a coordinate has no fraction left, so it may as well be cut down to fit an int. */
#define FAR_COORDINATE 0x1p23F

/* The two texels that a coordinate lies between along one axis. */
struct pair {
    vint index[2]; /* Always inside the level. */
    vint is_border[2];
    vfloat share; /* Of the second. */
};

struct levels {
    const uint32_t *texels[LANES];
    vfloat size[2];
};

INLINE vfloat fraction(vfloat value)
{
    value = clamp(value, -FAR_COORDINATE, FAR_COORDINATE);
    return value - round_down(value);
}

INLINE struct pair find_pair(GLenum wrap, vfloat coordinate, vfloat size, vint linear)
{
    if (wrap == GL_REPEAT)
        coordinate = fraction(coordinate);
    else if (wrap == GL_MIRRORED_REPEAT)
        coordinate = 1 - magnitude(2 * fraction(coordinate / 2) - 1);
    else
        coordinate = wrap == GL_CLAMP_TO_BORDER ? clamp(coordinate, -1, 2) : saturate(coordinate);
    vfloat at = coordinate * size - pick(linear, splat(0.5F), splat(0));
    vfloat first = round_down(at);
    vint has_border = wrap == GL_CLAMP ? linear : splat_int(wrap == GL_CLAMP_TO_BORDER ? -1 : 0);

    struct pair pair = {.share = pick(linear, at - first, splat(0))};
    for (unsigned i = 0; i < 2; i++) {
        vfloat index = first + (float)i;
        if (wrap == GL_REPEAT)
            index = pick(index < 0, size - 1, pick(index >= size, index - size, index));
        pair.is_border[i] = has_border & ((index < 0) | (index >= size));
        pair.index[i] = nearest(least(greatest(index, splat(0)), size - 1));
    }
    return pair;
}

/* The border colour as a texel of the texture's format. */
static int32_t border_texel(const struct texture *texture)
{
    GLenum format = texture->format;
    const float *given = texture->border_color;
    bool is_grey = format != GL_RGB && format != GL_RGBA;
    vfloat color[4];
    for (unsigned c = 0; c < 3; c++)
        color[c] = splat(format == GL_ALPHA ? 0 : given[is_grey ? 0 : c]);
    bool is_opaque = format == GL_RGB || format == GL_LUMINANCE;
    color[3] = splat(is_opaque ? 1 : given[format == GL_INTENSITY ? 0 : 3]);
    for (unsigned c = 0; c < 4; c++)
        color[c] = saturate(color[c]);
    return pack_color(color)[0];
}

INLINE vint read_texels(const struct texture *texture, const struct levels *levels,
                        const struct pair pairs[2], unsigned column, unsigned row)
{
    int32_t offsets[LANES];
    uint32_t texels[LANES];
    store_int(offsets, pairs[1].index[row] * nearest(levels->size[0]) + pairs[0].index[column]);
    FOR_EACH_LANE (lane)
        texels[lane] = levels->texels[lane][offsets[lane]];
    vint is_border = pairs[0].is_border[column] | pairs[1].is_border[row];
    if (any(is_border))
        return pick_int(is_border, splat_int(border_texel(texture)), load_int(texels));
    return load_int(texels);
}

INLINE struct levels find_levels(const struct texture *texture, vint level)
{
    struct levels levels;
    if (!any(level != level[0])) {
        const struct texture_level *only = &texture->level[level[0]];
        FOR_EACH_LANE (lane)
            levels.texels[lane] = only->texels;
        levels.size[0] = splat((float)only->width);
        levels.size[1] = splat((float)only->height);
        return levels;
    }
    float sizes[2][LANES];
    for (unsigned lane = 0; lane < LANES; lane++) {
        const struct texture_level *own = &texture->level[level[lane]];
        levels.texels[lane] = own->texels;
        sizes[0][lane] = (float)own->width;
        sizes[1][lane] = (float)own->height;
    }
    memcpy(levels.size, sizes, sizeof sizes);
    return levels;
}

/* Channels from 0 to 255. A lane that is not linear gives the second texels no share. */
static void sample_level(const struct texture *texture, vint level, const vfloat at[2], vint linear,
                         vfloat texel[4])
{
    struct levels levels = find_levels(texture, level);
    struct pair pairs[2] = {find_pair(texture->wrap[0], at[0], levels.size[0], linear)};
    if (texture->target == TARGET_2D)
        pairs[1] = find_pair(texture->wrap[1], at[1], levels.size[1], linear);
    vint first = read_texels(texture, &levels, pairs, 0, 0);
    if (!any(linear)) {
        for (unsigned c = 0; c < 4; c++)
            texel[c] = to_float(byte_of(first, c));
        return;
    }
    const vint square[2][2] = {
        {first, read_texels(texture, &levels, pairs, 1, 0)},
        {read_texels(texture, &levels, pairs, 0, 1), read_texels(texture, &levels, pairs, 1, 1)},
    };
    for (unsigned c = 0; c < 4; c++) {
        vfloat rows[2];
        for (unsigned row = 0; row < 2; row++)
            rows[row] = mix(to_float(byte_of(square[row][0], c)),
                            to_float(byte_of(square[row][1], c)), pairs[0].share);
        texel[c] = mix(rows[0], rows[1], pairs[1].share);
    }
}

/* The logarithm runs straight between powers of two, as llvmpipe's does. */
static vfloat level_of_detail(const struct layer *layer, vfloat steps[2][2])
{
    const struct texture *texture = layer->texture;
    vfloat squares[2];
    for (unsigned i = 0; i < 2; i++) {
        vfloat u = steps[i][0] * (float)texture->level[0].width;
        vfloat v = steps[i][1] * (float)texture->level[0].height;
        squares[i] = texture->target == TARGET_2D ? u * u + v * v : u * u;
    }
    vfloat square = clamp(greatest(squares[0], squares[1]), FLT_MIN, FLT_MAX);
    vfloat log = to_float((vint)square - (vint)splat(1)) / (float)(1 << MANTISSA_BITS);
    float bias = CLAMP(texture->lod_bias + layer->unit->lod_bias, -16, 16);
    return clamp(log / 2 + bias, texture->min_lod, texture->max_lod);
}

void TIERED(sample_texture)(const struct layer *layer, vfloat at[3][2], vfloat texel[4])
{
    const struct texture *texture = layer->texture;
    GLenum filter = texture->min_filter;
    bool is_linear = filter == GL_LINEAR || filter == GL_LINEAR_MIPMAP_NEAREST ||
                     filter == GL_LINEAR_MIPMAP_LINEAR;
    bool mixes_levels = filter == GL_NEAREST_MIPMAP_LINEAR || filter == GL_LINEAR_MIPMAP_LINEAR;
    bool has_levels = filter != GL_NEAREST && filter != GL_LINEAR;
    float last = has_levels ? (float)(texture->level_count - 1) : 0;

    vfloat detail = texture_needs_steps(texture) ? level_of_detail(layer, at + 1) : splat(0);
    vint linear = pick_int(detail > 0, splat_int(is_linear ? -1 : 0),
                           splat_int(texture->mag_filter == GL_LINEAR ? -1 : 0));
    detail = clamp(detail, 0, last);
    vfloat level = round_down(mixes_levels ? detail : detail + 0.5F);
    sample_level(texture, nearest(level), at[0], linear, texel);
    if (mixes_levels && any(detail > level)) {
        vfloat smaller[4];
        sample_level(texture, nearest(least(level + 1, splat(last))), at[0], linear, smaller);
        for (unsigned c = 0; c < 4; c++)
            texel[c] = mix(texel[c], smaller[c], detail - level);
    }
    for (unsigned c = 0; c < 4; c++)
        texel[c] *= 1.0F / 255;
}
