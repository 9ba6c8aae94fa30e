/* Textures, renderbuffers and framebuffer objects, as the state machine describes them. Their
 * pixels belong to the machine's owner.
 *
 * Objects are counted. The name, each binding and each attachment holds one, so an object that is
 * deleted lives on for as long as any context uses it. */
#pragma once

#include "proto/calls/image.h"
#include "proto/state/formats.h"
#include "proto/state/machine.h"

enum {
    TEXTURE_LEVELS = 15,
    CUBE_FACES = 6,
    MAX_COLOR_ATTACHMENTS = 8,
    MAX_SAMPLES = 4,
};

/* A level of a texture, or a renderbuffer's storage. */
struct level {
    const struct internal_format *format; /* NULL while it is not defined. */
    GLenum internal;                      /* As the program named it. */
    GLsizei width, height, depth; /* Without the border, which is stripped as Mesa strips it. */
    GLsizei samples;              /* 0 or MAX_SAMPLES. */
    GLint border;                 /* Only a proxy has one. */
    /* The owner's. The machine passes it to owner->release and sets it NULL when the level is
     * defined with another size or format, and when its object dies. */
    void *storage;
};

struct sampler {
    GLenum min_filter, mag_filter, wrap[3];
    float border_color[4];
    float min_lod, max_lod, lod_bias, max_anisotropy, priority;
    GLint base_level, max_level;
    GLenum compare_mode, compare_func, depth_mode;
    bool generate_mipmap;
};

struct texture {
    unsigned holders;
    GLuint name;
    enum texture_target target;
    struct sampler sampler;
    uint64_t revision; /* Rises when the sampler or the definition of a level changes. */
    void *storage;     /* The owner's, released when the texture dies. */
    struct level level[][TEXTURE_LEVELS]; /* By face: CUBE_FACES for a cube map, or else one. */
};

struct renderbuffer {
    unsigned holders;
    GLuint name;
    struct level level;
};

struct attachment {
    struct texture *texture; /* At most one of these two. */
    struct renderbuffer *renderbuffer;
    GLint level, face, layer;
};

enum {
    ATTACHMENT_DEPTH = MAX_COLOR_ATTACHMENTS,
    ATTACHMENT_STENCIL,
    ATTACHMENT_COUNT,
};

struct framebuffer {
    unsigned holders;
    GLuint name;
    struct attachment attachment[ATTACHMENT_COUNT];
    GLenum draw_buffers[MAX_DRAW_BUFFERS];
    GLenum read_buffer;
};

static inline unsigned texture_face_count(const struct texture *texture)
{
    return texture->target == TARGET_CUBE_MAP ? CUBE_FACES : 1;
}

static inline void texture_retain(struct texture *texture)
{
    texture->holders++;
}

/* `texture` may be NULL. */
void texture_release(struct texture *texture, const struct machine_owner *owner);

/* NULL if nothing is attached. */
struct level *attachment_level(const struct attachment *attachment);

/* As glCheckFramebufferStatus, and cheap enough for every draw. Depth and stencil in two different
 * images are GL_FRAMEBUFFER_UNSUPPORTED, as on llvmpipe. */
GLenum framebuffer_status(struct framebuffer *framebuffer);

/* The width and height that all attachments have. */
void framebuffer_area(const struct framebuffer *framebuffer, GLint sides[2]);

/* How many levels from the base level on the filter can reach, or 0 if the texture is incomplete.
 */
unsigned texture_level_count(const struct texture *texture);

/* Whether it would be complete under a filter that uses mipmaps. */
bool texture_has_mipmaps(const struct texture *texture);

/* The last level that mipmap generation fills. The machine defines the levels up to it, for
 * glGenerateMipmap and for an edit of the base level under GL_GENERATE_MIPMAP. */
unsigned texture_last_mipmap(const struct texture *texture);

/* The texture and the face that the target of an accepted call names on the active unit. */
struct texture *machine_texture(const struct machine *machine, GLenum target, unsigned *face);

/* The level that a target and a number name, or NULL if either is wrong or names a proxy. */
const struct level *machine_level(const struct machine *machine, GLenum target, GLint level);

/* The arguments of glTexImage2D, glCopyTexSubImage3D and all their kin, after the target. */
struct texture_edit {
    enum texel_source {
        TEXELS_PLAIN,
        TEXELS_COMPRESSED,
        TEXELS_COPIED,
    } source;
    bool whole; /* It defines the level. */
    unsigned dimensions;
    GLint level;
    GLenum internal; /* Of a whole level, or of compressed texels. */
    GLint offset[3];
    GLsizei size[3]; /* With the border. */
    GLint border;
    GLint origin[2];     /* In the framebuffer, of copied texels. */
    GLenum format, type; /* Of plain texels. */
    GLsizei data_size;   /* Of compressed texels. */
    const void *data;    /* May be NULL. */
};

/* False for any other call. */
bool texture_edit_of(struct texture_edit *edit, const struct call *call);

/* Describes what glGetTexImage gives, or glGetCompressedTexImage as a row of bytes, or returns the
 * call's error. */
GLenum texture_image_layout(const struct machine *machine, const struct call *call,
                            struct image_layout *layout);

/* The error that drawing now deserves, or GL_NO_ERROR. The machine checks it for its own calls, and
 * owners check it for draws. */
GLenum machine_draw_error(struct machine *machine);
