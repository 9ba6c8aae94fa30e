/* Mesa's copies of the session's images. All of this needs Mesa's context in use, and leaves any
 * GL error to be fetched. */
#pragma once

#include "server/mesa/context.h"
#include "server/pixels/coding.h"

/* All zeros is one that has not been made. */
struct mesa_texture {
    GLuint name;
    enum texture_target target;
};

/* A level of a texture, or a multisampled renderbuffer. */
struct mesa_image {
    struct mesa_attachment place; /* With layer 0. */
    GLenum internal;              /* Its sized format. */
    struct coding coding;         /* In which its rows come and go. */
    GLsizei width, height, depth;
    bool flipped, padded; /* As in struct mesa_framebuffer. */
};

void mesa_texture_init(struct mesa_texture *texture, enum texture_target target);
void mesa_texture_destroy(struct mesa *mesa, struct mesa_texture *texture);
void mesa_texture_set_sampler(const struct mesa_texture *texture, const struct sampler *sampler);
void mesa_texture_make_mipmaps(const struct mesa_texture *texture);

/* The name is 0 for an incomplete texture. */
void mesa_texture_bind(struct mesa *mesa, unsigned unit, enum texture_target target, GLuint name);

/* Gives storage of zeros to an image whose members but for `place` are set: as a level of a
 * texture, or with no texture as a multisampled renderbuffer, which mesa_image_destroy frees. */
void mesa_image_init(struct mesa_image *image, const struct mesa_texture *texture, unsigned face,
                     unsigned level);
void mesa_image_destroy(struct mesa *mesa, struct mesa_image *image);

/* A framebuffer that has just this layer of the image. */
struct mesa_framebuffer mesa_image_framebuffer(const struct mesa_image *image, GLint layer);

/* `box` is x, y, width and height. The rows are packed, and come in the image's own order. A write
 * to a multisampled image sets one sample of its colours, or all samples of its depths. Those that
 * take `mesa` may change Mesa's state and attachments. */
void mesa_image_write(struct mesa *mesa, const struct mesa_image *image, const GLint box[4],
                      GLint layer, unsigned sample, const void *rows);

/* The rows are packed and come bottom first, with samples resolved. */
void mesa_image_read(struct mesa *mesa, const struct mesa_image *image, const GLint box[4],
                     GLint layer, void *rows);
