/* Textures, renderbuffers and framebuffer objects, with few names so that calls meet each other. */
#include "tests/fuzz/invent.h"

static uint32_t roll_name(void)
{
    return roll(4);
}

static uint32_t roll_side(void)
{
    return one_in(2) ? 8 : one_in(8) ? 60 + roll(80) : roll(12);
}

static uint32_t roll_internal(void)
{
    if (one_in(2))
        return ONE_OF(GL_RGBA8, GL_RGB8);
    return ONE_OF(GL_ALPHA8, GL_INTENSITY8, GL_RG8, GL_RGBA16, GL_RGB32F_ARB, GL_SRGB8_ALPHA8,
                  GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, ANY);
}

static uint32_t roll_depth_internal(void)
{
    return ONE_OF(GL_DEPTH24_STENCIL8, GL_DEPTH32F_STENCIL8, GL_DEPTH_COMPONENT24,
                  GL_DEPTH_COMPONENT32F, GL_STENCIL_INDEX8);
}

static uint32_t roll_target(void)
{
    return ONE_OF(GL_TEXTURE_2D, GL_TEXTURE_2D, GL_TEXTURE_2D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP,
                  GL_TEXTURE_RECTANGLE_ARB);
}

static uint32_t image_of(GLenum target)
{
    return target == GL_TEXTURE_CUBE_MAP ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + roll(6) : target;
}

/* Each target has names of its own. */
static uint32_t bind_texture(struct bytes *out, GLenum target)
{
    uint32_t name = (target == GL_TEXTURE_2D ? 0 : target) + roll_name();
    CALL(out, BindTexture, target, name);
    return name;
}

static uint32_t define_texture(struct bytes *out, GLenum target, bool depth)
{
    uint32_t name = bind_texture(out, target), side = roll_side(), border = one_in(10);
    uint32_t internal = depth ? roll_depth_internal() : roll_internal();
    uint32_t format = depth ? GL_DEPTH_COMPONENT : GL_RGBA, filled = side < 12;
    for (uint32_t face = 0; face < (target == GL_TEXTURE_CUBE_MAP ? 6U : 1U); face++) {
        if (target == GL_TEXTURE_3D)
            CALL(out, TexImage3D, target, 0, internal, side, roll(5), roll(5), border, format,
                 GL_UNSIGNED_BYTE, filled);
        else
            CALL(out, TexImage2D,
                 target == GL_TEXTURE_CUBE_MAP ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + face : target, 0,
                 internal, side, side, border, format, GL_UNSIGNED_BYTE, filled);
    }
    if (one_in(2))
        CALL(out, GenerateMipmap, target);
    else
        CALL(out, TexParameteri, target, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    return name;
}

static void attach(struct bytes *out, GLenum point, uint32_t samples)
{
    bool depth = point >= GL_DEPTH_ATTACHMENT || point == GL_DEPTH_STENCIL_ATTACHMENT;
    if (samples || one_in(2)) {
        uint32_t name = 1 + roll_name() + 4 * depth;
        CALL(out, BindRenderbuffer, GL_RENDERBUFFER, name);
        CALL(out, RenderbufferStorageMultisample, GL_RENDERBUFFER, samples,
             depth ? roll_depth_internal() : roll_internal(), roll_side(), roll_side());
        CALL(out, FramebufferRenderbuffer, GL_FRAMEBUFFER, point, GL_RENDERBUFFER, name);
        return;
    }
    GLenum target = roll_target();
    uint32_t name = define_texture(out, target, depth);
    if (target == GL_TEXTURE_3D)
        CALL(out, FramebufferTextureLayer, GL_FRAMEBUFFER, point, name, one_in(4), roll(3));
    else
        CALL(out, FramebufferTexture2D, GL_FRAMEBUFFER, point, image_of(target), name, one_in(4));
}

void invent_framebuffer(struct bytes *out)
{
    uint32_t samples = one_in(4) ? 4 : 0;
    CALL(out, BindFramebuffer, GL_FRAMEBUFFER, 1 + roll(3));
    attach(out, GL_COLOR_ATTACHMENT0, samples);
    if (one_in(2))
        attach(out,
               ONE_OF(GL_DEPTH_ATTACHMENT, GL_DEPTH_STENCIL_ATTACHMENT, GL_STENCIL_ATTACHMENT,
                      GL_COLOR_ATTACHMENT1),
               samples);
    if (one_in(4))
        CALL(out, DrawBuffers, 1 + roll(3));
    invent_draw(out);
}

static void edit_texels(struct bytes *out, GLenum target)
{
    uint32_t image = image_of(target), level = one_in(4);
    uint32_t compressed = ONE_OF(GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, GL_COMPRESSED_RGB_S3TC_DXT1_EXT);
    uint32_t block_size = compressed == GL_COMPRESSED_RGB_S3TC_DXT1_EXT ? 8 : 16;
    switch (roll(7)) {
    case 0:
        return CALL(out, CompressedTexImage2D, image, level, compressed, 5 + roll(4), 8, 0,
                    4 * block_size);
    case 1:
        return CALL(out, CompressedTexSubImage2D, image, level, 4 * roll(2), 4 * roll(2),
                    1 + roll(4), 4, compressed, block_size);
    case 2:
        CALL(out, CopyTexImage2D, image, level, compressed, 0, 0, 6, 6, 0);
        return CALL(out, GetCompressedTexImage, image, level);
    case 3:
        return CALL(out, GetTexImage, image, level);
    case 4:
        return CALL(out, TexSubImage3D, GL_TEXTURE_3D, level, roll(3), roll(2), roll(2), roll(4),
                    roll(3), roll(3));
    case 5:
        return CALL(out, CopyTexSubImage3D, GL_TEXTURE_3D, level, roll(3), roll(2), roll(2), ANY,
                    ANY, roll(4), roll(3));
    default:
        return CALL(out, CopyTexImage2D, image, level,
                    one_in(3) ? roll_depth_internal() : roll_internal(), ANY, ANY, 8, 8, one_in(6));
    }
}

void invent_object_use(struct bytes *out)
{
    GLenum target = roll_target();
    uint32_t side = roll_side();
    switch (roll(10)) {
    case 0:
        return CALL(out, BindFramebuffer, ANY, roll_name());
    case 1:
        return invent_call(out,
                           ONE_OF(OP_DeleteTextures, OP_DeleteFramebuffers, OP_DeleteRenderbuffers),
                           (uint32_t[]){4}, 1);
    case 2:
        CALL(out, BindFramebuffer, GL_DRAW_FRAMEBUFFER, roll_name());
        return CALL(out, BlitFramebuffer, 0, 0, side, side, 0, 0, side, side,
                    ONE_OF(GL_COLOR_BUFFER_BIT, GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT),
                    GL_NEAREST);
    case 3:
        return CALL(out, BlitFramebuffer, ANY, ANY, ANY, ANY, ANY, ANY, ANY, ANY,
                    GL_COLOR_BUFFER_BIT);
    case 4:
    case 5:
        return edit_texels(out, target);
    case 6:
        define_texture(out, target, one_in(4));
        CALL(out, TexParameteri, target);
        return CALL(out, Enable, target);
    case 7:
        CALL(out, TexEnvi, GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE);
        return CALL(out, TexEnvi, GL_TEXTURE_ENV, GL_SRC0_RGB + 8 * roll(2) + roll(3),
                    ONE_OF(GL_CONSTANT, GL_TEXTURE1, GL_TEXTURE7));
    default:
        bind_texture(out, target);
        CALL(out, Enable, target);
        return invent_draw(out);
    }
}
