#include "client/command/import/textures.h"

#include <farlight_gl.h>
#include <jansson.h>
#include <limits.h>
#include <stb/stb_image.h>
#include <stb/stb_image_resize.h>
#include <stdlib.h>
#include <string.h>
#include <webp/decode.h>

#include "client/command/base/memory.h"
#include "client/command/import/files.h"
#include "client/command/import/verdict.h"

enum {
    MAX_SOURCE_SIDE = 16384,
    MAX_TEXTURE_SIDE = 4096, /* A larger image is scaled down. */
};

static const char *decode(struct texels *texels, const struct bytes *file)
{
    int size = (int)MIN(file->size, INT_MAX), channels, *width = &texels->width;
    int *height = &texels->height;
    bool webp = WebPGetInfo(file->data, file->size, width, height);
    if (!webp && !stbi_info_from_memory(file->data, size, width, height, &channels))
        return "is no PNG, JPEG, WebP, BMP or TGA that can be read";
    if (MAX(*width, *height) > MAX_SOURCE_SIDE || MIN(*width, *height) < 1)
        return "does not have 1 to 16384 texels a side";
    texels->data = webp ? WebPDecodeRGBA(file->data, file->size, width, height)
                        : stbi_load_from_memory(file->data, size, width, height, &channels, 4);
    return texels->data ? NULL : "is damaged, or coded in a way that cannot be read";
}

struct texels texels_decode(const struct bytes *file, const char *name)
{
    struct texels texels = {0};
    const char *fault = file ? decode(&texels, file) : "is missing or cannot be read";
    if (fault)
        warn_user("drawing without the texture %s, which %s", name, fault);
    return texels;
}

/* As texels_decode, for the file that the one at `path` calls `name`. */
static struct texels texels_load(const char *path, const char *name)
{
    struct bytes file = {0};
    struct texels texels = texels_decode(load_named(path, name, &file) ? &file : NULL, name);
    bytes_destroy(&file);
    return texels;
}

static size_t texel_count(struct texels texels)
{
    return (size_t)texels.width * (size_t)texels.height;
}

void texels_average(struct texels texels, float mean[4])
{
    uint64_t sums[4] = {0};
    for (size_t i = 0; texels.data && i < 4 * texel_count(texels); i++)
        sums[i % 4] += texels.data[i];
    for (int i = 0; texels.data && i < 4; i++)
        mean[i] = (float)((double)sums[i] / 255 / (double)texel_count(texels));
    free(texels.data);
}

static struct texels resized(struct texels from, int width, int height)
{
    struct texels to = {must(malloc(4 * (size_t)width * (size_t)height)), width, height};
    need_memory(stbir_resize_uint8_generic(from.data, from.width, from.height, 0, to.data, width,
                                           height, 0, 4, 3, 0, STBIR_EDGE_CLAMP, STBIR_FILTER_BOX,
                                           STBIR_COLORSPACE_LINEAR, NULL));
    free(from.data);
    return to;
}

/* Alpha that lies between its ends only along outlines cuts holes, and is made all or nothing. One
 * that hides everything was never meant. */
static enum alpha_mode settle_alpha(struct texels texels, enum alpha_mode wanted)
{
    size_t count = texel_count(texels), solid = 0, holes = 0, partial = 0;
    for (size_t i = 0; i < count && wanted != ALPHA_OPAQUE; i++) {
        uint8_t alpha = texels.data[4 * i + 3];
        solid += alpha == 255;
        holes += alpha < 128;
        partial += alpha >= 16 && alpha < 240;
    }
    if (solid < count && (wanted == ALPHA_BLEND || partial > count / 8))
        return ALPHA_BLEND;
    bool cut = holes && holes < count;
    for (size_t i = 0; i < count; i++)
        texels.data[4 * i + 3] = cut && texels.data[4 * i + 3] < 128 ? 0 : 255;
    return cut ? ALPHA_MASK : ALPHA_OPAQUE;
}

