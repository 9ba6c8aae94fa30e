#include "server/mesa/images.h"

#include <string.h>

#include "proto/codec/pixels.h"
#include "proto/state/names.h"
#include "server/mesa/functions.h"
#include "server/mesa/programs.h"

enum {
    SAMPLE_MASK = 0x8e51,
};

/* Binds a texture where it can be changed: on a unit beyond those that draws use. */
static void edit(GLenum target, GLuint name)
{
    bool is_face = target - GL_TEXTURE_CUBE_MAP_POSITIVE_X < CUBE_FACES;
    gl.ActiveTexture(GL_TEXTURE0 + IMAGE_UNITS);
    gl.BindTexture(is_face ? GL_TEXTURE_CUBE_MAP : target, name);
}

void mesa_texture_init(struct mesa_texture *texture, enum texture_target target)
{
    texture->target = target;
    gl.GenTextures(1, &texture->name);
}

/* Mesa detaches what is deleted, and may hand its name out again. */
static void forget_attached(struct mesa *mesa, GLuint name, bool renderbuffer)
{
    for (unsigned i = 0; i < 2 * ATTACHMENT_COUNT; i++) {
        struct mesa_attachment *attached = &(i % 2 ? &mesa->draw : &mesa->read)->attachment[i / 2];
        if (attached->name == name && (attached->target == GL_RENDERBUFFER) == renderbuffer)
            *attached = (struct mesa_attachment){.target = GL_RENDERBUFFER};
    }
}

void mesa_texture_destroy(struct mesa *mesa, struct mesa_texture *texture)
{
    gl.DeleteTextures(1, &texture->name);
    forget_attached(mesa, texture->name, false);
    for (unsigned unit = 0; unit < IMAGE_UNITS; unit++)
        if (mesa->bound[unit][texture->target] == texture->name)
            mesa->bound[unit][texture->target] = 0;
    texture->name = 0;
}

void mesa_texture_set_sampler(const struct mesa_texture *texture, const struct sampler *sampler)
{
    const GLenum target = target_names[texture->target];
    const struct {
        GLenum name;
        GLenum value;
    } words[] = {
        {GL_TEXTURE_MIN_FILTER, sampler->min_filter},
        {GL_TEXTURE_MAG_FILTER, sampler->mag_filter},
        {GL_TEXTURE_WRAP_S, sampler->wrap[0]},
        {GL_TEXTURE_WRAP_T, sampler->wrap[1]},
        {GL_TEXTURE_WRAP_R, sampler->wrap[2]},
        /* Mesa would use a base level beyond the last as an index. */
        {GL_TEXTURE_BASE_LEVEL, (GLenum)MIN(sampler->base_level, TEXTURE_LEVELS - 1)},
        {GL_TEXTURE_MAX_LEVEL, (GLenum)sampler->max_level},
        {GL_TEXTURE_COMPARE_MODE, sampler->compare_mode},
        {GL_TEXTURE_COMPARE_FUNC, sampler->compare_func},
        {GL_DEPTH_TEXTURE_MODE, sampler->depth_mode},
    };
    edit(target, texture->name);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        gl.TexParameteri(target, words[i].name, (GLint)words[i].value);
    gl.TexParameterfv(target, GL_TEXTURE_BORDER_COLOR, sampler->border_color);
    gl.TexParameterfv(target, GL_TEXTURE_MIN_LOD, &sampler->min_lod);
    gl.TexParameterfv(target, GL_TEXTURE_MAX_LOD, &sampler->max_lod);
    gl.TexParameterfv(target, GL_TEXTURE_LOD_BIAS, &sampler->lod_bias);
}

void mesa_texture_make_mipmaps(const struct mesa_texture *texture)
{
    edit(target_names[texture->target], texture->name);
    gl.GenerateMipmap(target_names[texture->target]);
}

void mesa_texture_bind(struct mesa *mesa, unsigned unit, enum texture_target target, GLuint name)
{
    if (mesa->bound[unit][target] == name)
        return;
    gl.ActiveTexture(GL_TEXTURE0 + unit);
    gl.BindTexture(target_names[target], name);
    mesa->bound[unit][target] = name;
}

