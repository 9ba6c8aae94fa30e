#include "proto/state/formats.h"

/* GL_ARB_texture_rg has these, though the registry does not say so. */
#define GL_COMPRESSED_RED 0x8225
#define GL_COMPRESSED_RG 0x8226

/* clang-format off */
/* The bits of each base format, from those of one channel. */
#define ALPHA(n) {[CHANNEL_ALPHA] = (n)}
#define LUMINANCE(n) {[CHANNEL_LUMINANCE] = (n)}
#define LUMINANCE_ALPHA(n) {[CHANNEL_ALPHA] = (n), [CHANNEL_LUMINANCE] = (n)}
#define INTENSITY(n) {[CHANNEL_INTENSITY] = (n)}
#define RED(n) {n}
#define RG(n) {n, n}
#define RGB(n) {n, n, n}
#define RGBA(n) {n, n, n, n}
#define DEPTH_COMPONENT(n) {[CHANNEL_DEPTH] = (n)}
#define DEPTH_STENCIL(n) {[CHANNEL_DEPTH] = (n), [CHANNEL_STENCIL] = 8}
#define STENCIL_INDEX(n) {[CHANNEL_STENCIL] = (n)}

/* Each makes a struct internal_format. */
#define FIXED(name, base, n) {GL_##name, GL_##base, base(n), false, false, 0}
#define FLOAT(name, base, n) {GL_##name, GL_##base, base(n), true, false, 0}
#define SRGB(name, base) {GL_##name, GL_##base, base(8), false, true, 0}
#define S3TC(name, base, srgb, size) \
    {GL_COMPRESSED_##name##_EXT, GL_##base, base(8), false, srgb, size}
/* clang-format on */

/* It is not advertised, but programs that come from OpenGL ES use it without asking. */
#define RGB565 0x8d62

static const struct stored_format {
    struct internal_format format;
    GLenum aliases[8]; /* Other names that are stored so, and then 0. */
} formats[] = {
    {FIXED(RGBA8, RGBA, 8), {GL_RGBA, 4, GL_RGBA2, GL_RGBA4, GL_RGB5_A1, GL_COMPRESSED_RGBA}},
    {FIXED(RGB8, RGB, 8), {GL_RGB, 3, GL_R3_G3_B2, GL_RGB4, GL_RGB5, GL_COMPRESSED_RGB, RGB565}},
    {FIXED(RG8, RG, 8), {GL_RG, GL_COMPRESSED_RG}},
    {FIXED(R8, RED, 8), {GL_RED, GL_COMPRESSED_RED}},
    {FIXED(ALPHA8, ALPHA, 8), {GL_ALPHA, GL_ALPHA4, GL_COMPRESSED_ALPHA}},
    {FIXED(LUMINANCE8, LUMINANCE, 8), {GL_LUMINANCE, 1, GL_LUMINANCE4, GL_COMPRESSED_LUMINANCE}},
    {FIXED(LUMINANCE8_ALPHA8, LUMINANCE_ALPHA, 8),
     {GL_LUMINANCE_ALPHA, 2, GL_LUMINANCE4_ALPHA4, GL_LUMINANCE6_ALPHA2,
      GL_COMPRESSED_LUMINANCE_ALPHA}},
    {FIXED(INTENSITY8, INTENSITY, 8), {GL_INTENSITY, GL_INTENSITY4, GL_COMPRESSED_INTENSITY}},

    {FIXED(DEPTH_COMPONENT24, DEPTH_COMPONENT, 24),
     {GL_DEPTH_COMPONENT, GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT32}},
    {FIXED(DEPTH24_STENCIL8, DEPTH_STENCIL, 24), {GL_DEPTH_STENCIL}},
    {FLOAT(DEPTH_COMPONENT32F, DEPTH_COMPONENT, 32), {0}},
    {FLOAT(DEPTH32F_STENCIL8, DEPTH_STENCIL, 32), {0}},
    {FIXED(STENCIL_INDEX8, STENCIL_INDEX, 8),
     {GL_STENCIL_INDEX, GL_STENCIL_INDEX1, GL_STENCIL_INDEX4, GL_STENCIL_INDEX16}},

    {SRGB(SRGB8_ALPHA8, RGBA), {GL_SRGB_ALPHA, GL_COMPRESSED_SRGB_ALPHA}},
    {SRGB(SRGB8, RGB), {GL_SRGB, GL_COMPRESSED_SRGB}},
    {SRGB(SLUMINANCE8, LUMINANCE), {GL_SLUMINANCE, GL_COMPRESSED_SLUMINANCE}},
    {SRGB(SLUMINANCE8_ALPHA8, LUMINANCE_ALPHA),
     {GL_SLUMINANCE_ALPHA, GL_COMPRESSED_SLUMINANCE_ALPHA}},

    {S3TC(RGB_S3TC_DXT1, RGB, false, 8), {0}},
    {S3TC(RGBA_S3TC_DXT1, RGBA, false, 8), {0}},
    {S3TC(RGBA_S3TC_DXT3, RGBA, false, 16), {0}},
    {S3TC(RGBA_S3TC_DXT5, RGBA, false, 16), {0}},
    {S3TC(SRGB_S3TC_DXT1, RGB, true, 8), {0}},
    {S3TC(SRGB_ALPHA_S3TC_DXT1, RGBA, true, 8), {0}},
    {S3TC(SRGB_ALPHA_S3TC_DXT3, RGBA, true, 16), {0}},
    {S3TC(SRGB_ALPHA_S3TC_DXT5, RGBA, true, 16), {0}},

    {FIXED(RGBA16, RGBA, 16), {GL_RGB10_A2, GL_RGBA12}},
    {FIXED(RGB16, RGB, 16), {GL_RGB10, GL_RGB12}},
    {FIXED(RG16, RG, 16), {0}},
    {FIXED(R16, RED, 16), {0}},
    {FIXED(ALPHA16, ALPHA, 16), {GL_ALPHA12}},
    {FIXED(LUMINANCE16, LUMINANCE, 16), {GL_LUMINANCE12}},
    {FIXED(LUMINANCE16_ALPHA16, LUMINANCE_ALPHA, 16),
     {GL_LUMINANCE12_ALPHA4, GL_LUMINANCE12_ALPHA12}},
    {FIXED(INTENSITY16, INTENSITY, 16), {GL_INTENSITY12}},

    {FLOAT(RGBA16F_ARB, RGBA, 16), {0}},
    {FLOAT(RGB16F_ARB, RGB, 16), {0}},
    {FLOAT(RG16F, RG, 16), {0}},
    {FLOAT(R16F, RED, 16), {0}},
    {FLOAT(ALPHA16F_ARB, ALPHA, 16), {0}},
    {FLOAT(LUMINANCE16F_ARB, LUMINANCE, 16), {0}},
    {FLOAT(LUMINANCE_ALPHA16F_ARB, LUMINANCE_ALPHA, 16), {0}},
    {FLOAT(INTENSITY16F_ARB, INTENSITY, 16), {0}},
    {FLOAT(RGBA32F_ARB, RGBA, 32), {0}},
    {FLOAT(RGB32F_ARB, RGB, 32), {0}},
    {FLOAT(RG32F, RG, 32), {0}},
    {FLOAT(R32F, RED, 32), {0}},
    {FLOAT(ALPHA32F_ARB, ALPHA, 32), {0}},
    {FLOAT(LUMINANCE32F_ARB, LUMINANCE, 32), {0}},
    {FLOAT(LUMINANCE_ALPHA32F_ARB, LUMINANCE_ALPHA, 32), {0}},
    {FLOAT(INTENSITY32F_ARB, INTENSITY, 32), {0}},
};

const struct internal_format *internal_format_of(GLenum internal)
{
    for (const struct stored_format *row = formats; row < formats + COUNT_OF(formats); row++) {
        if (row->format.name == internal)
            return &row->format;
        for (const GLenum *alias = row->aliases; *alias; alias++)
            if (*alias == internal)
                return &row->format;
    }
    return NULL;
}

bool internal_is_generic_compressed(GLenum internal)
{
    return internal == GL_COMPRESSED_RED || internal == GL_COMPRESSED_RG ||
           (internal >= GL_COMPRESSED_ALPHA && internal <= GL_COMPRESSED_RGBA) ||
           (internal >= GL_COMPRESSED_SRGB && internal <= GL_COMPRESSED_SLUMINANCE_ALPHA);
}
