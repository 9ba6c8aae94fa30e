#include "tests/gl/objects.h"

enum {
    SCRATCH_FRAMEBUFFER = 99,
    LARGEST_SIDE = 32,
};

static GLenum spoil(struct dice *dice, GLenum value)
{
    return chance(dice, 0.02) ? 0x7777 : value;
}

static GLuint get(GLenum name)
{
    GLint value = 0;
    gl.GetIntegerv(name, &value);
    return (GLuint)value;
}

GLenum objects_image_target(struct dice *dice)
{
    if (chance(dice, 0.75))
        return GL_TEXTURE_2D;
    GLenum face = GL_TEXTURE_CUBE_MAP_POSITIVE_X + below(dice, 6);
    return ONE_OF(dice, GL_TEXTURE_1D, GL_TEXTURE_3D, GL_TEXTURE_RECTANGLE_ARB, face);
}

/* Each name of a 2D texture is seldom used for anything else. */
static GLuint texture_name(struct dice *dice, GLenum image_target)
{
    GLuint name = below(dice, OBJECT_NAMES);
    bool plain = !name || image_target == GL_TEXTURE_2D || chance(dice, 0.05);
    return plain ? name : objects_texture_target(image_target);
}

bool objects_may_loop(GLenum image_target, GLenum framebuffer_target)
{
    const GLenum points[] = {GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1, GL_DEPTH_ATTACHMENT,
                             GL_STENCIL_ATTACHMENT};
    GLenum target = objects_texture_target(image_target);
    GLuint bound = get(target == GL_TEXTURE_1D         ? GL_TEXTURE_BINDING_1D
                       : target == GL_TEXTURE_2D       ? GL_TEXTURE_BINDING_2D
                       : target == GL_TEXTURE_3D       ? GL_TEXTURE_BINDING_3D
                       : target == GL_TEXTURE_CUBE_MAP ? GL_TEXTURE_BINDING_CUBE_MAP
                                                       : GL_TEXTURE_BINDING_RECTANGLE_ARB);
    if (!get(framebuffer_target == GL_READ_FRAMEBUFFER ? GL_READ_FRAMEBUFFER_BINDING
                                                       : GL_DRAW_FRAMEBUFFER_BINDING))
        return false;
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        GLint name = 0;
        gl.GetFramebufferAttachmentParameteriv(framebuffer_target, points[i],
                                               GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, &name);
        if (bound && (GLuint)name == bound)
            return true;
    }
    return false;
}

static GLenum color_format(struct dice *dice)
{
    if (chance(dice, 0.7))
        return ONE_OF(dice, GL_RGBA8, GL_RGBA, GL_RGB8);
    return ONE_OF(dice, GL_ALPHA8, GL_LUMINANCE8, GL_LUMINANCE_ALPHA, GL_INTENSITY, GL_R8, GL_RG8,
                  GL_RGBA16, GL_RGBA16F_ARB, GL_SRGB8_ALPHA8);
}

static GLenum any_format(struct dice *dice)
{
    return chance(dice, 0.8) ? color_format(dice)
                             : ONE_OF(dice, GL_DEPTH_COMPONENT24, GL_DEPTH24_STENCIL8);
}

static const void *random_texels(struct dice *dice)
{
    static uint32_t texels[2 * LARGEST_SIDE * LARGEST_SIDE];
    uint32_t first = below(dice, UINT32_MAX), step = below(dice, UINT32_MAX) & 0x07070707;
    for (uint32_t i = 0; i < COUNT_OF(texels); i++)
        texels[i] = first + i * step;
    return texels;
}

static void define_level(struct dice *dice, GLenum target, GLenum internal, GLsizei side)
{
    bool packed = internal == GL_DEPTH24_STENCIL8;
    GLenum format = packed                             ? GL_DEPTH_STENCIL
                    : internal == GL_DEPTH_COMPONENT24 ? GL_DEPTH_COMPONENT
                                                       : GL_RGBA;
    GLenum type = packed ? GL_UNSIGNED_INT_24_8 : GL_UNSIGNED_BYTE;
    const void *texels = random_texels(dice);
    if (target == GL_TEXTURE_1D)
        gl.TexImage1D(target, 0, (GLint)internal, side, 0, format, type, texels);
    else if (target == GL_TEXTURE_3D)
        gl.TexImage3D(target, 0, (GLint)internal, side, side, 2, 0, format, type, texels);
    else if (internal == GL_COMPRESSED_RGBA_S3TC_DXT5_EXT)
        gl.CompressedTexImage2D(target, 0, internal, side, side, 0, side * side, texels);
    else
        gl.TexImage2D(target, 0, (GLint)internal, side, side, 0, format, type, texels);
}

GLint objects_level_value(GLenum target, GLint level, GLenum name)
{
    GLint value = 0;
    gl.GetTexLevelParameteriv(target, level, name, &value);
    return value;
}