void mesa_image_init(struct mesa_image *image, const struct mesa_texture *texture, unsigned face,
                     unsigned level)
{
    struct mesa_attachment *place = &image->place;
    if (!texture) {
        *place = (struct mesa_attachment){.target = GL_RENDERBUFFER};
        gl.GenRenderbuffers(1, &place->name);
        gl.BindRenderbuffer(GL_RENDERBUFFER, place->name);
        gl.RenderbufferStorageMultisample(GL_RENDERBUFFER, MAX_SAMPLES, image->internal,
                                          image->width, image->height);
        return;
    }
    GLenum target = texture->target == TARGET_CUBE_MAP ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + face
                                                       : target_names[texture->target];
    *place = (struct mesa_attachment){texture->name, target, (GLint)level, 0};
    const GLint internal = (GLint)image->internal;
    const struct coding as = image->coding;
    edit(target, place->name);
    if (target == GL_TEXTURE_1D)
        gl.TexImage1D(target, place->level, internal, image->width, 0, as.format, as.type, NULL);
    else if (target == GL_TEXTURE_3D)
        gl.TexImage3D(target, place->level, internal, image->width, image->height, image->depth, 0,
                      as.format, as.type, NULL);
    else
        gl.TexImage2D(target, place->level, internal, image->width, image->height, 0, as.format,
                      as.type, NULL);
}

void mesa_image_destroy(struct mesa *mesa, struct mesa_image *image)
{
    if (image->place.target == GL_RENDERBUFFER) {
        gl.DeleteRenderbuffers(1, &image->place.name);
        forget_attached(mesa, image->place.name, true);
    }
    image->place = (struct mesa_attachment){0};
}

static GLbitfield buffers_of(const struct mesa_image *image)
{
    if (image->internal == GL_DEPTH_COMPONENT24)
        return GL_DEPTH_BUFFER_BIT;
    return format_has_depth(image->coding.format) ? GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT
                                                  : GL_COLOR_BUFFER_BIT;
}

struct mesa_framebuffer mesa_image_framebuffer(const struct mesa_image *image, GLint layer)
{
    struct mesa_framebuffer framebuffer = {.flipped = image->flipped, .padded = image->padded};
    struct mesa_attachment place = image->place;
    place.layer = layer;
    if (buffers_of(image) & GL_COLOR_BUFFER_BIT)
        framebuffer.attachment[0] = place;
    if (buffers_of(image) & GL_DEPTH_BUFFER_BIT)
        framebuffer.attachment[ATTACHMENT_DEPTH] = place;
    if (buffers_of(image) & GL_STENCIL_BUFFER_BIT)
        framebuffer.attachment[ATTACHMENT_STENCIL] = place;
    return framebuffer;
}

static void attach_image(struct mesa *mesa, GLenum binding, const struct mesa_image *image,
                         GLint layer)
{
    struct mesa_framebuffer framebuffer = mesa_image_framebuffer(image, layer);
    mesa_attach(mesa, binding, &framebuffer);
}

/* An image like a multisampled one, through which its pixels come and go. */
struct staging {
    struct mesa_texture texture;
    struct mesa_image image;
};

static void staging_init(struct staging *staging, const struct mesa_image *like)
{
    mesa_texture_init(&staging->texture, TARGET_RECTANGLE);
    staging->image = *like;
    mesa_image_init(&staging->image, &staging->texture, 0, 0);
}

static void copy(struct mesa *mesa, const struct mesa_image *to, const struct mesa_image *from,
                 const GLint box[4])
{
    GLint right = box[0] + box[2];
    GLint top = box[1] + box[3];
    attach_image(mesa, GL_READ_FRAMEBUFFER, from, 0);
    attach_image(mesa, GL_DRAW_FRAMEBUFFER, to, 0);
    gl.Disable(GL_SCISSOR_TEST);
    gl.BlitFramebuffer(box[0], box[1], right, top, box[0], box[1], right, top, buffers_of(to),
                       GL_NEAREST);
    if (mesa->applied.enabled[CAP_SCISSOR_TEST])
        gl.Enable(GL_SCISSOR_TEST);
}

