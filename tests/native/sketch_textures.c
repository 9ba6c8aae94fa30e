/* A sketch's textures. */
#include "proto/state/matrix.h"
#include "tests/native/sketch.h"

static uint32_t random_texel(struct dice *dice, GLenum format)
{
    uint32_t color = below(dice, 1 << 24);
    uint32_t alpha = format == GL_INTENSITY ? color & 0xff : below(dice, 256);
    if (format != GL_RGB && format != GL_RGBA)
        color = format == GL_ALPHA ? 0 : (color & 0xff) * 0x010101;
    return color | (format == GL_RGB || format == GL_LUMINANCE ? 255 : alpha) << 24;
}

static void make_texture(struct sketch_texture *texture, struct dice *dice, unsigned features)
{
    texture->target = features & WITH_CUBE_MAPS            ? TARGET_CUBE_MAP
                      : features & WITH_VOLUMES            ? TARGET_3D
                      : features & WITH_RECTANGLE_TEXTURES ? TARGET_RECTANGLE
                      : below(dice, 5)                     ? TARGET_2D
                                                           : TARGET_1D;
    bool is_cube = texture->target == TARGET_CUBE_MAP;
    bool is_rectangle = texture->target == TARGET_RECTANGLE;
    bool mipmaps = features & WITH_MIPMAPS && !is_rectangle;
    texture->floats = features & WITH_FLOAT_TEXTURES;
    texture->srgb = features & WITH_SRGB && !texture->floats;
    texture->format = texture->srgb || texture->floats
                          ? ONE_OF(dice, GL_RGB, GL_RGBA)
                          : ONE_OF(dice, GL_ALPHA, GL_LUMINANCE, GL_LUMINANCE_ALPHA, GL_INTENSITY,
                                   GL_RGB, GL_RGBA);
    struct sampler *sampler = &texture->sampler;
    *sampler = (struct sampler){.min_lod = -1000, .max_lod = 1000};
    sampler->min_filter =
        mipmaps ? GL_NEAREST_MIPMAP_NEAREST + below(dice, 4) : ONE_OF(dice, GL_NEAREST, GL_LINEAR);
    /* llvmpipe takes every rectangle texture for minified. */
    sampler->mag_filter = is_rectangle ? sampler->min_filter : ONE_OF(dice, GL_NEAREST, GL_LINEAR);
    sampler->lod_bias = mipmaps && coin(dice) ? between(dice, -1, 2) : 0;
    random_fill(dice, sampler->border_color, 4, 0, 1);
    for (unsigned axis = 0; axis < (texture->target == TARGET_3D ? 3 : 2); axis++)
        sampler->wrap[axis] = is_cube ? ONE_OF(dice, GL_CLAMP_TO_EDGE, GL_REPEAT)
                              : is_rectangle
                                  ? ONE_OF(dice, GL_CLAMP, GL_CLAMP_TO_EDGE, GL_CLAMP_TO_BORDER)
                                  : ONE_OF(dice, GL_REPEAT, GL_REPEAT, GL_MIRRORED_REPEAT, GL_CLAMP,
                                           GL_CLAMP_TO_EDGE, GL_CLAMP_TO_BORDER);
    texture->width = SKETCH_TEXTURE_SIDE - 7 * coin(dice);
    texture->height = is_cube                        ? texture->width
                      : texture->target != TARGET_1D ? SKETCH_TEXTURE_SIDE / 2
                                                     : 1;
    texture->depth = texture->target == TARGET_3D ? ONE_OF(dice, 1, 5, 8) : 1;
    texture->level_count = mipmaps ? 32 - (unsigned)__builtin_clz(texture->width) : 1;
    for (uint32_t i = 0;
         i < 2 * sketch_faces(texture) * texture->width * texture->height * texture->depth; i++)
        texture->texels[i] = random_texel(dice, texture->format);
}

static void make_combiners(struct texture_unit *unit, struct dice *dice, unsigned unit_count)
{
    unit->env_mode = GL_COMBINE;
    for (unsigned is_alpha = 0; is_alpha < 2; is_alpha++) {
        struct combine *how = &unit->combine[is_alpha];
        how->mode = ONE_OF(dice, GL_REPLACE, GL_MODULATE, GL_ADD, GL_ADD_SIGNED, GL_INTERPOLATE,
                           GL_SUBTRACT);
        if (!is_alpha && !below(dice, 4))
            how->mode = ONE_OF(dice, GL_DOT3_RGB, GL_DOT3_RGBA);
        how->scale = (float)ONE_OF(dice, 1, 1, 2, 4);
        for (unsigned k = 0; k < 3; k++) {
            how->source[k] = ONE_OF(dice, GL_TEXTURE, GL_CONSTANT, GL_PRIMARY_COLOR, GL_PREVIOUS,
                                    GL_TEXTURE0 + below(dice, unit_count));
            how->operand[k] = is_alpha ? GL_SRC_ALPHA + coin(dice) : GL_SRC_COLOR + below(dice, 4);
        }
    }
}

void sketch_randomize_textures(struct sketch *sketch, struct dice *dice, unsigned features)
{
    for (unsigned i = 0, count = 1 + coin(dice); i < count; i++) {
        struct texture_unit *unit = &sketch->state.unit[i];
        make_texture(&sketch->texture[i], dice, features);
        GLenum format = sketch->texture[i].format;
        unit->env_mode = ONE_OF(dice, GL_MODULATE, GL_REPLACE, GL_BLEND, GL_ADD,
                                format == GL_RGB || format == GL_RGBA ? GL_DECAL : GL_MODULATE);
        random_fill(dice, unit->env_color, 4, 0, 1);
        if (features & WITH_COMBINERS && below(dice, 4))
            make_combiners(unit, dice, count);
        if (sketch->texture[i].target == TARGET_RECTANGLE)
            unit->matrix[0] = unit->matrix[5] = SKETCH_TEXTURE_SIDE / 2.0F;
        if (!(features & WITH_TEXGEN))
            continue;
        matrix_rotation(unit->matrix, between(dice, 0, 90), 1, 2, 3);
        for (struct texgen *gen = unit->gen; gen < unit->gen + 3; gen++) {
            gen->enabled = below(dice, 4);
            gen->mode = ONE_OF(dice, GL_OBJECT_LINEAR, GL_EYE_LINEAR, GL_REFLECTION_MAP,
                               gen < unit->gen + 2 ? GL_SPHERE_MAP : GL_NORMAL_MAP);
            random_fill(dice, gen->object_plane, 4, -1, 1);
            random_fill(dice, gen->eye_plane, 4, -1, 1);
        }
    }
}
