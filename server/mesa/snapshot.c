#include "server/mesa/snapshot.h"

#include <string.h>

#include "proto/state/names.h"
#include "server/mesa/functions.h"

/* It is not advertised, but Mesa takes it from programs that do not ask first. */
#define TEXTURE_MAX_ANISOTROPY 0x84fe

struct binding {
    GLenum unit;
    GLenum target;
};

static float parameter(struct binding binding, GLenum pname)
{
    float value = 0;
    gl.GetMultiTexParameterfvEXT(binding.unit, binding.target, pname, &value);
    return value;
}

static uint32_t level_parameter(struct binding binding, unsigned level, GLenum pname)
{
    GLint value = 0;
    gl.GetMultiTexLevelParameterivEXT(binding.unit, binding.target, (GLint)level, pname, &value);
    return (uint32_t)value;
}

/* The base format of an internal format whose texels are plain fractions, or 0. */
static GLenum base_format(GLenum internal)
{
    static const struct {
        GLenum base;
        GLenum components; /* The oldest way to ask for it. */
        GLenum compressed;
        GLenum first_sized;
        GLenum last_sized;
    } formats[] = {
        {GL_ALPHA, GL_ALPHA, GL_COMPRESSED_ALPHA, GL_ALPHA4, GL_ALPHA16},
        {GL_LUMINANCE, 1, GL_COMPRESSED_LUMINANCE, GL_LUMINANCE4, GL_LUMINANCE16},
        {GL_LUMINANCE_ALPHA, 2, GL_COMPRESSED_LUMINANCE_ALPHA, GL_LUMINANCE4_ALPHA4,
         GL_LUMINANCE16_ALPHA16},
        {GL_INTENSITY, GL_INTENSITY, GL_COMPRESSED_INTENSITY, GL_INTENSITY4, GL_INTENSITY16},
        {GL_RGB, 3, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, GL_RGB4, GL_RGB16},
        {GL_RGBA, 4, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, GL_RGBA2, GL_RGBA16},
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (internal == formats[i].base || internal == formats[i].components ||
            internal == formats[i].compressed ||
            (internal >= formats[i].first_sized && internal <= formats[i].last_sized))
            return formats[i].base;
    return 0;
}

static bool is_classic_wrap(GLenum wrap)
{
    return wrap == GL_REPEAT || wrap == GL_CLAMP || wrap == GL_CLAMP_TO_EDGE ||
           wrap == GL_CLAMP_TO_BORDER || wrap == GL_MIRRORED_REPEAT;
}

static void read_sampler(struct binding binding, struct texture_copy *texture)
{
    texture->min_filter = (GLenum)parameter(binding, GL_TEXTURE_MIN_FILTER);
    texture->mag_filter = (GLenum)parameter(binding, GL_TEXTURE_MAG_FILTER);
    texture->wrap[0] = (GLenum)parameter(binding, GL_TEXTURE_WRAP_S);
    texture->wrap[1] = (GLenum)parameter(binding, GL_TEXTURE_WRAP_T);
    texture->min_lod = parameter(binding, GL_TEXTURE_MIN_LOD);
    texture->max_lod = parameter(binding, GL_TEXTURE_MAX_LOD);
    texture->lod_bias = parameter(binding, GL_TEXTURE_LOD_BIAS);
    gl.GetMultiTexParameterfvEXT(binding.unit, binding.target, GL_TEXTURE_BORDER_COLOR,
                                 texture->border_color);
}

/* Finds the sizes of the levels that the filter reaches. False if the texture is incomplete. */
static bool measure_levels(struct binding binding, unsigned base, struct texture_copy *texture)
{
    float last = parameter(binding, GL_TEXTURE_MAX_LEVEL);
    bool mipmapped = texture->min_filter != GL_NEAREST && texture->min_filter != GL_LINEAR;
    uint32_t format = level_parameter(binding, base, GL_TEXTURE_INTERNAL_FORMAT);
    uint32_t width = level_parameter(binding, base, GL_TEXTURE_WIDTH);
    uint32_t height = level_parameter(binding, base, GL_TEXTURE_HEIGHT);
    if (!width || !height || (mipmapped && last < (float)base))
        return false;
    for (unsigned level = base; level < TEXTURE_LEVELS; level++) {
        if (level_parameter(binding, level, GL_TEXTURE_WIDTH) != width ||
            level_parameter(binding, level, GL_TEXTURE_HEIGHT) != height ||
            level_parameter(binding, level, GL_TEXTURE_INTERNAL_FORMAT) != format)
            return false;
        texture->level[texture->level_count++] = (struct texture_level){NULL, width, height};
        if (!mipmapped || (float)level >= last || (width == 1 && height == 1))
            break;
        width = MAX(width / 2, 1);
        height = MAX(height / 2, 1);
    }
    return true;
}

static size_t area_of(const struct texture_level *level)
{
    return (size_t)level->width * level->height;
}

/* Mesa gives luminance and intensity in red alone. */
static void spread_red(uint8_t *texels, size_t count, GLenum format)
{
    if (format != GL_LUMINANCE && format != GL_LUMINANCE_ALPHA && format != GL_INTENSITY)
        return;
    for (size_t i = 0; i < count; i++)
        memset(texels + 4 * i, texels[4 * i], format == GL_INTENSITY ? 4 : 3);
}

static bool read_texels(struct binding binding, struct snapshot *snapshot,
                        const struct snapshot *earlier)
{
    struct texture_copy *texture = &snapshot->texture;
    if (earlier && earlier->base_level == snapshot->base_level &&
        earlier->texture.level_count >= texture->level_count) {
        memcpy(texture->level, earlier->texture.level, sizeof texture->level);
        snapshot->texels = earlier->texels;
        counted_retain(snapshot->texels);
        return true;
    }
    size_t count = 0;
    for (unsigned i = 0; i < texture->level_count; i++)
        count += area_of(&texture->level[i]);
    snapshot->texels = blob_new(count * sizeof(uint32_t));
    if (!snapshot->texels)
        return false;
    uint32_t *texels = (uint32_t *)snapshot->texels->data;
    for (unsigned i = 0; i < texture->level_count; i++) {
        gl.GetMultiTexImageEXT(binding.unit, binding.target, (GLint)(snapshot->base_level + i),
                               GL_RGBA, GL_UNSIGNED_BYTE, texels);
        texture->level[i].texels = texels;
        texels += area_of(&texture->level[i]);
    }
    spread_red(snapshot->texels->data, count, texture->format);
    /* A snapshot that lives on without its owner keeps the texels alive too. */
    snapshot->counted.size += snapshot->texels->size;
    return true;
}

static void destroy(void *snapshot)
{
    counted_release(((struct snapshot *)snapshot)->texels);
    counted_release(((struct snapshot *)snapshot)->view);
}

struct snapshot *snapshot_take(unsigned unit, enum texture_target target,
                               const struct snapshot *earlier, const char **obstacle)
{
    struct binding binding = {GL_TEXTURE0 + unit, target_names[target]};
    struct texture_copy texture = {.target = target};
    float base = parameter(binding, GL_TEXTURE_BASE_LEVEL);
    read_sampler(binding, &texture);
    *obstacle = NULL;
    if (base >= TEXTURE_LEVELS || !measure_levels(binding, (unsigned)base, &texture))
        return NULL;

    texture.format =
        base_format(level_parameter(binding, (unsigned)base, GL_TEXTURE_INTERNAL_FORMAT));
    if (!texture.format)
        *obstacle = "glTexImage(internalformat)";
    else if (!is_classic_wrap(texture.wrap[0]) || !is_classic_wrap(texture.wrap[1]))
        *obstacle = "glTexParameter(GL_TEXTURE_WRAP)";
    else if (parameter(binding, TEXTURE_MAX_ANISOTROPY) > 1)
        *obstacle = "glTexParameter(GL_TEXTURE_MAX_ANISOTROPY_EXT)";
    if (*obstacle)
        return NULL;

    struct snapshot *snapshot = counted_new(sizeof *snapshot, destroy);
    if (snapshot) {
        snapshot->texture = texture;
        snapshot->base_level = (unsigned)base;
        if (read_texels(binding, snapshot, earlier))
            return snapshot;
    }
    counted_release(snapshot);
    *obstacle = "glTexImage(too large to copy)";
    return NULL;
}

bool snapshot_put(const struct snapshot *snapshot)
{
    const struct texture_copy *texture = &snapshot->texture;
    GLenum target = target_names[texture->target];
    for (unsigned i = 0; i < texture->level_count; i++) {
        const struct texture_level *level = &texture->level[i];
        if (texture->target == TARGET_1D)
            gl.TexImage1D(target, (GLint)i, (GLint)texture->format, (GLsizei)level->width, 0,
                          GL_RGBA, GL_UNSIGNED_BYTE, level->texels);
        else
            gl.TexImage2D(target, (GLint)i, (GLint)texture->format, (GLsizei)level->width,
                          (GLsizei)level->height, 0, GL_RGBA, GL_UNSIGNED_BYTE, level->texels);
    }
    gl.TexParameteri(target, GL_TEXTURE_MAX_LEVEL, (GLint)texture->level_count - 1);
    gl.TexParameteri(target, GL_TEXTURE_MIN_FILTER, (GLint)texture->min_filter);
    gl.TexParameteri(target, GL_TEXTURE_MAG_FILTER, (GLint)texture->mag_filter);
    gl.TexParameteri(target, GL_TEXTURE_WRAP_S, (GLint)texture->wrap[0]);
    gl.TexParameteri(target, GL_TEXTURE_WRAP_T, (GLint)texture->wrap[1]);
    gl.TexParameterf(target, GL_TEXTURE_MIN_LOD, texture->min_lod);
    gl.TexParameterf(target, GL_TEXTURE_MAX_LOD, texture->max_lod);
    gl.TexParameterf(target, GL_TEXTURE_LOD_BIAS, texture->lod_bias);
    gl.TexParameterfv(target, GL_TEXTURE_BORDER_COLOR, texture->border_color);
    return gl.GetError() == GL_NO_ERROR;
}
