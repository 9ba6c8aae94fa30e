/* Decodes a mesh's images, and adds them to its model. */
#pragma once

#include "client/command/model/model.h"

/* Rows of R, G, B, A bytes, the top row first. */
struct texels {
    uint8_t *data; /* Owned. NULL if there are none. */
    int width;
    int height;
};

/* Decodes an image file, which is NULL if it is missing. It warns if that gives no texels. */
struct texels texels_decode(const struct bytes *file, const char *name);

/* The mean of each channel, from 0 to 1. It frees the texels, and leaves `mean` alone if there are
 * none. */
void texels_average(struct texels texels, float mean[4]);

/* What a texture is to be like, where its file says nothing. */
struct image default_image(void);

/* Adds an image with the wrap modes and the filter of `wanted`, frees the texels, and gives its
 * place or NO_IMAGE. Alpha is dropped for ALPHA_OPAQUE and kept for ALPHA_BLEND. For ALPHA_MASK the
 * texels tell whether it cuts holes or blends. */
int32_t image_add(struct model *model, struct image wanted, struct texels texels);

/* The same, with alpha from `opacity_name` unless that is NULL. Each image is loaded only once. */
int32_t image_load(struct model *model, struct image wanted, const char *path, const char *name,
                   const char *opacity_name);

/* For faces that have a texture and no texture coordinates. */
void warn_of_unmapped_faces(void);

static inline const struct image *image_at(const struct model *model, int32_t place)
{
    return place == NO_IMAGE ? NULL : ITEMS(struct image, model->images) + place;
}
