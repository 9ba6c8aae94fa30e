/* The kinds of random scene: the state that each switches on. */
#include "tests/engines/scenes.h"

enum {
    TEXTURE_SIDE = 32
};

static GLenum any_comparison(struct dice *dice)
{
    return GL_NEVER + below(dice, 8);
}

static void widths(struct dice *dice)
{
    flLineWidth((float)ONE_OF(dice, 1, 1, 2, 3, 6));
    flPointSize((float)ONE_OF(dice, 1, 2, 3, 8));
}

static void polygon_modes(struct dice *dice)
{
    widths(dice);
    flPolygonMode(GL_FRONT, ONE_OF(dice, GL_FILL, GL_LINE, GL_POINT));
    flPolygonMode(GL_BACK, ONE_OF(dice, GL_FILL, GL_LINE, GL_POINT));
}

/* Draws the shape that is about to be drawn once more, in black and at another depth. */
static void offset(struct dice *dice)
{
    float factor = between(dice, 0.5, 3);
    struct dice same = *dice;
    flEnable(GL_DEPTH_TEST);
    flPushAttrib(GL_ALL_ATTRIB_BITS);
    flEnable(GL_POLYGON_OFFSET_FILL);
    flPolygonOffset(factor > 1.7F ? factor : -factor, factor > 1.7F ? 200 : -200);
    flColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_TRUE);
    shape_draw(&same, POLYGONS);
    flPopAttrib();
}

static GLenum any_factor(struct dice *dice)
{
    return ONE_OF(dice, GL_ZERO, GL_ONE, GL_SRC_COLOR, GL_ONE_MINUS_SRC_COLOR, GL_DST_COLOR,
                  GL_ONE_MINUS_DST_COLOR, GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_DST_ALPHA,
                  GL_ONE_MINUS_DST_ALPHA, GL_CONSTANT_COLOR, GL_ONE_MINUS_CONSTANT_ALPHA);
}

static void blending(struct dice *dice)
{
    GLenum factors[4];
    for (unsigned i = 0; i < 4; i++)
        factors[i] = any_factor(dice);
    struct roll color = roll(dice, 0, 1);
    flEnable(GL_BLEND);
    flBlendColor(color.v[0], color.v[1], color.v[2], color.v[3]);
    if (chance(dice, 0.5)) {
        flBlendFunc(ONE_OF(dice, GL_SRC_ALPHA, GL_SRC_ALPHA_SATURATE), GL_ONE_MINUS_SRC_ALPHA);
        return;
    }
    flBlendFuncSeparate(factors[0], factors[1], factors[2], factors[3]);
    flBlendEquation(ONE_OF(dice, GL_FUNC_ADD, GL_FUNC_ADD, GL_FUNC_SUBTRACT,
                           GL_FUNC_REVERSE_SUBTRACT, GL_MIN, GL_MAX));
}

static void alpha_test(struct dice *dice)
{
    GLenum comparison = ONE_OF(dice, GL_LESS, GL_GREATER, GL_GEQUAL, GL_ALWAYS);
    flEnable(GL_ALPHA_TEST);
    flAlphaFunc(comparison, between(dice, 0.3, 0.9));
}

static void fog(struct dice *dice)
{
    flLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, GL_SINGLE_COLOR);
    flEnable(GL_FOG);
    flFogi(GL_FOG_MODE, (GLint)ONE_OF(dice, GL_LINEAR, GL_EXP, GL_EXP2));
    flFogfv(GL_FOG_COLOR, roll(dice, 0, 1).v);
    flFogf(GL_FOG_DENSITY, between(dice, 0, 0.4));
    flFogf(GL_FOG_START, between(dice, 1, 4));
    flFogf(GL_FOG_END, between(dice, 4.5, 7));
}

static void clipping(struct dice *dice)
{
    struct roll box = roll(dice, -10, 90);
    flEnable(GL_SCISSOR_TEST);
    flScissor((GLint)box.v[0], (GLint)box.v[1], 100 + (GLint)box.v[2], 80 + (GLint)box.v[3]);
    for (unsigned planes = below(dice, 4); planes > 0; planes--) {
        struct roll normal = roll_direction(dice);
        GLenum plane = GL_CLIP_PLANE0 + below(dice, 6);
        flClipPlane(plane, (double[]){normal.v[0], normal.v[1], normal.v[2], 0.5});
        flEnable(plane);
    }
}

static void stencil(struct dice *dice)
{
    flEnable(GL_STENCIL_TEST);
    for (GLenum face = GL_FRONT; face <= GL_BACK; face++) {
        GLenum steps[3], comparison = any_comparison(dice);
        for (unsigned i = 0; i < 3; i++)
            steps[i] = ONE_OF(dice, GL_KEEP, GL_ZERO, GL_REPLACE, GL_INCR, GL_DECR, GL_INVERT,
                              GL_INCR_WRAP, GL_DECR_WRAP);
        GLuint mask = ONE_OF(dice, 0xFF, 0xFF, 1, 0x0F);
        flStencilOpSeparate(face, steps[0], steps[1], steps[2]);
        flStencilFuncSeparate(face, comparison, (GLint)below(dice, 3), mask);
        flStencilMaskSeparate(face, ONE_OF(dice, 0xFF, 0xFF, 3));
    }
}