/* Two encoders of compressed texels, and two filters of depths, need not agree. */
static bool is_plain_color(GLenum target)
{
    return !objects_level_value(target, 0, GL_TEXTURE_COMPRESSED) &&
           !objects_level_value(target, 0, GL_TEXTURE_DEPTH_SIZE);
}

/* Mesa loses texels when a texture that has been in use gets or loses mipmaps, so only new ones do.
 */
static void define_texture(struct dice *dice, GLenum image)
{
    GLenum target = objects_texture_target(image), internal = spoil(dice, any_format(dice));
    bool mipmapped = target != GL_TEXTURE_RECTANGLE_ARB && chance(dice, 0.3);
    if (mipmapped ||
        (target != GL_TEXTURE_RECTANGLE_ARB && objects_level_value(image, 1, GL_TEXTURE_WIDTH))) {
        GLuint name = target == GL_TEXTURE_2D ? 1 + below(dice, OBJECT_NAMES - 1) : target;
        gl.DeleteTextures(1, &name);
        gl.BindTexture(target, name);
    }
    if (target == GL_TEXTURE_2D && chance(dice, 0.05))
        internal = GL_COMPRESSED_RGBA_S3TC_DXT5_EXT;
    GLsizei side = (GLsizei)ONE_OF(dice, 16, 16, 16, LARGEST_SIDE);
    bool all_faces = target != image && chance(dice, 0.7);
    for (GLenum face = 0; face < (all_faces ? 6U : 1U); face++)
        define_level(dice, all_faces ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + face : image, internal,
                     side);
    if (mipmapped && is_plain_color(image))
        gl.GenerateMipmap(target);
}

static void set_parameter(struct dice *dice, GLenum target)
{
    GLenum pname = ONE_OF(dice, GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER,
                          GL_TEXTURE_WRAP_S, GL_TEXTURE_MAX_LEVEL, GL_DEPTH_TEXTURE_MODE);
    GLenum value = pname == GL_TEXTURE_WRAP_S
                       ? ONE_OF(dice, GL_REPEAT, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT)
                   : pname == GL_TEXTURE_MAX_LEVEL ? ONE_OF(dice, 0, 1, 1000)
                   : pname == GL_DEPTH_TEXTURE_MODE
                       ? ONE_OF(dice, GL_ALPHA, GL_INTENSITY)
                       : ONE_OF(dice, GL_NEAREST, GL_LINEAR, GL_NEAREST_MIPMAP_NEAREST);
    gl.TexParameteri(target, spoil(dice, pname), (GLint)value);
}

static void edit_texture(struct dice *dice)
{
    GLenum image = objects_image_target(dice), target = objects_texture_target(image);
    GLint x = (GLint)below(dice, 12), y = (GLint)below(dice, 8);
    bool flat = target != GL_TEXTURE_1D && target != GL_TEXTURE_3D;
    bool editable = flat && is_plain_color(image);
    switch (below(dice, 10)) {
    case 0:
    case 1:
    case 2:
        return gl.BindTexture(spoil(dice, target), texture_name(dice, image));
    case 3:
    case 4:
        return define_texture(dice, image);
    case 5:
        if (editable)
            gl.TexSubImage2D(image, 0, x, y, 6, 5, GL_BGRA, GL_UNSIGNED_BYTE, random_texels(dice));
        return;
    case 6:
        if (editable && !objects_may_loop(image, GL_READ_FRAMEBUFFER))
            gl.CopyTexSubImage2D(image, 0, x, y, 1, 0, 6, 1);
        return;
    case 7:
        if (target != GL_TEXTURE_RECTANGLE_ARB && objects_level_value(image, 1, GL_TEXTURE_WIDTH))
            gl.GenerateMipmap(target);
        return;
    default:
        return set_parameter(dice, target);
    }
}

static GLenum attachment_point(struct dice *dice)
{
    if (chance(dice, 0.6))
        return GL_COLOR_ATTACHMENT0 + chance(dice, 0.2);
    return ONE_OF(dice, GL_DEPTH_ATTACHMENT, GL_DEPTH_STENCIL_ATTACHMENT, GL_STENCIL_ATTACHMENT);
}