/* Only drawing can reach one sample alone. */
static void copy_to_sample(struct mesa *mesa, const struct mesa_image *to, unsigned sample,
                           const struct mesa_texture *from, const GLint box[4])
{
    struct gl_state state;
    state_init(&state);
    state.viewport.box[2] = to->width;
    state.viewport.box[3] = to->height;
    memcpy(state.viewport.scissor, box, sizeof state.viewport.scissor);
    state.enabled[CAP_SCISSOR_TEST] = true;
    struct texture_unit *unit = &state.unit[0];
    unit->enabled[TARGET_RECTANGLE] = unit->gen[0].enabled = unit->gen[1].enabled = true;
    unit->env_mode = GL_REPLACE;
    unit->matrix[0] = unit->matrix[12] = (float)to->width / 2;
    unit->matrix[13] = (float)to->height / 2;
    unit->matrix[5] = to->flipped ? -unit->matrix[13] : unit->matrix[13];

    program_select(mesa, NULL);
    mesa_sync(mesa, &state, PART_ALL);
    mesa->stale_parts = PART_ALL;
    attach_image(mesa, GL_DRAW_FRAMEBUFFER, to, 0);
    edit(GL_TEXTURE_RECTANGLE_ARB, from->name);
    gl.TexParameteri(GL_TEXTURE_RECTANGLE_ARB, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    gl.TexParameteri(GL_TEXTURE_RECTANGLE_ARB, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    mesa_texture_bind(mesa, 0, TARGET_RECTANGLE, from->name);
    gl.Enable(SAMPLE_MASK);
    gl.SampleMaski(0, 1U << sample);
    gl.Recti(-1, -1, 1, 1);
    gl.Disable(SAMPLE_MASK);
}

void mesa_image_write(struct mesa *mesa, const struct mesa_image *image, const GLint box[4],
                      GLint layer, unsigned sample, const void *rows)
{
    const struct mesa_attachment *place = &image->place;
    const struct coding as = image->coding;
    GLint y = image->flipped ? image->height - box[1] - box[3] : box[1];
    if (place->target == GL_RENDERBUFFER) {
        struct staging staging;
        staging_init(&staging, image);
        mesa_image_write(mesa, &staging.image, box, 0, 0, rows);
        if (buffers_of(image) == GL_COLOR_BUFFER_BIT)
            copy_to_sample(mesa, image, sample, &staging.texture, box);
        else
            copy(mesa, image, &staging.image, box);
        mesa_texture_destroy(mesa, &staging.texture);
        return;
    }
    edit(place->target, place->name);
    if (place->target == GL_TEXTURE_1D) {
        gl.TexSubImage1D(place->target, place->level, box[0], box[2], as.format, as.type, rows);
    } else if (place->target == GL_TEXTURE_3D) {
        gl.TexSubImage3D(place->target, place->level, box[0], y, layer, box[2], box[3], 1,
                         as.format, as.type, rows);
    } else {
        gl.TexSubImage2D(place->target, place->level, box[0], y, box[2], box[3], as.format, as.type,
                         rows);
    }
}

static void make_opaque(uint32_t *pixels, size_t count)
{
    for (size_t i = 0; i < count; i++)
        pixels[i] |= COLOR_ALPHA;
}

void mesa_image_read(struct mesa *mesa, const struct mesa_image *image, const GLint box[4],
                     GLint layer, void *rows)
{
    if (image->place.target == GL_RENDERBUFFER) {
        struct staging staging;
        staging_init(&staging, image);
        copy(mesa, &staging.image, image, box);
        mesa_image_read(mesa, &staging.image, box, 0, rows);
        mesa_texture_destroy(mesa, &staging.texture);
        return;
    }
    attach_image(mesa, GL_READ_FRAMEBUFFER, image, layer);
    /* As a whole word, a depth of 24 bits lies where it would beside a stencil value. */
    const struct coding as = image->internal == GL_DEPTH_COMPONENT24
                                 ? (struct coding){GL_DEPTH_COMPONENT, GL_UNSIGNED_INT}
                                 : image->coding;
    gl.ReadPixels(box[0], box[1], box[2], box[3], as.format, as.type, rows);
    if (image->padded)
        make_opaque(rows, (size_t)box[2] * (size_t)box[3]);
}
