/* Pixels in each of GL's formats and types, to and from one wide form. */
#pragma once

#include "proto/calls/value.h"

/* A valid pair of a format and a type. */
struct coding {
    GLenum format;
    GLenum type;
};

/* Where a channel comes from: 0 to 3, or one of these. */
enum {
    SWIZZLE_ZERO = 4,
    SWIZZLE_ONE,
};

struct swizzle {
    uint8_t from[4];
};

/* How a colour format's components relate to R, G, B and A. */
struct components {
    unsigned count;
    struct swizzle unpacking; /* For each channel, a component. */
    struct swizzle packing;   /* For each component, a channel. */
};

/* Any pixel, without loss. A float holds a depth of 24 bits exactly enough to give it back. */
union wide_pixel {
    float color[4];
    struct {
        float depth;
        uint32_t index; /* Of a colour, or a stencil value. */
    };
};

static inline bool format_has_depth(GLenum format)
{
    return format == GL_DEPTH_COMPONENT || format == GL_DEPTH_STENCIL;
}

static inline bool format_has_stencil(GLenum format)
{
    return format == GL_STENCIL_INDEX || format == GL_DEPTH_STENCIL;
}

/* The count is 0 for a format of depths or indices. */
struct components components_of(GLenum format);

/* The bytes that `count` pixels take. */
size_t coding_size(struct coding coding, size_t count);

/* What a format lacks is 0, but for alpha, which is 1. If the colours go straight on to bytes, a
 * narrow field is widened by repeating its bits, as on llvmpipe. */
void coding_unpack(struct coding coding, union wide_pixel *out, const void *in, size_t count,
                   bool for_bytes);

/* Values are clamped to what the type holds. */
void coding_pack(struct coding coding, void *out, const union wide_pixel *in, size_t count);

/* NaN gives 0. */
static inline float clamp_fraction(float value)
{
    return value > 0 ? MIN(value, 1) : 0;
}