/* Gives the bound renderbuffer storage, and clears it. */
static void define_renderbuffer(GLenum internal, GLsizei side, GLsizei samples)
{
    GLuint bound = get(GL_DRAW_FRAMEBUFFER_BINDING), name = get(GL_RENDERBUFFER_BINDING);
    gl.RenderbufferStorageMultisample(GL_RENDERBUFFER, samples, internal, side, side);
    if (!name || !gl.IsRenderbuffer(name) || (bound && !gl.IsFramebuffer(bound)))
        return;
    GLenum point = internal == GL_DEPTH24_STENCIL8    ? GL_DEPTH_STENCIL_ATTACHMENT
                   : internal == GL_DEPTH_COMPONENT24 ? GL_DEPTH_ATTACHMENT
                                                      : GL_COLOR_ATTACHMENT0;
    gl.BindFramebuffer(GL_DRAW_FRAMEBUFFER, SCRATCH_FRAMEBUFFER);
    gl.FramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, point, GL_RENDERBUFFER, name);
    gl.Clear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    gl.DeleteFramebuffers(1, &(GLuint){SCRATCH_FRAMEBUFFER});
    gl.BindFramebuffer(GL_DRAW_FRAMEBUFFER, bound);
}

static void attach_texture(struct dice *dice, GLenum framebuffer)
{
    GLenum image = objects_image_target(dice), point = spoil(dice, attachment_point(dice));
    GLuint name = texture_name(dice, image);
    GLint level = chance(dice, 0.1);
    if (image == GL_TEXTURE_1D)
        gl.FramebufferTexture1D(framebuffer, point, image, name, level);
    else if (image == GL_TEXTURE_3D)
        gl.FramebufferTexture3D(framebuffer, point, image, name, level, (GLint)below(dice, 3));
    else
        gl.FramebufferTexture2D(framebuffer, point, image, name, level);
}

static void edit_framebuffer(struct dice *dice)
{
    GLenum target =
        ONE_OF(dice, GL_FRAMEBUFFER, GL_FRAMEBUFFER, GL_READ_FRAMEBUFFER, GL_DRAW_FRAMEBUFFER);
    GLenum buffer =
        ONE_OF(dice, GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1, GL_FRONT);
    GLenum point = attachment_point(dice), internal = any_format(dice);
    GLuint name = below(dice, OBJECT_NAMES);
    switch (below(dice, 10)) {
    case 0:
    case 1:
    case 2:
        return gl.BindFramebuffer(spoil(dice, target), name);
    case 3:
        return attach_texture(dice, target);
    case 4:
        return gl.FramebufferRenderbuffer(target, point, spoil(dice, GL_RENDERBUFFER), name);
    case 5:
        return gl.BindRenderbuffer(spoil(dice, GL_RENDERBUFFER), name);
    case 6:
        return define_renderbuffer(internal, 16, chance(dice, 0.2) ? 4 : 0);
    case 7:
        return gl.DrawBuffer(spoil(dice, buffer));
    case 8:
        return gl.ReadBuffer(spoil(dice, buffer));
    default:
        return gl.DrawBuffers(2, (GLenum[]){GL_COLOR_ATTACHMENT0, buffer});
    }
}

void objects_make_framebuffer(struct dice *dice)
{
    GLsizei samples = chance(dice, 0.15) ? 4 : 0;
    GLuint names[2] = {1 + below(dice, OBJECT_NAMES - 1)};
    names[1] = 1 + names[0] % (OBJECT_NAMES - 1);
    gl.BindFramebuffer(GL_FRAMEBUFFER, 1 + below(dice, OBJECT_NAMES - 1));
    gl.FramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT1, GL_RENDERBUFFER, 0);
    for (unsigned i = 0; i < 2; i++) {
        GLenum point = i ? GL_DEPTH_STENCIL_ATTACHMENT : GL_COLOR_ATTACHMENT0;
        GLenum internal = i ? GL_DEPTH24_STENCIL8 : color_format(dice);
        if (samples || chance(dice, i ? 0.7 : 0.3)) {
            gl.BindRenderbuffer(GL_RENDERBUFFER, names[i]);
            define_renderbuffer(internal, 16, samples);
            gl.FramebufferRenderbuffer(GL_FRAMEBUFFER, point, GL_RENDERBUFFER, names[i]);
        } else {
            gl.BindTexture(GL_TEXTURE_2D, names[i]);
            if (objects_level_value(GL_TEXTURE_2D, 1, GL_TEXTURE_WIDTH))
                gl.DeleteTextures(1, &names[i]);
            gl.BindTexture(GL_TEXTURE_2D, names[i]);
            gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
            define_level(dice, GL_TEXTURE_2D, internal, 16);
            gl.FramebufferTexture2D(GL_FRAMEBUFFER, point, GL_TEXTURE_2D, names[i], 0);
        }
    }
}

void objects_make_call(struct dice *dice)
{
    GLuint name = below(dice, OBJECT_NAMES);
    unsigned kind = below(dice, 40);
    if (kind == 0)
        gl.DeleteTextures(1, &name);
    else if (kind == 1)
        gl.DeleteRenderbuffers(1, &name);
    else if (kind == 2)
        gl.DeleteFramebuffers(1, &name);
    else if (kind < 26)
        edit_texture(dice);
    else
        edit_framebuffer(dice);
}
