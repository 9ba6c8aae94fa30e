#include "server/gl3/window.h"

#include <stdlib.h>

/* How a buffer's rows cross, in words that are laid out as those of its image. */
struct transfer {
    GLenum format;
    GLenum type;
    GLbitfield bits;
};

static struct transfer transfer_of(const struct window *window, enum window_buffer buffer)
{
    if (buffer != WINDOW_DEPTH_STENCIL)
        return (struct transfer){GL_RGBA, GL_UNSIGNED_BYTE, GL_COLOR_BUFFER_BIT};
    return window->visual.stencil
               ? (struct transfer){GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, DEPTH_STENCIL_BITS}
               : (struct transfer){GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, GL_DEPTH_BUFFER_BIT};
}

struct window *window_new(const struct visual *visual,
                          struct resource *const buffers[WINDOW_BUFFERS])
{
    struct window *window = calloc(1, sizeof *window);
    if (!window)
        return NULL;
    window->visual = *visual;
    window->box = resource_box(buffers[WINDOW_FRONT]);
    for (size_t i = 0; i < WINDOW_BUFFERS; i++) {
        window->copies[i].resource = buffers[i];
        if (buffers[i])
            counted_retain(buffers[i]);
    }
    return window;
}

/* Without the memory, the storage merely lasts as long as its group. */
static void drop_storage(struct window *window)
{
    struct gl3_group *group = window->group;
    struct window **link = &group->windows;
    while (*link != window)
        link = &(*link)->next;
    *link = window->next;
    for (struct window_copy *copy = window->copies; copy < window->copies + WINDOW_BUFFERS;
         copy++) {
        bytes_append(&group->orphans[0], &copy->texture, sizeof(GLuint));
        bytes_append(&group->orphans[1], &copy->samples, sizeof(GLuint));
        *copy = (struct window_copy){.resource = copy->resource};
    }
    window->group = NULL;
}

void window_sweep(struct gl3_context *context)
{
    struct bytes *orphans = context->group->orphans;
    if (!orphans[0].size)
        return;
    gl.DeleteTextures((GLsizei)(orphans[0].size / sizeof(GLuint)), (GLuint *)orphans[0].data);
    gl.DeleteRenderbuffers((GLsizei)(orphans[1].size / sizeof(GLuint)), (GLuint *)orphans[1].data);
    orphans[0].size = orphans[1].size = 0;
}

void window_free(struct window *window)
{
    if (window && window->group)
        drop_storage(window);
    for (size_t i = 0; window && i < WINDOW_BUFFERS; i++)
        counted_release(window->copies[i].resource);
    free(window);
}

void window_leave(struct window *window)
{
    window_yield(window);
    drop_storage(window);
}

void window_join(struct window *window, struct gl3_context *context)
{
    static uint64_t last_storage;
    struct gl3_group *group = context->group;
    if (window->group == group)
        return;
    if (window->group)
        window_leave(window);
    if (!mesa_make_current(context->handle))
        return;
    window->group = group;
    window->next = group->windows;
    group->windows = window;
    window->storage = ++last_storage;
    for (size_t i = 0; i < WINDOW_BUFFERS; i++) {
        struct window_copy *copy = &window->copies[i];
        if (!copy->resource)
            continue;
        GLenum internal = copy->resource->format->name;
        copy->stale = true;
        gl.GenTextures(1, &copy->texture);
        gl.TextureImage2DEXT(copy->texture, GL_TEXTURE_2D, 0, (GLint)internal, window->box.right,
                             window->box.top, 0, transfer_of(window, i).format,
                             transfer_of(window, i).type, NULL);
        if (!window->visual.samples)
            continue;
        gl.GenRenderbuffers(1, &copy->samples);
        gl.NamedRenderbufferStorageMultisampleEXT(copy->samples, window->visual.samples, internal,
                                                  window->box.right, window->box.top);
    }
    engines_check_mesa(group->gl3->engines);
}

static void attach(GLuint framebuffer, GLenum point, const struct window_copy *copy, bool resolved)
{
    if (copy && copy->texture && (resolved || !copy->samples))
        gl.NamedFramebufferTexture2DEXT(framebuffer, point, GL_TEXTURE_2D, copy->texture, 0);
    else
        gl.NamedFramebufferRenderbufferEXT(framebuffer, point, GL_RENDERBUFFER,
                                           copy ? copy->samples : 0);
}

void window_attach(const struct window *window, GLuint framebuffer, bool resolved)
{
    const struct window_copy *depth_stencil = window ? &window->copies[WINDOW_DEPTH_STENCIL] : NULL;
    for (unsigned i = WINDOW_FRONT; i <= WINDOW_BACK; i++)
        attach(framebuffer, GL_COLOR_ATTACHMENT0 + i, window ? &window->copies[i] : NULL, resolved);
    attach(framebuffer, GL_DEPTH_ATTACHMENT, window && window->visual.depth ? depth_stencil : NULL,
           resolved);
    attach(framebuffer, GL_STENCIL_ATTACHMENT,
           window && window->visual.stencil ? depth_stencil : NULL, resolved);
}