static void masks(struct dice *dice)
{
    unsigned bits = below(dice, 32);
    struct roll range = roll(dice, 0, 0.4);
    flColorMask(bits & 1, bits >> 1 & 1, bits >> 2 & 1, bits >> 3 & 1);
    flDepthMask(bits >> 4);
    flDepthFunc(any_comparison(dice));
    flDepthRange(range.v[0], 1 - range.v[1]);
    if (chance(dice, 0.2)) {
        flEnable(GL_SCISSOR_TEST);
        flScissor(30, 20, 100, 90);
        flClearColor(range.v[0], range.v[1], range.v[2], range.v[3]);
        flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    }
}

/* The picture is smooth and repeats, so that a small shift of a sample is a small change. */
static void load_texture(struct dice *dice, GLenum target)
{
    GLint format = (GLint)ONE_OF(dice, GL_RGBA, GL_RGB, GL_LUMINANCE, GL_LUMINANCE_ALPHA, GL_ALPHA,
                                 GL_INTENSITY);
    struct roll phase = roll(dice, 0, 6);
    uint8_t texels[TEXTURE_SIDE * TEXTURE_SIDE * 4];
    for (GLint level = 0, side = TEXTURE_SIDE; side > 0; level++, side /= 2) {
        for (int i = 0; i < side * side * 4; i++) {
            int along = i % 2 ? i / 4 / side : i / 4 % side;
            double turn = phase.v[i % 4] + 2 * M_PI * (along + 0.5) / side;
            texels[i] = (uint8_t)(150 - 6 * level + 90 * sin(turn));
        }
        if (target == GL_TEXTURE_1D)
            flTexImage1D(target, level, format, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
        else
            flTexImage2D(target, level, format, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    }
    bool has_decal = format == GL_RGB || format == GL_RGBA;
    flTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE,
              (GLint)ONE_OF(dice, GL_MODULATE, GL_REPLACE, GL_BLEND, GL_ADD,
                            has_decal ? GL_DECAL : GL_MODULATE));
}

static GLenum set_texture(struct dice *dice, GLenum magnify, GLenum minify)
{
    GLenum target = ONE_OF(dice, GL_TEXTURE_2D, GL_TEXTURE_2D, GL_TEXTURE_1D);
    flEnable(target);
    load_texture(dice, target);
    flTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, roll(dice, 0, 1).v);
    flTexParameteri(target, GL_TEXTURE_MAG_FILTER, (GLint)magnify);
    flTexParameteri(target, GL_TEXTURE_MIN_FILTER, (GLint)minify);
    for (GLenum wrap = GL_TEXTURE_WRAP_S; wrap <= GL_TEXTURE_WRAP_T; wrap++)
        flTexParameteri(
            target, wrap,
            (GLint)ONE_OF(dice, GL_REPEAT, GL_CLAMP, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT));
    return target;
}

static void textures(struct dice *dice)
{
    GLenum filter = ONE_OF(dice, GL_NEAREST, GL_LINEAR);
    set_texture(dice, filter, filter);
}

static void mipmaps(struct dice *dice)
{
    GLenum target = set_texture(dice, GL_LINEAR, GL_NEAREST_MIPMAP_NEAREST + below(dice, 4));
    flTexParameteri(target, GL_TEXTURE_WRAP_S, GL_REPEAT);
    flTexParameteri(target, GL_TEXTURE_WRAP_T, GL_REPEAT);
    float repeats = between(dice, 1, 5);
    flMatrixMode(GL_TEXTURE);
    flLoadIdentity();
    flScalef(repeats, repeats, 1);
    flMatrixMode(GL_MODELVIEW);
}

static void texgen(struct dice *dice)
{
    set_texture(dice, GL_LINEAR, GL_LINEAR);
    GLint mode = (GLint)ONE_OF(dice, GL_OBJECT_LINEAR, GL_EYE_LINEAR, GL_SPHERE_MAP);
    for (GLenum axis = 0; axis < 2; axis++) {
        flEnable(GL_TEXTURE_GEN_S + axis);
        flTexGeni(GL_S + axis, GL_TEXTURE_GEN_MODE, mode);
        flTexGenfv(GL_S + axis, GL_OBJECT_PLANE, roll(dice, -1, 1).v);
        flTexGenfv(GL_S + axis, GL_EYE_PLANE, roll(dice, -1, 1).v);
    }
}

static void bitmaps(struct dice *dice)
{
    uint8_t bits[24 * 4];
    for (size_t i = 0; i < sizeof bits; i++)
        bits[i] = (uint8_t)below(dice, 256);
    flLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, GL_SINGLE_COLOR);
    flColor4fv(roll(dice, 0.2, 1).v);
    flNormal3fv(roll_direction(dice).v);
    flRasterPos3fv(roll(dice, -1, 1).v);
    for (unsigned letter = 0; letter < 4; letter++) {
        struct roll move = roll(dice, 1, 24);
        flBitmap((GLsizei)move.v[0], (GLsizei)move.v[1], 3, 2.5F, move.v[2], move.v[3] - 12, bits);
    }
}

const struct effect effects[EFFECT_COUNT] = {
    {"lit", NULL, POLYGONS},
    {"lines", widths, LINES},
    {"points", widths, POINTS},
    {"polygon-modes", polygon_modes, POLYGONS},
    {"offset", offset, POLYGONS},
    {"blending", blending, POLYGONS},
    {"alpha-test", alpha_test, POLYGONS},
    {"fog", fog, POLYGONS},
    {"clipping", clipping, POLYGONS},
    {"stencil", stencil, POLYGONS},
    {"masks", masks, POLYGONS},
    {"textures", textures, POLYGONS},
    {"mipmaps", mipmaps, POLYGONS},
    {"texgen", texgen, POLYGONS},
    {"bitmaps", bitmaps, POLYGONS},
};
