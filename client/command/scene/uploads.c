#include "client/command/scene/uploads.h"

#include <farlight.h>
#include <stdlib.h>

#include "client/command/base/memory.h"

static void upload_image(const struct model *model, const struct image *image, GLuint *name)
{
    flGenTextures(1, name);
    flBindTexture(GL_TEXTURE_2D, *name);
    flTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    flTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, image->blocky ? GL_NEAREST : GL_LINEAR);
    flTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, (GLint)image->wrap[0]);
    flTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, (GLint)image->wrap[1]);
    flTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, image->levels == 1);
    flPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    bool alpha = image->channels == 4;
    const uint8_t *texels = model->texels.data + image->offset;
    for (int level = 0; level < image->levels; level++) {
        int width = MAX(image->width >> level, 1), height = MAX(image->height >> level, 1);
        flTexImage2D(GL_TEXTURE_2D, level, alpha ? GL_RGBA8 : GL_RGB8, width, height, 0,
                     alpha ? GL_RGBA : GL_RGB, GL_UNSIGNED_BYTE, texels);
        texels += (size_t)image->channels * (size_t)width * (size_t)height;
    }
}

static GLuint upload_buffer(GLenum target, const struct bytes *contents)
{
    GLuint name = 0;
    flGenBuffers(1, &name);
    flBindBuffer(target, name);
    flBufferData(target, contents->size, contents->data, GL_STATIC_DRAW);
    return name;
}

struct uploaded *scene_upload(const struct scene *scene)
{
    struct uploaded *all = allocate(ITEM_COUNT(struct asset, scene->assets), sizeof *all);
    struct uploaded *uploaded = all;
    FOR_EACH (struct asset, asset, scene->assets) {
        const struct model *model = &asset->model;
        size_t count = ITEM_COUNT(struct image, model->images);
        uploaded->vertices = upload_buffer(GL_ARRAY_BUFFER, &model->vertices);
        uploaded->indices = upload_buffer(GL_ELEMENT_ARRAY_BUFFER, &model->indices);
        uploaded->textures = allocate(count, sizeof *uploaded->textures);
        for (size_t i = 0; i < count; i++)
            upload_image(model, &ITEMS(struct image, model->images)[i], &uploaded->textures[i]);
        uploaded++;
    }
    return all;
}

void uploaded_free(struct uploaded *uploaded, const struct scene *scene)
{
    for (size_t i = 0; i < ITEM_COUNT(struct asset, scene->assets); i++)
        free(uploaded[i].textures);
    free(uploaded);
}
