/* Texture filtering: section 3.8.8 of the OpenGL 2.1 specification. */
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
static int32_t border_texel(const struct texture *texture)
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

INLINE vint read_texels(const struct texture *texture, const struct texture_level *level,
                        const struct pair pairs[2], unsigned column, unsigned row)
{
    vint texels =
        gather(level->texels, pairs[1].index[row] * (int32_t)level->width + pairs[0].index[column]);
    vint is_border = pairs[0].is_border[column] | pairs[1].is_border[row];
    if ((has_border(texture->wrap[0]) || has_border(texture->wrap[1])) && any(is_border))
        return pick_int(is_border, splat_int(border_texel(texture)), texels);
    return texels;
}

/* Adds a level's colours, times `weight`. A lane that is not linear gives the second texels no
 * share. */
INLINE void add_level(const struct texture *texture, const struct texture_level *level,
                      const vfloat at[2], vint linear, vfloat weight, vfloat texel[4])
{
    struct pair pairs[2] = {find_pair(texture->wrap[0], at[0], (int32_t)level->width, linear)};
    if (texture->target == TARGET_2D)
        pairs[1] = find_pair(texture->wrap[1], at[1], (int32_t)level->height, linear);
    vint first = read_texels(texture, level, pairs, 0, 0);
    if (!any(linear)) {
        for (unsigned c = 0; c < 4; c++)
            texel[c] += to_float(byte_of(first, c)) * weight;
        return;
    }
    const vint square[2][2] = {
        {first, read_texels(texture, level, pairs, 1, 0)},
        {read_texels(texture, level, pairs, 0, 1), read_texels(texture, level, pairs, 1, 1)},
    };
#pragma GCC unroll 4
    for (unsigned c = 0; c < 4; c++) {
        vfloat rows[2];
        for (unsigned row = 0; row < 2; row++)
            rows[row] = mix(to_float(byte_of(square[row][0], c)),
                            to_float(byte_of(square[row][1], c)), pairs[0].share);
        texel[c] += mix(rows[0], rows[1], pairs[1].share) * weight;
    }
}

/* The logarithm runs straight between powers of two, as llvmpipe's does. */
INLINE vfloat level_of_detail(const struct layer *layer, vfloat steps[2][2])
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
    vfloat sum[4] = {0};
    if (last == 0) {
        add_level(texture, texture->level, at[0], linear, splat(1.0F / 255), sum);
        memcpy(texel, sum, sizeof sum);
        return;
    }

    /* Each level counts by how close it is to a lane's detail. Most vectors need one or two. */
    detail = clamp(detail, 0, last);
    if (!mixes_levels)
        detail = round_down(detail + 0.5F);
    unsigned level = (unsigned)detail[0];
    while (any(detail < (float)level))
        level--;
    do {
        vfloat weight = greatest(1 - magnitude(detail - (float)level), splat(0));
        if (any(weight > 0))
            add_level(texture, &texture->level[level], at[0], linear, weight * (1.0F / 255), sum);
    } while (any(detail > (float)level++));
    memcpy(texel, sum, sizeof sum);
}
