#include "client/dropin/osmesa/buffer.h"

#include <string.h>

#include "client/dropin/common/process.h"
#include "client/dropin/osmesa/osmesa.h"

/* NULL for a format that OSMesa does not have. */
static const enum pixel_format *find_layout(GLenum format)
{
    static const struct {
        GLenum format;
        enum pixel_format layout;
    } formats[] = {
        {GL_RGBA, PIXELS_RGBA}, {OSMESA_BGRA, PIXELS_BGRA}, {OSMESA_ARGB, PIXELS_ARGB},
        {GL_RGB, PIXELS_RGB},   {OSMESA_BGR, PIXELS_BGR},   {OSMESA_RGB_565, PIXELS_565},
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (formats[i].format == format)
            return &formats[i].layout;
    return NULL;
}

bool buffer_supports(GLenum format, GLenum type)
{
    if (format == OSMESA_RGB_565)
        return type == GL_UNSIGNED_SHORT_5_6_5;
    return find_layout(format) &&
           (type == GL_UNSIGNED_BYTE || type == GL_UNSIGNED_SHORT || type == GL_FLOAT);
}

/* How many of the program's bytes each byte of a frame becomes. */
static size_t growth(GLenum type)
{
    if (type == GL_FLOAT)
        return sizeof(float);
    return type == GL_UNSIGNED_SHORT ? sizeof(uint16_t) : 1;
}

static void widen_row(void *row, const uint8_t *bytes, size_t count, GLenum type)
{
    if (type == GL_FLOAT)
        for (size_t i = 0; i < count; i++)
            ((float *)row)[i] = (float)bytes[i] / 255;
    else if (type == GL_UNSIGNED_SHORT)
        for (size_t i = 0; i < count; i++)
            ((uint16_t *)row)[i] = (uint16_t)(bytes[i] * 257);
    else
        memcpy(row, bytes, count);
}

static bool resize(struct bytes *bytes, size_t size)
{
    bytes->size = 0;
    return bytes_extend(bytes, size) != NULL;
}

/* Rows that are shorter than the frame is wide cut it off. False if memory ran out. */
static bool read_colour(struct buffer *buffer)
{
    const struct canvas *canvas = &buffer->canvas;
    enum pixel_format layout = *find_layout(buffer->format);
    size_t frame_row = (size_t)canvas->width * pixel_size(layout);
    size_t row = buffer->row_length ? (size_t)buffer->row_length * pixel_size(layout) : frame_row;
    struct pixel_target target = {canvas->pixels, (ptrdiff_t)(row * growth(canvas->type)), layout};
    if (buffer->y_up) {
        target.top_row += (canvas->height - 1) * target.stride;
        target.stride = -target.stride;
    }
    if (growth(canvas->type) == 1 && row >= frame_row) {
        dropin_drawable_read(&buffer->drawable, &target);
        return true;
    }

    if (!resize(&buffer->staging, frame_row * canvas->height))
        return false;
    struct pixel_target staged = {buffer->staging.data, (ptrdiff_t)frame_row, layout};
    if (dropin_drawable_read(&buffer->drawable, &staged))
        for (int y = 0; y < canvas->height; y++)
            widen_row(target.top_row + y * target.stride, staged.top_row + y * staged.stride,
                      MIN(row, frame_row), canvas->type);
    return true;
}

static GLint get_integer(GLenum name)
{
    GLint value = 0;
    flGetIntegerv(name, &value);
    return value;
}

/* Gives the value that it replaces. An open list would keep the call, so there it is left out. */
static GLfloat swap_transfer(GLenum name, GLfloat value)
{
    GLfloat old = value;
    flGetFloatv(name, &old);
    if (old != value && !get_integer(GL_LIST_INDEX))
        flPixelTransferf(name, value);
    return old;
}

/* The state that would change what glReadPixels gives is set aside, and put back. */
static void read_plain_depth(int width, int height, GLenum type, void *values)
{
    static const GLenum packing[] = {GL_PACK_SWAP_BYTES, GL_PACK_ROW_LENGTH, GL_PACK_SKIP_ROWS,
                                     GL_PACK_SKIP_PIXELS, GL_PACK_ALIGNMENT};
    GLint saved[COUNT_OF(packing)];
    for (size_t i = 0; i < COUNT_OF(packing); i++) {
        saved[i] = get_integer(packing[i]);
        flPixelStorei(packing[i], packing[i] == GL_PACK_ALIGNMENT);
    }
    GLuint pixel_buffer = (GLuint)get_integer(GL_PIXEL_PACK_BUFFER_BINDING);
    GLuint framebuffer = (GLuint)get_integer(GL_READ_FRAMEBUFFER_BINDING);
    flBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    if (framebuffer)
        flBindFramebuffer(GL_READ_FRAMEBUFFER, 0);

    GLfloat scale = swap_transfer(GL_DEPTH_SCALE, 1);
    GLfloat bias = swap_transfer(GL_DEPTH_BIAS, 0);
    flReadPixels(0, 0, width, height, GL_DEPTH_COMPONENT, type, values);
    swap_transfer(GL_DEPTH_BIAS, bias);
    swap_transfer(GL_DEPTH_SCALE, scale);

    if (framebuffer)
        flBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    flBindBuffer(GL_PIXEL_PACK_BUFFER, pixel_buffer);
    for (size_t i = 0; i < COUNT_OF(packing); i++)
        flPixelStorei(packing[i], saved[i]);
}

bool buffer_read_depth(struct buffer *buffer)
{
    size_t count = (size_t)buffer->canvas.width * (size_t)buffer->canvas.height;
    if (!resize(&buffer->depth, count * (size_t)buffer->depth_size))
        return false;
    bool wide = buffer->depth_size == 4;
    void *values = buffer->depth.data;
    read_plain_depth(buffer->canvas.width, buffer->canvas.height,
                     wide ? GL_UNSIGNED_INT : GL_UNSIGNED_SHORT, values);
    for (size_t i = 0; wide && i < count; i++)
        ((uint32_t *)values)[i] >>= 8;
    return true;
}

static bool measure(struct drawable *drawable, int *width, int *height)
{
    const struct buffer *buffer = (struct buffer *)drawable;
    *width = buffer->canvas.width;
    *height = buffer->canvas.height;
    return true;
}

static void fill(struct drawable *drawable, bool swap)
{
    (void)swap;
    struct buffer *buffer = (struct buffer *)drawable;
    if (!buffer->canvas.pixels)
        return;
    if (!read_colour(buffer) || (buffer->depth.size && !buffer_read_depth(buffer)))
        dropin_fail("out of memory for an OSMesa frame");
}

static void destroy(struct drawable *drawable)
{
    struct buffer *buffer = (struct buffer *)drawable;
    bytes_destroy(&buffer->staging);
    bytes_destroy(&buffer->depth);
}

struct buffer *buffer_new(GLenum format, unsigned flags, int depth_size)
{
    static const struct drawable_kind kind = {
        .measure = measure, .show = fill, .show_waits = true, .destroy = destroy};
    if (pixel_size(*find_layout(format)) < 4)
        flags |= FL_OPAQUE;
    struct buffer *buffer = dropin_drawable_new(sizeof *buffer, &kind, flags);
    if (buffer) {
        buffer->format = format;
        buffer->y_up = true;
        buffer->depth_size = depth_size;
    }
    return buffer;
}
