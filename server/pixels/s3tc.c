/* The encoder is stb's. Debian has no decoder for C. */
#include "server/pixels/s3tc.h"

#include <string.h>

#define STB_DXT_STATIC
#define STB_DXT_IMPLEMENTATION
#include <stb/stb_dxt.h>

enum {
    BLOCK_TEXELS = S3TC_SIDE * S3TC_SIDE,
    HALF_SIZE = 8, /* The colours of a block, or its alphas. */
};

typedef uint8_t block_texels[BLOCK_TEXELS][4];

struct color_block {
    uint16_t ends[2];
    uint32_t picks;
};

static bool has_explicit_alpha(const struct internal_format *format)
{
    return format->name == GL_COMPRESSED_RGBA_S3TC_DXT3_EXT ||
           format->name == GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT;
}

static void decode_colors(const struct internal_format *format, block_texels texels,
                          const uint8_t *bytes)
{
    struct color_block block;
    memcpy(&block, bytes, sizeof block);
    bool thirds = format->block_size > HALF_SIZE || block.ends[0] > block.ends[1];
    uint8_t palette[4][4] = {[2][3] = 255, [3][3] = thirds || format->base == GL_RGB ? 255 : 0};
    for (unsigned i = 0; i < 2; i++) {
        unsigned red = block.ends[i] >> 11;
        unsigned green = block.ends[i] >> 5 & 63;
        unsigned blue = block.ends[i] & 31;
        palette[i][0] = red << 3 | red >> 2;
        palette[i][1] = green << 2 | green >> 4;
        palette[i][2] = blue << 3 | blue >> 2;
        palette[i][3] = 255;
    }
    for (unsigned c = 0; c < 3; c++) {
        unsigned sum = palette[0][c] + palette[1][c];
        palette[2][c] = thirds ? (sum + palette[0][c]) / 3 : sum / 2;
        palette[3][c] = thirds ? (sum + palette[1][c]) / 3 : 0;
    }
    for (unsigned i = 0; i < BLOCK_TEXELS; i++)
        memcpy(texels[i], palette[block.picks >> 2 * i & 3], 4);
}

static void decode_alphas(const struct internal_format *format, block_texels texels,
                          const uint8_t *bytes)
{
    uint64_t bits;
    memcpy(&bits, bytes, sizeof bits);
    uint8_t palette[8] = {bytes[0], bytes[1], [7] = 255};
    unsigned steps = bytes[0] > bytes[1] ? 7 : 5;
    for (unsigned i = 1; i < steps; i++)
        palette[i + 1] = (bytes[0] * (steps - i) + bytes[1] * i) / steps;
    for (unsigned i = 0; i < BLOCK_TEXELS; i++)
        texels[i][3] = has_explicit_alpha(format) ? (bits >> 4 * i & 15) * 17
                                                  : palette[bits >> (16 + 3 * i) & 7];
}

void s3tc_decode(const struct internal_format *format, size_t width, size_t height,
                 uint32_t *texels, const uint8_t *blocks)
{
    for (size_t y = 0; y < height; y += S3TC_SIDE) {
        for (size_t x = 0; x < width; x += S3TC_SIDE, blocks += format->block_size) {
            block_texels block;
            decode_colors(format, block, blocks + format->block_size - HALF_SIZE);
            if (format->block_size > HALF_SIZE)
                decode_alphas(format, block, blocks);
            for (size_t row = 0; row < MIN(height - y, S3TC_SIDE); row++)
                memcpy(texels + (y + row) * width + x, block[row * S3TC_SIDE],
                       MIN(width - x, S3TC_SIDE) * sizeof *texels);
        }
    }
}

void s3tc_cut_out(uint8_t *texels, size_t count)
{
    for (uint8_t *texel = texels; texel < texels + 4 * count; texel += 4) {
        if (texel[3] < 128)
            memset(texel, 0, 4);
        else
            texel[3] = 255;
    }
}

/* A block with clear texels has its ends in rising order, and one colour between them. */
static void cut_out(uint8_t *bytes, block_texels texels)
{
    struct color_block old;
    memcpy(&old, bytes, sizeof old);
    struct color_block block = {{old.ends[1], old.ends[0]}, 0};
    bool any = false;
    for (unsigned i = 0; i < BLOCK_TEXELS; i++) {
        uint32_t pick = old.picks >> 2 * i & 3;
        any |= texels[i][3] < 128;
        block.picks |= (texels[i][3] < 128 ? 3 : pick < 2 ? 1 - pick : 2) << 2 * i;
    }
    if (any)
        memcpy(bytes, &block, sizeof block);
}

static void encode_block(const struct internal_format *format, uint8_t *bytes, block_texels texels)
{
    stb_compress_dxt_block(bytes, texels[0], format->block_size > HALF_SIZE, STB_DXT_NORMAL);
    if (s3tc_cuts_out(format))
        cut_out(bytes, texels);
    for (size_t i = 0; has_explicit_alpha(format) && i < HALF_SIZE; i++)
        bytes[i] = (texels[2 * i][3] + 8) / 17 | (texels[2 * i + 1][3] + 8) / 17 << 4;
}

void s3tc_encode(const struct internal_format *format, size_t width, size_t height, uint8_t *blocks,
                 const uint32_t *texels)
{
    for (size_t y = 0; y < height; y += S3TC_SIDE) {
        for (size_t x = 0; x < width; x += S3TC_SIDE, blocks += format->block_size) {
            block_texels block;
            for (size_t i = 0; i < BLOCK_TEXELS; i++)
                memcpy(block[i],
                       texels + MIN(y + i / S3TC_SIDE, height - 1) * width +
                           MIN(x + i % S3TC_SIDE, width - 1),
                       sizeof *texels);
            encode_block(format, blocks, block);
        }
    }
}
