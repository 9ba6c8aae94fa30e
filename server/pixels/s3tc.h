/* S3TC's blocks of 4x4 texels. Texels are RGBA bytes, in packed rows. */
#pragma once

#include "proto/state/formats.h"

enum {
    S3TC_SIDE = 4
};

static inline size_t s3tc_blocks_along(size_t side)
{
    return (side + S3TC_SIDE - 1) / S3TC_SIDE;
}

/* Whether a texel of this format is either opaque, or clear and black... */
static inline bool s3tc_cuts_out(const struct internal_format *format)
{
    return format->block_size == 8 && format->base == GL_RGBA;
}

/* ...which this makes of any. */
void s3tc_cut_out(uint8_t *texels, size_t count);

void s3tc_decode(const struct internal_format *format, size_t width, size_t height,
                 uint32_t *texels, const uint8_t *blocks);
void s3tc_encode(const struct internal_format *format, size_t width, size_t height, uint8_t *blocks,
                 const uint32_t *texels);
