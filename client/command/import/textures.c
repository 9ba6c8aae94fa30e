#include "client/command/import/textures.h"

#include <jansson.h>
#include <limits.h>
#include <stb/stb_image.h>
#include <stb/stb_image_resize.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "client/command/import/files.h"
#include "client/command/import/verdict.h"

enum {
    MAX_SOURCE_SIDE = 16384,
    MAX_TEXTURE_SIDE = 4096, /* A larger image is scaled down. */
};

/* Assimp names an image inside the mesh's file by a star and its number, or by its old name. */
static bool read_embedded(const struct aiScene *scene, const char *name, struct bytes *contents)
{
    for (unsigned i = 0; i < scene->mNumTextures; i++) {
        const struct aiTexture *texture = scene->mTextures[i];
        bool named = *name == '*' ? strtoul(name + 1, NULL, 10) == i
                                  : !strcmp(texture->mFilename.data, name);
        /* With no height, it is the bytes of an image file. */
        if (named && !texture->mHeight)
            return bytes_append(contents, texture->pcData, texture->mWidth);
    }
    return false;
}

static uint8_t *decode(const struct bytes *file, int *width, int *height)
{
    int size = (int)MIN(file->size, INT_MAX), channels;
    if (!stbi_info_from_memory(file->data, size, width, height, &channels) ||
        MAX(*width, *height) > MAX_SOURCE_SIDE || MIN(*width, *height) < 1)
        return NULL;
    return stbi_load_from_memory(file->data, size, width, height, &channels, 4);
}

/* Leaves each texel solid or a hole. Tells whether there are holes, but not only holes. */
static bool cut_holes(uint8_t *texels, size_t count, bool allowed)
{
    size_t holes = 0;
    for (size_t i = 0; i < count; i++)
        holes += texels[4 * i + 3] < 128;
    allowed = allowed && holes && holes < count;
    for (size_t i = 0; i < count; i++)
        texels[4 * i + 3] = allowed && texels[4 * i + 3] < 128 ? 0 : 255;
    return allowed;
}

static void add_level(struct bytes *texels, int width, int height, const uint8_t *from,
                      int from_width, int from_height)
{
    uint8_t *to = texels->data + texels->size;
    size_t size = 4 * (size_t)width * (size_t)height;
    if (width == from_width && height == from_height)
        memcpy(to, from, size);
    else
        need_memory(stbir_resize_uint8_generic(from, from_width, from_height, 0, to, width, height,
                                               0, 4, 3, 0, STBIR_EDGE_CLAMP, STBIR_FILTER_BOX,
                                               STBIR_COLORSPACE_LINEAR, NULL));
    texels->size += size;
}

static void add_image(struct model *model, struct image image, uint8_t *texels, int width,
                      int height)
{
    image.has_holes = cut_holes(texels, (size_t)width * (size_t)height, image.has_holes);
    image.offset = model->texels.size;
    image.width = MIN(width, MAX_TEXTURE_SIDE);
    image.height = MIN(height, MAX_TEXTURE_SIDE);
    need_memory(bytes_append(&model->images, &image, sizeof image));
    /* All levels together are under twice the first, so that none moves while they are made. */
    need_memory(bytes_reserve(&model->texels, 8 * (size_t)image.width * (size_t)image.height));
    const uint8_t *from = texels;
    for (int level = 0; level < image_levels(&image); level++) {
        const uint8_t *made = model->texels.data + model->texels.size;
        int level_width = MAX(image.width >> level, 1),
            level_height = MAX(image.height >> level, 1);
        add_level(&model->texels, level_width, level_height, from, width, height);
        from = made;
        width = level_width;
        height = level_height;
    }
}

static int32_t load_anew(struct model *model, const struct aiScene *scene, const char *path,
                         const char *name, const struct image *wanted)
{
    struct bytes file = {0};
    int width, height;
    bool found = read_embedded(scene, name, &file) || files_read_named(path, name, &file);
    uint8_t *texels = found ? decode(&file, &width, &height) : NULL;
    bytes_destroy(&file);
    if (!texels) {
        warn_user("drawing without the texture %s, which %s", name,
                  found ? "is damaged, over 16384 texels a side, or no PNG, JPEG, BMP or TGA"
                        : "is missing or cannot be read");
        return NO_IMAGE;
    }
    add_image(model, *wanted, texels, width, height);
    stbi_image_free(texels);
    return (int32_t)ITEM_COUNT(struct image, model->images) - 1;
}

int32_t texture_load(struct model *model, const struct aiScene *scene, const char *path,
                     const char *name, const struct image *wanted)
{
    static json_t *places; /* Of the images so far. A process imports one model. */
    if (!places)
        places = must(json_object());
    char *key = text_of("%u %u %d %s", wanted->wrap[0], wanted->wrap[1], wanted->has_holes, name);
    if (!json_object_get(places, key))
        json_object_set_new_nocheck(places, key,
                                    json_integer(load_anew(model, scene, path, name, wanted)));
    int32_t place = (int32_t)json_integer_value(json_object_get(places, key));
    free(key);
    return place;
}
