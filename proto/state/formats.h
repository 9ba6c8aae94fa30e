/* What the internal format of a texture or a renderbuffer means. */
#pragma once

#include "proto/calls/value.h"

enum format_channel {
    CHANNEL_RED,
    CHANNEL_GREEN,
    CHANNEL_BLUE,
    CHANNEL_ALPHA,
    CHANNEL_LUMINANCE,
    CHANNEL_INTENSITY,
    CHANNEL_DEPTH,
    CHANNEL_STENCIL,
    CHANNEL_COUNT,
};

struct internal_format {
    GLenum name; /* A sized name with which Mesa makes storage of just these bits. */
    /* GL_ALPHA, _LUMINANCE, _LUMINANCE_ALPHA, _INTENSITY, _RED, _RG, _RGB, _RGBA, _DEPTH_COMPONENT,
     * _DEPTH_STENCIL or _STENCIL_INDEX. */
    GLenum base;
    /* As stored and as queries say. Every colour format of up to 8 bits has 8, and deeper ones 16
     * or 32. Depth has 24, or 32 if it is floating, and stencil 8. */
    uint8_t bits[CHANNEL_COUNT];
    bool floating;
    bool srgb;
    /* Bytes for 4x4 texels of an S3TC format, or 0. Generic compressed formats are stored plain. */
    uint8_t block_size;
};

/* NULL if it is none. Names that are stored alike give one pointer. */
const struct internal_format *internal_format_of(GLenum internal);

static inline bool format_is_color(const struct internal_format *format)
{
    return !format->bits[CHANNEL_DEPTH] && !format->bits[CHANNEL_STENCIL];
}

/* In OpenGL 1.0, a number of components stands for a format. */
static inline bool internal_is_count(GLenum internal)
{
    return internal <= 4;
}

/* Whether a name asks for compression, and leaves the kind to GL. */
bool internal_is_generic_compressed(GLenum internal);

/* The bytes of an image in an S3TC format. */
static inline uint64_t format_compressed_size(const struct internal_format *format, GLsizei width,
                                              GLsizei height)
{
    return ((uint64_t)width + 3) / 4 * (((uint64_t)height + 3) / 4) * format->block_size;
}