/* Copies a multisampled buffer from its samples to its texture, or the other way. */
static void blit(const struct window *window, const struct gl3_context *context,
                 enum window_buffer buffer, bool resolving)
{
    const GLuint *pair = context->resolvers;
    const GLenum color = GL_COLOR_ATTACHMENT0 + (buffer == WINDOW_BACK);
    const GLint width = window->box.right, height = window->box.top;
    window_attach(window, pair[0], !resolving);
    window_attach(window, pair[1], resolving);
    gl.FramebufferReadBufferEXT(pair[0], color);
    gl.FramebufferDrawBuffersEXT(pair[1], 1, &color);
    bool scissored = gl.IsEnabled(GL_SCISSOR_TEST);
    gl.Disable(GL_SCISSOR_TEST);
    gl.BlitNamedFramebuffer(pair[0], pair[1], 0, 0, width, height, 0, 0, width, height,
                            transfer_of(window, buffer).bits, GL_NEAREST);
    if (scissored)
        gl.Enable(GL_SCISSOR_TEST);
    window_attach(NULL, pair[0], false);
    window_attach(NULL, pair[1], false);
}

static void resolve(struct window *window, const struct gl3_context *context,
                    enum window_buffer buffer)
{
    if (window->copies[buffer].unresolved)
        blit(window, context, buffer, true);
    window->copies[buffer].unresolved = false;
}

/* Room for so many rows, of which it gives the last. NULL if memory ran out. */
static uint8_t *last_row(const struct window *window, int32_t count, ptrdiff_t *stride)
{
    struct engines *engines = window->group->gl3->engines;
    *stride = (ptrdiff_t)window->box.right * (ptrdiff_t)sizeof(uint32_t);
    if (!engines_afford(engines, bytes_reserve(&engines->rows, (size_t)(*stride * count)),
                        "a picture in Mesa"))
        return NULL;
    return engines->rows.data + *stride * (count - 1);
}

void window_fetch(struct window *window, struct gl3_context *context, enum window_buffer buffer,
                  bool resolved)
{
    struct window_copy *copy = &window->copies[buffer];
    struct engines *engines = context->group->gl3->engines;
    if (resolved)
        resolve(window, context, buffer);
    if (!copy->stale)
        return;
    copy->stale = false;
    struct image *image = resource_pull(copy->resource);
    ptrdiff_t stride;
    uint8_t *row = last_row(window, window->box.top, &stride);
    if (!row || !mesa_make_current(context->handle))
        return;
    image_read(image, window->box, 0, RESOLVED, row, -stride);
    /* The program's pixel transfer must not touch them. */
    gl.PushAttrib(GL_PIXEL_MODE_BIT);
    bool pushed = gl.GetError() == GL_NO_ERROR;
    static const GLenum scales[][2] = {{GL_RED_SCALE, GL_RED_BIAS},
                                       {GL_GREEN_SCALE, GL_GREEN_BIAS},
                                       {GL_BLUE_SCALE, GL_BLUE_BIAS},
                                       {GL_ALPHA_SCALE, GL_ALPHA_BIAS},
                                       {GL_DEPTH_SCALE, GL_DEPTH_BIAS}};
    for (size_t i = 0; pushed && i < COUNT_OF(scales); i++) {
        gl.PixelTransferf(scales[i][0], 1);
        gl.PixelTransferf(scales[i][1], 0);
        gl.PixelTransferi(GL_MAP_COLOR, GL_FALSE);
    }
    gl.TextureSubImage2DEXT(copy->texture, GL_TEXTURE_2D, 0, 0, 0, window->box.right,
                            window->box.top, transfer_of(window, buffer).format,
                            transfer_of(window, buffer).type, engines->rows.data);
    if (pushed)
        gl.PopAttrib();
    if (copy->samples)
        blit(window, context, buffer, false);
    engines_check_mesa(engines);
}

/* Copies a row of tiles from what Mesa has of a buffer to an image. */
static void pull_row(struct window *window, enum window_buffer buffer, struct image *image,
                     unsigned row)
{
    const struct transfer transfer = transfer_of(window, buffer);
    const struct box band = resource_row(window->copies[buffer].resource, row);
    const GLsizei height = band.top - band.bottom;
    ptrdiff_t stride;
    uint8_t *last = last_row(window, height, &stride);
    struct gl3_context *context = last ? group_use(window->group) : NULL;
    if (!context)
        return;
    struct engines *engines = window->group->gl3->engines;
    resolve(window, context, buffer);
    gl.GetTextureSubImage(window->copies[buffer].texture, 0, 0, window->box.top - band.top, 0,
                          band.right, height, 1, transfer.format, transfer.type,
                          (GLsizei)stride * height, engines->rows.data);
    if (engines_check_mesa(engines))
        image_write(image, band, 0, transfer.bits, last, -stride);
}

void window_pull_row(struct window *window, struct image *image, unsigned row)
{
    pull_row(window, WINDOW_BACK, image, row);
}

static void pull(struct window *window, enum window_buffer buffer)
{
    struct image *image =
        resource_overwrite(window->copies[buffer].resource,
                           region_of(window->box, 0, transfer_of(window, buffer).bits));
    for (int32_t y = 0; y < window->box.top; y += TILE_SIDE)
        pull_row(window, buffer, image, (unsigned)y / TILE_SIDE);
}

void window_give_back(struct window *window, const struct resource *buffer)
{
    for (enum window_buffer i = 0; window && i < WINDOW_BUFFERS; i++) {
        struct window_copy *copy = &window->copies[i];
        if (copy->drawn && (!buffer || copy->resource == buffer)) {
            pull(window, i);
            copy->drawn = false;
        }
    }
}

static void outdate(struct window_copy *copy)
{
    copy->stale = copy->texture != 0;
    copy->drawn = copy->unresolved = false;
}

bool window_swap(struct window *window)
{
    if (!window)
        return false;
    outdate(&window->copies[WINDOW_FRONT]);
    return window->copies[WINDOW_BACK].drawn;
}

void window_yield(struct window *window)
{
    window_give_back(window, NULL);
    for (size_t i = 0; window && i < WINDOW_BUFFERS; i++)
        outdate(&window->copies[i]);
}
