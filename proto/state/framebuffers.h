/* What the machine's files about framebuffers share. */
#pragma once

#include "proto/state/objects.h"

/* GL names so many, of which only MAX_COLOR_ATTACHMENTS exist. */
static inline bool names_color_attachment(GLenum name)
{
    return name - GL_COLOR_ATTACHMENT0 < 32;
}

/* The binding that a target names, or NULL. GL_FRAMEBUFFER gives the one for drawing. */
struct framebuffer **framebuffer_binding(struct machine *machine, GLenum target);

/* Takes a texture or a renderbuffer out of the framebuffers that are bound. */
void detach_from_bound(struct machine *machine, const void *object);

/* The formats of a surface's or a framebuffer object's buffers, or NULL for those that it lacks. */
struct buffer_formats {
    const struct internal_format *color, *depth, *stencil;
    GLsizei samples;
    bool complete; /* If not, it has none. */
};

/* The colour is that of the first attachment for drawing, and of the read buffer for reading. */
struct buffer_formats draw_formats(const struct machine *machine);
struct buffer_formats read_formats(const struct machine *machine);

/* The error for reading pixels of a format from the framebuffer. GL_NONE needs no buffer. */
GLenum check_reading(const struct machine *machine, GLenum format);

/* The bits of red, green, blue, alpha, depth or stencil, as GL numbers its queries for a buffer.
 * `format` may be NULL. */
static inline GLint buffer_bits(const struct internal_format *format, unsigned which)
{
    return format ? format->bits[which < 4 ? which : CHANNEL_DEPTH + which - 4] : 0;
}