static void add_level(struct model *model, struct texels texels, int channels)
{
    size_t count = texel_count(texels);
    need_memory(bytes_reserve(&model->texels, count * channels + 1));
    uint8_t *to = bytes_extend(&model->texels, count * channels);
    for (size_t i = 0; i < count; i++)
        memcpy(to + i * channels, texels.data + 4 * i, 4);
}

void warn_of_unmapped_faces(void)
{
    warn_once("drawing some faces without their texture, as they have no texture coordinates");
}

struct image default_image(void)
{
    return (struct image){.wrap = {GL_REPEAT, GL_REPEAT}, .alpha_mode = ALPHA_MASK};
}

/* A server's mipmaps let the colour of holes bleed into what is around them, and GL leaves it open
 * how an odd side is halved. */
static bool suits_the_server(const struct image *image)
{
    return image->alpha_mode == ALPHA_OPAQUE && __builtin_popcount(image->width) == 1 &&
           __builtin_popcount(image->height) == 1;
}

int32_t image_add(struct model *model, struct image wanted, struct texels texels)
{
    if (!texels.data)
        return NO_IMAGE;
    struct image image = wanted;
    image.alpha_mode = settle_alpha(texels, wanted.alpha_mode);
    image.channels = image.alpha_mode == ALPHA_OPAQUE ? 3 : 4;
    image.offset = model->texels.size;
    image.width = MIN(texels.width, MAX_TEXTURE_SIDE);
    image.height = MIN(texels.height, MAX_TEXTURE_SIDE);
    image.levels = suits_the_server(&image) ? 1 : 32 - __builtin_clz(image.width | image.height);
    for (int level = 0; level < image.levels; level++) {
        int width = MAX(image.width >> level, 1), height = MAX(image.height >> level, 1);
        if (width != texels.width || height != texels.height)
            texels = resized(texels, width, height);
        add_level(model, texels, image.channels);
    }
    free(texels.data);
    need_memory(bytes_append(&model->images, &image, sizeof image));
    return (int32_t)ITEM_COUNT(struct image, model->images) - 1;
}

/* A map of opacity has it as its alpha, or else as its grey. */
static struct texels with_opacity(struct texels colors, struct texels opacity)
{
    if (!opacity.data)
        return colors;
    size_t channel = 1;
    for (size_t i = 0; i < texel_count(opacity) && channel == 1; i++)
        channel = opacity.data[4 * i + 3] < 255 ? 3 : 1;
    if (!colors.data) {
        colors = opacity;
        colors.data = memset(allocate(texel_count(colors), 4), 255, 4 * texel_count(colors));
    }
    if (opacity.width != colors.width || opacity.height != colors.height)
        opacity = resized(opacity, colors.width, colors.height);
    for (size_t i = 0; i < texel_count(colors); i++)
        colors.data[4 * i + 3] = opacity.data[4 * i + channel];
    free(opacity.data);
    return colors;
}

int32_t image_load(struct model *model, struct image wanted, const char *path, const char *name,
                   const char *opacity_name)
{
    static json_t *places; /* Of the images so far. A process imports one model. */
    if (!places)
        places = must(json_object());
    char *key = text_of("%u %u %d %s\n%s\n%s", wanted.wrap[0], wanted.wrap[1], wanted.alpha_mode,
                        path, name ? name : "", opacity_name ? opacity_name : "");
    if (!json_object_get(places, key)) {
        struct texels texels = name ? texels_load(path, name) : (struct texels){0};
        if (opacity_name && (!name || strcmp(name, opacity_name)))
            texels = with_opacity(texels, texels_load(path, opacity_name));
        json_object_set_new_nocheck(places, key, json_integer(image_add(model, wanted, texels)));
    }
    int32_t place = (int32_t)json_integer_value(json_object_get(places, key));
    free(key);
    return place;
}
