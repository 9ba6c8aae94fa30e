/* The sizes of images, from their format and type. */
#pragma once

#include "proto/calls/call.h"

struct image_layout {
    size_t width;
    size_t height;
    size_t depth;
    bool solid;          /* It has three dimensions, so that whole images can be skipped. */
    size_t pixel_size;   /* In bytes, or 0 for one bit. */
    size_t element_size; /* The unit in which bytes are swapped. */
};

/* Describes an image, or returns the GL error that its arguments deserve. A valid one takes at
 * most CALL_MAX_PAYLOAD bytes. */
GLenum image_describe(struct image_layout *image, const GLint sides[3], GLenum format, GLenum type);

/* The same with the formats and types of OpenGL 3.3 too. */
GLenum image_describe_gl3(struct image_layout *image, const GLint sides[3], GLenum format,
                          GLenum type);

/* Whether a pointer parameter is an image, a bitmap or a stipple... */
static inline bool param_is_image(const struct param *param)
{
    return param->rule == SIZE_IMAGE || param->rule == SIZE_BITMAP || param->rule == SIZE_STIPPLE;
}

/* ...and image_describe for one that is. */
GLenum image_of_call(enum api api, struct image_layout *image, const struct call *call,
                     unsigned index);

/* The bytes in `pixels` pixels of one row. */
static inline size_t image_row_size(const struct image_layout *image, size_t pixels)
{
    return image->pixel_size ? pixels * image->pixel_size : (pixels + 7) / 8;
}

static inline size_t image_size(const struct image_layout *image)
{
    return image_row_size(image, image->width) * image->height * image->depth;
}
